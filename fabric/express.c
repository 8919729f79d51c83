// SPDX-License-Identifier: GPL-2.0
/*
 * A short cut through the fabric, for frames that meet no other cell.
 *
 * A flow that has its input, its output and its VOMQs to itself is never held
 * or paused. It sends a cell in every slot, and each waits the same time for
 * its COM. The slot in which such a frame is done is thus known when it
 * arrives, and nothing needs to be stepped.
 *
 * Its VOMQs are empty whenever it sends, so a gate is open to it. The ideal
 * switch has no short cut: its cells cost little as they are.
 *
 * While all the frames in the switch are of this kind, they wait here and the
 * fabric proper stays empty. When one is done, the fabric's counters and
 * arbiters are set as its cells would have left them. When a frame comes that
 * could meet one of them, or a limit changes, the fabric is wound back and they
 * are played through it, cell by cell, up to the present.
 *
 * The result is the same either way, to the slot and to the counter. A KUnit
 * suite runs random traffic both ways and compares.
 */

#include "fabric/done.h"
#include "fabric/express.h"
#include "fabric/flow_control.h"
#include "fabric/schedule.h"
#include "fabric/trace.h"

/*
 * Whether every VOMQ and CB on the flow's way has held a cell, so that a lone
 * cell cannot raise a peak. voq->worn remembers how far that is known.
 */
static bool lbc_way_is_worn(const struct lbc_fabric *f, struct lbc_voq *voq)
{
	u32 k = f->k, links = f->rules.all_links ? k * k : k;

	for (; unlikely(voq->worn < links); voq->worn++) {
		u32 r = (voq->src + voq->worn + voq->worn / k) % k;
		u32 p = (voq->src / k + voq->worn) % k;

		if (!lbc_fabric_vomq(f, r, p, voq->om)->peak ||
		    !lbc_fabric_cb(f, r, voq->dst)->peak)
			return false;
	}
	return true;
}

/* Whether a cell of the new frame @b could meet one of @a in some queue. */
static bool lbc_may_meet(const struct lbc_express_frame *a,
			 const struct lbc_express_frame *b)
{
	if (a->voq == b->voq)
		return a->arrived + a->cells > b->arrived;

	/*
	 * The inputs of one IM reach a given VOMQ in the same phase, so a cell
	 * from one is gone by the time that another can send to it.
	 */
	return a->voq->src == b->voq->src || a->voq->dst == b->voq->dst ||
	       (a->voq->om == b->voq->om && a->im != b->im && a->lane == b->lane);
}

static bool lbc_express_is_open(const struct lbc_fabric *f)
{
	return !f->rules.ideal && f->express.len < LBC_EXPRESS_FRAMES &&
	       !lbc_signals_pending(f) &&
	       !trace_lbc_frame_voq_enabled() && !trace_lbc_cell_vomq_enabled() &&
	       !trace_lbc_cell_cb_enabled() && !trace_lbc_cell_output_enabled();
}

/* Admit a frame to a fabric that holds no cell, if it cannot meet another. */
bool lbc_express_take(struct lbc_fabric *f, struct sk_buff *skb, u32 src, u32 dst,
		      u32 cells)
{
	struct lbc_express *x = &f->express;
	struct lbc_express_frame *frame = &x->frames[x->len], *other;
	const struct lbc_input *in = &f->inputs[src];
	struct lbc_voq *voq;

	if (!lbc_express_is_open(f))
		return false;
	voq = lbc_fabric_voq(f, src, dst);
	if (!voq || (f->shared ? x->cells : 0) + cells > f->sure_room ||
	    lbc_pace_is_slow(&voq->output->pace) || !lbc_way_is_worn(f, voq))
		return false;

	*frame = (struct lbc_express_frame) {
		.skb = skb,
		.voq = voq,
		.arrived = f->slot,
		.done = f->slot + cells + (voq->lead ?: f->k) + 1,
		.cells = cells,
		.im = in->im,
		.lane = f->rules.all_links ? 0 :
			lbc_mod_k(f, in->im_port + f->k - in->im),
		.last_com = (in->im_port + f->phase + cells) % f->k,
	};

	for (other = x->frames; other < frame; other++)
		if (lbc_may_meet(other, frame))
			return false;
	x->len++;
	x->cells += cells;
	return true;
}

/* Leave the fabric as the frame's cells would have. */
static void lbc_express_finish(struct lbc_fabric *f,
			       const struct lbc_express_frame *frame)
{
	struct lbc_cell *cell = lbc_cell(frame->skb);
	struct lbc_voq *voq = frame->voq;
	struct lbc_output *out = &f->outputs[voq->dst];
	struct lbc_input *in = &f->inputs[voq->src];
	u32 cells = frame->cells;

	voq->peak = max(voq->peak, cells);
	voq->seq_sent += cells;
	voq->seq_left += cells;
	in->peak = max(in->peak, cells);
	in->last_group = &in->groups[voq->om];
	in->after_last = lbc_above(BIT_ULL(voq->om_port));
	out->cells_in += cells;
	out->cells_out += cells;
	if (f->rules.round_robin)
		out->after_last = lbc_above(BIT_ULL(frame->last_com));
	if (f->rules.resequence)
		voq->seq_ordered += cells;

	cell->voq = voq;
	cell->cells = cells;
	cell->arrived = frame->arrived;
}

/* Hand over the frames that are done by the present slot. */
void lbc_express_finish_due(struct lbc_fabric *f)
{
	struct lbc_appender done = lbc_done_begin(f);
	struct lbc_express *x = &f->express;
	struct lbc_express_frame *frame, *kept = x->frames;
	const struct lbc_express_frame *end = x->frames + x->len;

	for (frame = x->frames; frame < end; frame++) {
		if (frame->done > f->slot) {
			*kept++ = *frame;
			continue;
		}
		lbc_express_finish(f, frame);
		lbc_done_add(&done, frame->skb, frame->done);
		x->cells -= frame->cells;
	}
	lbc_done_end(f, &done);
	x->len -= done.count;
}

/* The slot in which the first frame is done, or U64_MAX. */
u64 lbc_express_next(const struct lbc_fabric *f)
{
	u64 next = U64_MAX;
	u32 i;

	for (i = 0; i < f->express.len; i++)
		next = min(next, f->express.frames[i].done);
	return next;
}
