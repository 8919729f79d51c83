/* SPDX-License-Identifier: GPL-2.0 */
/* Step 4 of a slot: a frame joins its VOQ, whole or not at all. */
#ifndef _LBC_FABRIC_ARRIVAL_H
#define _LBC_FABRIC_ARRIVAL_H

#include "fabric/gate.h"
#include "fabric/hold_down.h"
#include "fabric/limits.h"
#include "fabric/output.h"

/* @voq is number @d of @group. With @plain, f->plain_arrivals is known to be set. */
static __always_inline void lbc_join(struct lbc_fabric *f, struct sk_buff *frame,
				     struct lbc_input *in,
				     struct lbc_voq_group *group, u32 d, u32 cells,
				     bool plain)
{
	struct lbc_voq *voq = &group->voqs[d];
	u32 voq_len = voq->len + cells, input_len = in->len + cells;
	struct lbc_cell *cell = lbc_cell(frame);

	voq->len = voq_len;
	if (unlikely(voq_len > voq->peak))
		voq->peak = voq_len;
	in->len = input_len;
	if (unlikely(input_len > in->peak))
		in->peak = input_len;
	voq->output->cells_in += cells;
	f->frames++;

	cell->frame = frame;
	cell->voq = voq;
	cell->arrived = f->slot;
	cell->cells = cells;
	cell->unsent = cells;
	cell->pending = cells;
	cell->com = 0;
	cell->waiting = false;
	trace_lbc_frame_voq(f, frame);

	if (!plain)
		f->pool.cells += cells;
	if (!plain && f->rules.ideal) {
		lbc_output_wake(f, voq->output, &f->rules);
		lbc_ideal_push(f, frame);
		return;
	}
	if (!plain && f->rules.gate)
		lbc_gate_add(f, &in->gates[voq->om], cells);

	__lbc_queue_push(&voq->frames, frame, voq_len == cells);
	if (voq_len != cells)
		return;
	if (f->rules.hold_down && lbc_is_held(f, voq))
		lbc_voq_hold(f, in, voq);
	else
		lbc_voq_set_ready(f, in, group, d);
}

/* Return 0, or the enum lbc_drop for which the frame is refused. */
static __always_inline int lbc_arrive(struct lbc_fabric *f, struct sk_buff *frame,
				      u32 src, u32 dst, u32 cells, bool plain)
{
	struct lbc_input *in = &f->inputs[src];
	u32 j = dst / f->k, d = dst % f->k;
	struct lbc_voq_group *group = &in->groups[j];
	struct lbc_voq *voq;
	int reason;

	if (unlikely(!group->voqs)) {
		group->voqs = lbc_voqs_alloc(f, src, j);
		if (!group->voqs)
			return LBC_A_DROPS_NO_MEMORY;
	}
	voq = &group->voqs[d];

	reason = lbc_input_refusal(f, in, voq->len, cells);
	if (unlikely(reason)) {
		voq->voq_full += reason == LBC_A_DROPS_VOQ_FULL;
		voq->input_full += reason == LBC_A_DROPS_INPUT_FULL;
		return reason;
	}
	if (!plain && f->shared) {
		reason = lbc_shared_refusal(f, dst, cells);
		if (reason)
			return reason;
	}

	lbc_join(f, frame, in, group, d, cells, plain);
	return 0;
}

#endif /* _LBC_FABRIC_ARRIVAL_H */
