/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Step 2 of a slot: each central link moves a cell from a VOMQ to a CB.
 *
 * The COMs reach each VOMQ in one phase of the k-slot cycle, so each phase has a
 * list of the OMs for which it has cells, and a mask of the VOMQs for each.
 */
#ifndef _LBC_FABRIC_CENTRAL_H
#define _LBC_FABRIC_CENTRAL_H

#include "fabric/output.h"
#include "fabric/schedule.h"

/* Return how many cells @skb found in the VOMQ. */
static __always_inline u32 lbc_vomq_push(struct lbc_fabric *f,
					 const struct lbc_voq *voq,
					 struct sk_buff *skb, u32 r)
{
	struct lbc_phase *phase = lbc_phase_ahead(f, voq->lead);
	struct lbc_buffer *vomq = &phase->vomqs[voq->row + r];
	u32 found = vomq->len;

	if (!found) {
		struct lbc_row *row = &phase->rows[voq->om];

		if (!row->coms) {
			row->next = phase->busy;
			phase->busy = row;
		}
		row->coms |= BIT_ULL(r);
	}
	__lbc_queue_push(&vomq->cells, skb, !found);
	lbc_buffer_grow(f, vomq, found, &f->vomq_pause, &f->vomq_pause_time);
	return found;
}

static __always_inline bool lbc_cb_has_room(const struct lbc_fabric *f,
					    unsigned long r, struct sk_buff *skb)
{
	return lbc_cell(skb)->voq->output->cbs[r].len < f->cb_size;
}

/*
 * The VOPQs of a link and an OM are kept as one list by age. The oldest cell
 * whose CB has room is the head of its own VOPQ: move it to the front.
 */
static noinline bool lbc_vopq_overtake(const struct lbc_fabric *f,
				       struct lbc_queue *q, u32 r)
{
	struct sk_buff *prev, *skb;

	for (prev = q->head; (skb = prev->next); prev = skb) {
		if (!lbc_cb_has_room(f, r, skb))
			continue;
		prev->next = skb->next;
		if (!skb->next)
			q->tail = prev;
		skb->next = q->head;
		q->head = skb;
		return true;
	}
	return false;
}

/* Serve the lowest of @coms. */
static __always_inline void lbc_com_serve(struct lbc_fabric *f,
					  struct lbc_row *row, u64 coms, u32 now,
					  const struct lbc_rules *rules)
{
	unsigned long r = __ffs64(coms);
	struct lbc_buffer *cb, *vomq = &row->vomqs[r];
	struct lbc_output *out;
	struct sk_buff *skb;
	u32 found;

	/* For oldest first, the CBs are sized so that none fills. */
	if (rules->round_robin &&
	    unlikely(!lbc_cb_has_room(f, r, vomq->cells.head)) &&
	    (f->central != LBC_CENTRAL_VOPQ ||
	     !lbc_vopq_overtake(f, &vomq->cells, r)))
		return;

	out = lbc_cell(vomq->cells.head)->voq->output;
	cb = &out->cbs[r];
	found = cb->len;
	skb = lbc_queue_pop(&vomq->cells);
	if (!vomq->cells.head)
		row->coms ^= lbc_lowest(coms);
	lbc_cell(skb)->left_vomq = now;

	if (rules->round_robin) {
		if (!found)
			lbc_output_wake(f, out, rules);
		lbc_push_round_robin(out, cb, lbc_lowest(coms), skb, found);
	} else {
		bool empty = !out->by_age.head;

		if (empty)
			lbc_output_wake(f, out, rules);
		__lbc_queue_push(&out->by_age, skb, empty);
	}
	lbc_buffer_shrink(f, vomq, &f->vomq_resume, &f->vomq_pause_time);
	lbc_buffer_grow(f, cb, found, &f->cb_pause, &out->pause);
	trace_lbc_cell_cb(f, skb);
}

/* Rising r within an OM is what breaks ties of age in the outputs' lists. */
static __always_inline void lbc_serve_coms(struct lbc_fabric *f,
					   const struct lbc_rules *rules)
{
	struct lbc_row *row, **pprev = &lbc_phase_ahead(f, 0)->busy;
	u32 now = f->slot;

	for (row = *pprev; row; row = row->next) {
		u64 coms = row->coms;

		do {
			lbc_com_serve(f, row, coms, now, rules);
			coms = lbc_rest(coms);
		} while (coms);

		if (row->coms)
			pprev = &row->next;
		else
			*pprev = row->next;
	}
}

#endif /* _LBC_FABRIC_CENTRAL_H */
