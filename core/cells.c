// SPDX-License-Identifier: GPL-2.0
/*
 * The fabric as a core, for the modes that switch cells.
 *
 * The fabric counts slots, and its owner nanoseconds. A frame joins its VOQ in the
 * slot in which it is admitted. It keeps its phase within that slot, and leaves at
 * the same phase of the slot in which its last cell does. Its time inside is thus
 * a whole number of slots, and never less than its cells need.
 */

#include "core/cells.h"
#include "core/view.h"
#include "fabric/arrival.h"
#include "lbc_fabric.h"

/**
 * struct lbc_cells - a fabric, and its place in time
 * @core: as its owner sees it
 * @fabric: whose present slot is the one that the core's present falls in
 * @phase: of the present, within that slot
 * @rate: the switch's
 */
struct lbc_cells {
	struct lbc_core core;
	struct lbc_fabric *fabric;
	u64 phase;
	u64 rate;
};

#define lbc_cells(ptr) container_of(ptr, struct lbc_cells, core)

/* A frame's cb is full, so the time of its admission is kept in place of a timestamp. */
static int lbc_cells_admit(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
			   struct lbc_size size)
{
	struct lbc_fabric *f = lbc_cells(core)->fabric;
	int reason;

	BUILD_BUG_ON(LBC_MAX_CELLS > LBC_MAX_FRAME_CELLS);
	skb->tstamp = core->now;
	if (f->frames && f->plain_arrivals)
		reason = lbc_arrive(f, skb, src, dst, size.cells, true);
	else
		reason = lbc_fabric_admit(f, skb, src, dst, size.cells);
	core->frames += !reason;
	return reason;
}

static int lbc_cells_refusal(struct lbc_core *core, u32 src, u32 dst, u32 cells)
{
	return lbc_fabric_refusal(lbc_cells(core)->fabric, src, dst, cells);
}

static u64 lbc_cells_backlog(const struct lbc_core *core, u32 dst)
{
	return lbc_view_backlog(lbc_cells(core)->fabric, dst);
}

/* An input takes one cell a slot. */
static ktime_t lbc_cells_input_free(const struct lbc_core *core, ktime_t busy, u32 cells)
{
	const struct lbc_cells *c = lbc_cells(core);
	const struct lbc_timebase *tb = &core->slots;

	if (unlikely(busy > core->now))
		return lbc_slot_start(tb, lbc_slot_at(tb, busy) + cells);
	return core->now + DIV64_U64_ROUND_UP(cells * tb->ns_per_slot.above - c->phase, c->rate);
}

/* The effort is spent short of slot @goal. Go on for as long as nothing moves. */
static noinline void lbc_cells_coast(struct lbc_cells *c, u64 goal, ktime_t until)
{
	struct lbc_fabric *f = c->fabric;
	u64 still = min(goal, lbc_fabric_still_until(f));

	if (still > f->slot)
		lbc_fabric_skip(f, still - f->slot);
	c->core.now = min(until, lbc_slot_start(&c->core.slots, still + 1) - 1);
	lbc_slot_and_phase(&c->core.slots, c->core.now, &c->phase);
}

static int lbc_cells_run(struct lbc_core *core, ktime_t until, int effort)
{
	struct lbc_cells *c = lbc_cells(core);
	struct lbc_fabric *f = c->fabric;
	u64 goal = lbc_slot_and_phase(&core->slots, until, &c->phase);

	core->now = until;
	if (f->slot < goal && !lbc_fabric_is_empty(f) && effort > 0)
		effort = lbc_fabric_run(f, goal, effort);
	if (f->slot < goal) {
		if (lbc_fabric_is_empty(f))
			lbc_fabric_skip(f, goal - f->slot);
		else
			lbc_cells_coast(c, goal, until);
	}

	core->done = f->frames_done;
	return effort;
}

static ktime_t lbc_cells_next(const struct lbc_core *core)
{
	u64 slot = lbc_fabric_next(lbc_cells(core)->fabric);

	return slot == U64_MAX ? KTIME_MAX : lbc_slot_start(&core->slots, slot);
}

/*
 * When a frame leaves in @slot, after @slots inside. One that has seen the rate change
 * has lost its phase.
 */
static ktime_t lbc_exit_time(const struct lbc_timebase *tb, const struct sk_buff *frame,
			     u64 slot, u32 slots)
{
	u64 rest, ns;

	if (unlikely(frame->tstamp < tb->epoch))
		return lbc_slot_start(tb, slot);
	ns = lbc_ratio_of(&tb->ns_per_slot, slots, &rest);
	return frame->tstamp + ns + !!rest;
}

/*
 * When a frame will leave is known on the short cut, and in the ideal switch. In
 * the Clos network, any slot in which a cell moves may be a frame's last.
 */
static ktime_t lbc_cells_next_out(const struct lbc_core *core, bool lazy)
{
	const struct lbc_fabric *f = lbc_cells(core)->fabric;
	const struct lbc_express_frame *x;
	const struct lbc_output *out;
	ktime_t first = KTIME_MAX;
	u64 slot, soonest = U64_MAX;

	if (!lbc_fabric_is_empty(f) && !(lazy && f->rules.ideal))
		return lbc_cells_next(core);

	for (x = f->express.frames; x < f->express.frames + f->express.len; x++) {
		if (x->done > soonest)
			continue;
		soonest = x->done;
		first = min(first, lbc_exit_time(&core->slots, x->skb, x->done,
						 x->done - x->arrived));
	}
	for (out = f->busy_outputs; out; out = out->next) {
		slot = lbc_ideal_first_done(f, out);
		if (slot > soonest)
			continue;
		soonest = slot;
		first = min(first, lbc_exit_time(&core->slots, out->by_age.head, slot,
						 slot - lbc_cell(out->by_age.head)->arrived));
	}
	return first;
}

static noinline void lbc_time_long_passage(const struct lbc_core *core, struct sk_buff *skb,
					   struct lbc_passage *passage)
{
	const struct lbc_fabric *f = lbc_cells(core)->fabric;
	const struct lbc_cell *cell = lbc_cell(skb);
	u32 slots = cell->left_switch - cell->arrived, ago = (u32)f->slot - cell->left_switch;

	passage->left = lbc_exit_time(&core->slots, skb, f->slot - ago, slots);
	passage->latency_ns = lbc_slots_to_ns(&core->slots, slots);
}

static struct sk_buff *lbc_cells_collect(struct lbc_core *core, struct lbc_passage *passage)
{
	struct sk_buff *skb = lbc_fabric_dequeue(lbc_cells(core)->fabric);
	const struct lbc_ratio *ns_per_slot = &core->slots.ns_per_slot;
	const struct lbc_cell *cell = lbc_cell(skb);
	u32 slots = cell->left_switch - cell->arrived;
	u64 rest;

	core->done--;
	core->frames--;
	passage->src = cell->voq->src;
	passage->dst = cell->voq->dst;
	passage->cells = cell->cells;
	passage->lossless = false;
	if (likely(slots <= LBC_FEW_SLOTS && skb->tstamp >= core->slots.epoch)) {
		passage->latency_ns = div64_u64_rem(slots * ns_per_slot->above,
						    ns_per_slot->below, &rest);
		passage->left = skb->tstamp + passage->latency_ns + !!rest;
	} else {
		lbc_time_long_passage(core, skb, passage);
	}
	skb->tstamp = 0;
	return skb;
}

static bool lbc_cells_trim(struct lbc_core *core)
{
	return lbc_fabric_trim(lbc_cells(core)->fabric);
}

static void lbc_cells_configure(struct lbc_core *core, const struct lbc_settings *s)
{
	struct lbc_cells *c = lbc_cells(core);
	struct lbc_fabric *f = c->fabric;
	u64 slot = lbc_slot_and_phase(&core->slots, core->now, &c->phase);

	/* A new fabric has yet to come to the present. */
	if (slot > f->slot)
		lbc_fabric_skip(f, slot - f->slot);
	lbc_fabric_settle(f);
	lbc_fabric_set_limits(f, s);
	f->id = core->id;
	c->rate = s->rate;
}

static void lbc_cells_configure_port(struct lbc_core *core, u32 port, u64 rate,
				     u32 output_size)
{
	struct lbc_cells *c = lbc_cells(core);

	lbc_fabric_settle(c->fabric);
	lbc_fabric_set_pace(c->fabric, port, c->rate, rate);
	lbc_fabric_set_output_size(c->fabric, port, output_size);
}

static void lbc_cells_count(const struct lbc_core *core, u32 port, struct lbc_counters *c)
{
	lbc_view_count(lbc_cells(core)->fabric, port, c);
}

static void lbc_cells_depths(const struct lbc_core *core, struct lbc_snapshot *whole,
			     struct lbc_snapshot *ports, u32 count)
{
	lbc_view_depths(lbc_cells(core)->fabric, whole, ports, count);
}

static bool lbc_cells_queue(const struct lbc_core *core, struct lbc_queue_place *at,
			    bool busy_only, struct lbc_queue_view *view)
{
	return lbc_view_queue(lbc_cells(core)->fabric, at, busy_only, view);
}

static void lbc_cells_destroy(struct lbc_core *core)
{
	lbc_fabric_destroy(lbc_cells(core)->fabric);
	kfree(lbc_cells(core));
}

static const struct lbc_core_ops lbc_cells_ops = {
	.admit		= lbc_cells_admit,
	.refusal	= lbc_cells_refusal,
	.backlog	= lbc_cells_backlog,
	.input_free	= lbc_cells_input_free,
	.run		= lbc_cells_run,
	.next		= lbc_cells_next,
	.next_out	= lbc_cells_next_out,
	.collect	= lbc_cells_collect,
	.trim		= lbc_cells_trim,
	.configure	= lbc_cells_configure,
	.configure_port	= lbc_cells_configure_port,
	.count		= lbc_cells_count,
	.depths		= lbc_cells_depths,
	.queue		= lbc_cells_queue,
	.destroy	= lbc_cells_destroy,
};

struct lbc_core *lbc_cells_create(const struct lbc_settings *s)
{
	struct lbc_cells *c = kzalloc(sizeof(*c), GFP_KERNEL);

	if (!c)
		return NULL;
	c->fabric = lbc_fabric_create(s);
	if (!c->fabric) {
		kfree(c);
		return NULL;
	}
	c->core.ops = &lbc_cells_ops;
	c->core.rows = c->fabric->k * c->fabric->k;
	c->core.congested = c->fabric->rules.ideal ? LBC_CONGESTED_CELLS : s->cb_pause;
	return &c->core;
}
