/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The ideal output-queued switch. A frame joins its output's FIFO as it arrives,
 * and stays whole there while its cells leave, one in each slot. Until they have,
 * they count in its VOQ's length and in its input's.
 */
#ifndef _LBC_FABRIC_IDEAL_H
#define _LBC_FABRIC_IDEAL_H

#include "fabric/trace.h"

/* The frame is counted already. */
static __always_inline void lbc_ideal_push(struct lbc_fabric *f,
					   struct sk_buff *frame)
{
	struct lbc_cell *cell = lbc_cell(frame);
	struct lbc_output *out = cell->voq->output;

	cell->seq = cell->voq->seq_sent;
	cell->voq->seq_sent += cell->cells;
	cell->left_voq = f->slot;
	cell->left_vomq = f->slot;
	lbc_queue_push(&out->by_age, frame);
	if (unlikely(out->cells_in - out->cells_out > out->fifo_peak))
		out->fifo_peak = out->cells_in - out->cells_out;
}

/* Send a cell of the first frame. Return that frame, if it completes it. */
static __always_inline struct sk_buff *lbc_ideal_send(struct lbc_fabric *f,
						      struct lbc_output *out)
{
	struct lbc_cell *cell = lbc_cell(out->by_age.head);

	trace_lbc_cell_output(f, out->by_age.head);
	out->cells_out++;
	cell->voq->len--;
	f->inputs[cell->voq->src].len--;
	if (!--cell->pending)
		return lbc_queue_pop(&out->by_age);
	cell->seq++;
	return NULL;
}

/* The slot in which a busy output's first frame is done, or a little before. */
static inline u64 lbc_ideal_first_done(const struct lbc_fabric *f,
				       const struct lbc_output *out)
{
	u64 cells = lbc_cell(out->by_age.head)->pending, slots = out->pace.slots ?: 1;

	if (out->pace.leaves)
		return out->pace.leaves + (cells - 1) * slots;
	return f->slot + cells * slots;
}

#endif /* _LBC_FABRIC_IDEAL_H */
