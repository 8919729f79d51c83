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
#include "fabric/ideal.h"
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

/* A frame's cb is full, so its phase is kept in place of a timestamp. */
static u64 lbc_phase(const struct sk_buff *skb)
{
	return skb->tstamp;
}

static void lbc_set_phase(struct sk_buff *skb, u64 phase)
{
	skb->tstamp = phase;
}

static int lbc_cells_admit(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
			   struct lbc_size size)
{
	struct lbc_cells *c = lbc_cells(core);
	int reason;

	BUILD_BUG_ON(LBC_MAX_CELLS > LBC_MAX_FRAME_CELLS);
	lbc_set_phase(skb, c->phase);
	reason = lbc_fabric_admit(c->fabric, skb, src, dst, size.cells);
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

/* A slot and a phase within it. */
struct lbc_moment {
	u64 slot;
	u64 phase;
};

static void lbc_note_exit(struct lbc_moment *first, u64 slot, const struct sk_buff *frame)
{
	if (slot < first->slot || (slot == first->slot && lbc_phase(frame) < first->phase))
		*first = (struct lbc_moment) { slot, lbc_phase(frame) };
}

/*
 * When a frame will leave is known on the short cut, and in the ideal switch. In
 * the Clos network, any slot in which a cell moves may be a frame's last.
 */
static ktime_t lbc_cells_next_out(const struct lbc_core *core, bool lazy)
{
	const struct lbc_fabric *f = lbc_cells(core)->fabric;
	struct lbc_moment first = { U64_MAX };
	const struct lbc_output *out;
	u32 i;

	if (!lbc_fabric_is_empty(f) && !(lazy && f->rules.ideal))
		return lbc_cells_next(core);

	for (i = 0; i < f->express.len; i++)
		lbc_note_exit(&first, f->express.frames[i].done, f->express.frames[i].skb);
	for (out = f->busy_outputs; out; out = out->next)
		lbc_note_exit(&first, lbc_ideal_first_done(f, out), out->by_age.head);
	if (first.slot == U64_MAX)
		return KTIME_MAX;
	return lbc_slot_time(&core->slots, first.slot, first.phase);
}

static struct sk_buff *lbc_cells_collect(struct lbc_core *core, struct lbc_passage *passage)
{
	struct lbc_fabric *f = lbc_cells(core)->fabric;
	struct sk_buff *skb = lbc_fabric_dequeue(f);
	const struct lbc_cell *cell = lbc_cell(skb);
	u32 slots_ago = (u32)f->slot - cell->left_switch;

	core->done--;
	core->frames--;
	*passage = (struct lbc_passage) {
		.src = cell->voq->src,
		.dst = cell->voq->dst,
		.cells = cell->cells,
		.left = lbc_slot_time(&core->slots, f->slot - slots_ago, lbc_phase(skb)),
		.latency_ns = lbc_slots_to_ns(&core->slots, cell->left_switch - cell->arrived),
	};
	lbc_set_phase(skb, 0);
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
