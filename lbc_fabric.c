// SPDX-License-Identifier: GPL-2.0
/*
 * The fabric, as its users drive it: admit a frame, run slots, collect.
 *
 * A slot serves the stages from the last to the first, so a cell advances by at
 * most one. No stage scans for work, and a slot's cost follows the cells that
 * move. The stages are in fabric/, as inline functions: lbc_run() is compiled
 * once for each mode, and the tests of its rules compile away.
 */

#include <linux/sched.h>

#include "fabric/arrival.h"
#include "fabric/central.h"
#include "fabric/express.h"
#include "fabric/input.h"
#include "fabric/output.h"
#include "lbc_fabric.h"

static noinline void lbc_skip_still(struct lbc_fabric *f, u64 limit)
{
	u64 still = lbc_still_until(f);

	if (still > f->slot)
		lbc_schedule_jump(f, min(still, limit));
}

static __always_inline int lbc_run(struct lbc_fabric *f, u64 until, int effort,
				   enum lbc_mode mode)
{
	const struct lbc_rules *rules = lbc_rules_of(mode);
	struct lbc_appender done = lbc_done_begin(f);

	do {
		if (unlikely(f->slow_outputs))
			lbc_skip_still(f, until - 1);
		lbc_schedule_next(f, rules);
		/* Step 1: each output sends a cell from a CB. */
		effort = lbc_serve_outputs(f, rules, &done, effort);
		if (rules->ideal)
			continue;
		/* Step 2: each central link moves one from a VOMQ to a CB. */
		lbc_serve_coms(f, rules);
		/* Step 3: each input moves one from a VOQ to a VOMQ. */
		effort = lbc_serve_inputs(f, rules, effort);
	} while (--effort > 0 && f->slot != until && done.count != f->frames);

	lbc_done_end(f, &done);
	f->frames -= done.count;
	return effort;
}

/**
 * lbc_fabric_enqueue() - step 4: a frame joins its VOQ, in the present slot
 * @f: the fabric, which must be settled
 * @frame: the frame; the fabric uses its next and cb
 * @src: its input
 * @dst: its output
 * @cells: its length, 1 to %LBC_MAX_FRAME_CELLS
 *
 * Return: 0, or the enum lbc_drop for which the caller must drop the frame.
 */
int lbc_fabric_enqueue(struct lbc_fabric *f, struct sk_buff *frame, u32 src,
		       u32 dst, u32 cells)
{
	if (likely(f->plain_arrivals))
		return lbc_arrive(f, frame, src, dst, cells, true);
	return lbc_arrive(f, frame, src, dst, cells, false);
}

/**
 * lbc_fabric_run() - run one slot or more
 * @f: the fabric
 * @until: the last slot to run, which must be after the present one
 * @effort: a bound on the work. Each slot, and each turn of an input or an
 *	output, uses one unit.
 *
 * Stops early once the fabric is empty or the effort is spent.
 *
 * Return: the effort that is left, which may be negative.
 */
int lbc_fabric_run(struct lbc_fabric *f, u64 until, int effort)
{
	switch (f->mode) {
	case LBC_MODE_PAPER:
		return lbc_run(f, until, effort, LBC_MODE_PAPER);
	case LBC_MODE_ORDERED:
		return lbc_run(f, until, effort, LBC_MODE_ORDERED);
	case LBC_MODE_BALANCED:
		return lbc_run(f, until, effort, LBC_MODE_BALANCED);
	case LBC_MODE_GATED:
		return lbc_run(f, until, effort, LBC_MODE_GATED);
	case LBC_MODE_OQ:
		return lbc_run(f, until, effort, LBC_MODE_OQ);
	case LBC_MODE_ETHERNET:
		break;
	}
	return 0;
}

/* Let slots go by at a fixed cost, up to lbc_fabric_still_until(). */
void lbc_fabric_skip(struct lbc_fabric *f, u64 slots)
{
	if (lbc_signals_pending(f))
		lbc_signals_deliver(f, slots);
	lbc_schedule_jump(f, f->slot + slots);
	if (f->express.len)
		lbc_express_finish_due(f);
}

/* Return 0, or the enum lbc_drop for which such a frame would be refused. */
int lbc_fabric_refusal(struct lbc_fabric *f, u32 src, u32 dst, u32 cells)
{
	const struct lbc_voq *voq;

	if (!f->frames && f->express.cells + cells <= f->sure_room)
		return 0;
	lbc_fabric_settle(f);
	voq = lbc_fabric_voq(f, src, dst);
	return lbc_input_refusal(f, &f->inputs[src], voq ? voq->len : 0, cells) ?:
	       f->shared ? lbc_shared_refusal(f, dst, cells) : 0;
}

static void lbc_run_until(struct lbc_fabric *f, u64 slot)
{
	while (f->slot < slot)
		lbc_fabric_run(f, slot, INT_MAX);
}

/* Turn the frames on the short cut into cells, where those would be by now. */
void lbc_fabric_settle(struct lbc_fabric *f)
{
	struct lbc_express *x = &f->express;
	u64 now = f->slot;
	u32 i;

	if (!x->len)
		return;

	lbc_schedule_jump(f, x->frames->arrived);
	for (i = 0; i < x->len; i++) {
		const struct lbc_express_frame *frame = &x->frames[i];
		struct lbc_input *in = &f->inputs[frame->voq->src];

		lbc_run_until(f, frame->arrived);
		lbc_join(f, frame->skb, in, &in->groups[frame->voq->om],
			 frame->voq->om_port, frame->cells, false);
	}
	lbc_run_until(f, now);

	x->len = 0;
	x->cells = 0;
}

/**
 * lbc_fabric_create() - make an empty fabric, at slot 0
 * @s: settings that have passed lbc_settings_check(), in any mode but ethernet
 *
 * Context: may sleep.
 * Return: the fabric, or NULL if memory is short.
 */
struct lbc_fabric *lbc_fabric_create(const struct lbc_settings *s)
{
	struct lbc_fabric *f = lbc_fabric_alloc(s);

	if (f)
		lbc_fabric_set_limits(f, s);
	return f;
}

/**
 * lbc_fabric_destroy() - free a fabric and the frames in it
 * @f: the fabric, or NULL
 *
 * Context: may sleep.
 */
void lbc_fabric_destroy(struct lbc_fabric *f)
{
	struct sk_buff *frame;
	u32 v;

	if (!f)
		return;
	lbc_fabric_settle(f);
	lbc_fabric_purge_voqs(f);
	for (v = 0; v < f->k * f->k; v++)
		lbc_fabric_set_pace(f, v, 1, 1);

	/* Cells in a resequencer are on no list, so let the rest run out. */
	while (f->frames || f->frames_done) {
		lbc_fabric_step(f);
		while ((frame = lbc_fabric_dequeue(f)))
			kfree_skb_reason(frame, SKB_DROP_REASON_DEV_READY);
		cond_resched();
	}
	lbc_fabric_free(f);
}
