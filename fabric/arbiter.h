/* SPDX-License-Identifier: GPL-2.0 */
/* An output's CBs, under either of its arbiters. */
#ifndef _LBC_FABRIC_ARBITER_H
#define _LBC_FABRIC_ARBITER_H

#include "fabric/flow_control.h"

static __always_inline bool lbc_cbs_have_cells(const struct lbc_output *out,
					       const struct lbc_rules *rules)
{
	return rules->round_robin ? !!out->filled : !!out->by_age.head;
}

/* Round robin. @bit stands for @cb, in which the cell finds @found others. */
static __always_inline void lbc_push_round_robin(struct lbc_output *out,
						 struct lbc_buffer *cb, u64 bit,
						 struct sk_buff *skb, u32 found)
{
	if (!found)
		out->filled |= bit;
	__lbc_queue_push(&cb->cells, skb, !found);
}

/* Choose the next CB now, whatever cells come before it is served. */
static __always_inline void lbc_fix_round_robin(struct lbc_output *out)
{
	out->after_last = -lbc_lowest(lbc_next_turn(out->filled, out->after_last));
}

static __always_inline struct sk_buff *
lbc_pop_round_robin(struct lbc_fabric *f, struct lbc_output *out)
{
	u64 cbs = lbc_next_turn(out->filled, out->after_last);
	struct lbc_buffer *cb = &out->cbs[__ffs64(cbs)];
	struct sk_buff *skb = lbc_queue_pop(&cb->cells);

	if (!cb->cells.head)
		out->filled ^= lbc_lowest(cbs);
	out->after_last = lbc_above(cbs);
	lbc_buffer_shrink(f, cb, &f->cb_resume, &out->pause);
	return skb;
}

/* Oldest first, for which the cells of all the CBs wait in out->by_age. */
static __always_inline struct sk_buff *lbc_pop_oldest(struct lbc_fabric *f,
						      struct lbc_output *out)
{
	struct sk_buff *skb = lbc_queue_pop(&out->by_age);

	lbc_buffer_shrink(f, &out->cbs[lbc_cell(skb)->com], &f->cb_resume,
			  &out->pause);
	return skb;
}

#endif /* _LBC_FABRIC_ARBITER_H */
