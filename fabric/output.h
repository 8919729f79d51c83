/* SPDX-License-Identifier: GPL-2.0 */
/* Step 1 of a slot: each output that has cells sends one. */
#ifndef _LBC_FABRIC_OUTPUT_H
#define _LBC_FABRIC_OUTPUT_H

#include "fabric/arbiter.h"
#include "fabric/done.h"
#include "fabric/ideal.h"
#include "fabric/memory.h"
#include "fabric/resequencer.h"
#include "fabric/trace.h"

static __always_inline bool lbc_output_is_busy(const struct lbc_output *out,
					       const struct lbc_rules *rules)
{
	return lbc_cbs_have_cells(out, rules) ||
	       (rules->resequence && out->in_order.head);
}

/* Call before the output gains a cell. */
static __always_inline void lbc_output_wake(struct lbc_fabric *f,
					    struct lbc_output *out,
					    const struct lbc_rules *rules)
{
	if (lbc_output_is_busy(out, rules))
		return;
	out->next = f->busy_outputs;
	f->busy_outputs = out;
}

/* The cell leaves the switch. Return its frame, if it completes that. */
static __always_inline struct sk_buff *lbc_output_send(struct lbc_fabric *f,
						       struct lbc_output *out,
						       struct sk_buff *skb)
{
	const struct lbc_cell *cell = lbc_cell(skb);
	struct lbc_voq *voq = cell->voq;
	u32 seq = cell->seq;

	trace_lbc_cell_output(f, skb);
	out->cells_out++;
	if (likely((s32)(seq - voq->seq_left) >= 0)) {
		voq->seq_left = seq + 1;
	} else {
		voq->reordered++;
		out->reordered++;
	}

	if (skb != cell->frame) {
		lbc_spare_put(f, skb);
		skb = cell->frame;
	}
	return --lbc_cell(skb)->pending ? NULL : skb;
}

/* Return the frame that the output completes in this slot, if any. */
static __always_inline struct sk_buff *
lbc_output_serve(struct lbc_fabric *f, struct lbc_output *out,
		 const struct lbc_rules *rules)
{
	struct sk_buff *skb;

	if (rules->ideal)
		return lbc_ideal_send(f, out);

	if (rules->round_robin) {
		skb = lbc_pop_round_robin(f, out);
	} else if (!rules->resequence) {
		skb = lbc_pop_oldest(f, out);
	} else {
		if (out->by_age.head)
			lbc_reseq_push(out, lbc_pop_oldest(f, out));
		if (!out->in_order.head)
			return NULL;
		skb = lbc_reseq_pop(out);
	}
	return lbc_output_send(f, out, skb);
}

/*
 * Have a slow output choose the cell that it sends next, if any could leave. That
 * cell stays at the head of its queue until it ends. Early cells take none of the
 * output's time to enter the resequencer.
 */
static __always_inline bool lbc_output_choose(struct lbc_fabric *f,
					      struct lbc_output *out,
					      const struct lbc_rules *rules)
{
	if (rules->resequence) {
		while (!out->in_order.head && out->by_age.head)
			lbc_reseq_push(out, lbc_pop_oldest(f, out));
		return out->in_order.head;
	}
	if (!lbc_cbs_have_cells(out, rules))
		return false;
	if (rules->round_robin)
		lbc_fix_round_robin(out);
	return true;
}

/* As lbc_output_serve(), for a slow output. See pace.h. */
static __always_inline struct sk_buff *
lbc_output_serve_slow(struct lbc_fabric *f, struct lbc_output *out,
		      const struct lbc_rules *rules)
{
	struct lbc_pace *pace = &out->pace;
	struct sk_buff *frame;

	if (!pace->leaves && lbc_output_choose(f, out, rules))
		lbc_pace_start(pace, f->slot);
	if (f->slot != pace->leaves)
		return NULL;

	frame = rules->resequence ? lbc_output_send(f, out, lbc_reseq_pop(out)) :
				    lbc_output_serve(f, out, rules);
	if (lbc_output_choose(f, out, rules))
		lbc_pace_continue(pace);
	else
		pace->leaves = 0;
	return frame;
}

/* Serve an output at its own pace, and count the cell that leaves. */
static __always_inline struct sk_buff *
lbc_output_serve_paced(struct lbc_fabric *f, struct lbc_output *out,
		       const struct lbc_rules *rules)
{
	u64 before = out->cells_out;
	struct sk_buff *frame;

	frame = lbc_pace_is_slow(&out->pace) ? lbc_output_serve_slow(f, out, rules) :
					       lbc_output_serve(f, out, rules);
	f->pool.cells -= out->cells_out - before;
	return frame;
}

static __always_inline int lbc_serve_busy_outputs(struct lbc_fabric *f,
						  const struct lbc_rules *rules,
						  struct lbc_appender *done,
						  bool plain, int effort)
{
	struct lbc_output **pprev = &f->busy_outputs;
	struct lbc_output *out;
	u32 now = f->slot;

	for (out = *pprev; out; out = out->next, effort--) {
		struct sk_buff *frame = plain ? lbc_output_serve(f, out, rules) :
					lbc_output_serve_paced(f, out, rules);

		if (frame)
			lbc_done_add(done, frame, now);
		if (lbc_output_is_busy(out, rules))
			pprev = &out->next;
		else
			*pprev = out->next;
	}
	return effort;
}

static __always_inline int lbc_serve_outputs(struct lbc_fabric *f,
					     const struct lbc_rules *rules,
					     struct lbc_appender *done, int effort)
{
	if (likely(f->plain_outputs))
		return lbc_serve_busy_outputs(f, rules, done, true, effort);
	return lbc_serve_busy_outputs(f, rules, done, false, effort);
}

#endif /* _LBC_FABRIC_OUTPUT_H */
