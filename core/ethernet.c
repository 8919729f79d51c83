// SPDX-License-Identifier: GPL-2.0
/*
 * Mode ethernet: an ordinary store-and-forward switch, with a FIFO at each output.
 *
 * A frame that has arrived whole joins its output's FIFO, and holds its cells of
 * the shared buffer until its end has left. An output starts on a frame when that
 * arrives or the one before it ends, and then knows when it will be done. Nothing
 * is stepped: the busy outputs are on an agenda, and a frame costs one event,
 * whatever its length.
 */

#include <linux/slab.h>

#include "core/agenda.h"
#include "core/ethernet.h"
#include "core/wire.h"
#include "fabric/pool.h"
#include "fabric/queue.h"

/* The work of sending a frame, in the units of a run's effort. */
#define LBC_DEPARTURE_EFFORT	2

/* In skb->cb, while a frame is inside. */
struct lbc_stored {
	ktime_t arrived;
	ktime_t left;
	struct lbc_size size;
	u32 src;
	u32 dst;
};

/* Some of the cells in the FIFOs, now and at most. */
struct lbc_level {
	u32 cells;
	u32 peak;
};

/**
 * struct lbc_egress - an output
 * @frames: its FIFO, of which the first is on the wire
 * @wire: its link
 * @event: while it has frames, when the first ends
 * @cells: those of @frames
 * @size: its output_size, or %LBC_OFF
 * @cells_out: those of the frames that it has sent
 */
struct lbc_egress {
	struct lbc_queue frames;
	struct lbc_wire wire;
	struct lbc_event event;
	u32 cells;
	u32 size;
	u64 cells_out;
};

/**
 * struct lbc_ethernet - the switch
 * @core: as its owner sees it
 * @pool: the buffer
 * @departures: the outputs that have frames
 * @done: the frames that have left, in that order
 * @inputs: [u], the cells that came by input u
 * @flows: [u * ports + v], those of them that are for output v
 * @outputs: [v]
 */
struct lbc_ethernet {
	struct lbc_core core;
	struct lbc_pool pool;
	struct lbc_agenda departures;
	struct lbc_queue done;
	struct lbc_level *inputs;
	struct lbc_level *flows;
	struct lbc_egress outputs[];
};

#define lbc_ethernet(ptr) container_of(ptr, struct lbc_ethernet, core)

static struct lbc_stored *lbc_stored(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct lbc_stored) > sizeof(skb->cb));
	return (struct lbc_stored *)skb->cb;
}

static void lbc_level_raise(struct lbc_level *level, u32 cells)
{
	level->cells += cells;
	if (unlikely(level->cells > level->peak))
		level->peak = level->cells;
}

/* Start on the first frame of the FIFO, at @time or as the last one ends. */
static __always_inline void lbc_egress_start(struct lbc_ethernet *e,
					     struct lbc_egress *out, ktime_t time)
{
	lbc_wire_send(&out->wire, time, lbc_stored(out->frames.head)->size.bytes);
	lbc_agenda_add(&e->departures, &out->event, out->wire.free_at);
}

static int lbc_ethernet_refusal(struct lbc_core *core, u32 src, u32 dst, u32 cells)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);

	return lbc_pool_refusal(&e->pool, e->outputs[dst].cells, e->outputs[dst].size, cells);
}

static int lbc_ethernet_admit(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
			      struct lbc_size size)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_egress *out = &e->outputs[dst];
	struct lbc_stored *stored = lbc_stored(skb);
	int reason = lbc_pool_refusal(&e->pool, out->cells, out->size, size.cells);

	if (unlikely(reason))
		return reason;

	stored->arrived = core->now;
	stored->size = size;
	stored->src = src;
	stored->dst = dst;
	core->frames++;
	e->pool.cells += size.cells;
	out->cells += size.cells;
	lbc_level_raise(&e->inputs[src], size.cells);
	lbc_level_raise(&e->flows[src * core->rows + dst], size.cells);

	lbc_queue_push(&out->frames, skb);
	if (out->frames.head == skb)
		lbc_egress_start(e, out, core->now);
	return 0;
}

static u64 lbc_ethernet_backlog(const struct lbc_core *core, u32 dst)
{
	return lbc_ethernet(core)->outputs[dst].cells;
}

/* An input takes frames as they come, and copies a flood at no cost in time. */
static ktime_t lbc_ethernet_input_free(const struct lbc_core *core, ktime_t busy, u32 cells)
{
	return core->now;
}

/* The output's first frame ends. */
static void lbc_egress_finish(struct lbc_ethernet *e, struct lbc_egress *out)
{
	struct sk_buff *skb = lbc_queue_pop(&out->frames);
	struct lbc_stored *stored = lbc_stored(skb);
	u32 cells = stored->size.cells;

	stored->left = out->event.due;
	e->pool.cells -= cells;
	out->cells -= cells;
	out->cells_out += cells;
	e->inputs[stored->src].cells -= cells;
	e->flows[stored->src * e->core.rows + stored->dst].cells -= cells;
	lbc_queue_push(&e->done, skb);
	e->core.done++;

	lbc_agenda_remove(&e->departures, &out->event);
	if (out->frames.head)
		lbc_egress_start(e, out, stored->left);
}

static int lbc_ethernet_run(struct lbc_core *core, ktime_t until, int effort)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_event *event;

	while ((event = lbc_agenda_first(&e->departures)) && event->due <= until) {
		if (effort <= 0) {
			until = event->due - 1;
			break;
		}
		lbc_egress_finish(e, container_of(event, struct lbc_egress, event));
		effort -= LBC_DEPARTURE_EFFORT;
	}
	core->now = until;
	return effort;
}

static ktime_t lbc_ethernet_next(const struct lbc_core *core)
{
	return lbc_agenda_next(&lbc_ethernet(core)->departures);
}

static ktime_t lbc_ethernet_next_out(const struct lbc_core *core, bool lazy)
{
	return lbc_ethernet_next(core);
}

static struct sk_buff *lbc_ethernet_collect(struct lbc_core *core,
					    struct lbc_passage *passage)
{
	struct sk_buff *skb = lbc_queue_pop(&lbc_ethernet(core)->done);
	const struct lbc_stored *stored = lbc_stored(skb);

	skb_mark_not_on_list(skb);
	core->done--;
	core->frames--;
	*passage = (struct lbc_passage) {
		.src = stored->src,
		.dst = stored->dst,
		.cells = stored->size.cells,
		.left = stored->left,
		.latency_ns = stored->left - stored->arrived,
	};
	return skb;
}

static void lbc_ethernet_configure(struct lbc_core *core, const struct lbc_settings *s)
{
	lbc_pool_set(&lbc_ethernet(core)->pool, s);
}

/* At a new rate, the frame on the wire starts again. */
static void lbc_ethernet_configure_port(struct lbc_core *core, u32 port, u64 rate,
					u32 output_size)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_egress *out = &e->outputs[port];

	out->size = output_size;
	if (rate == out->wire.rate)
		return;
	lbc_wire_set_rate(&out->wire, rate, core->now);
	if (out->frames.head) {
		lbc_agenda_remove(&e->departures, &out->event);
		lbc_egress_start(e, out, core->now);
	}
}

static void lbc_ethernet_count(const struct lbc_core *core, u32 port, struct lbc_counters *c)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);

	if (port >= core->rows)
		return;
	c->input_cells += e->inputs[port].cells;
	c->input_peak = max_t(u64, c->input_peak, e->inputs[port].peak);
	c->output_cells += e->outputs[port].cells;
	c->cells_out += e->outputs[port].cells_out;
}

/* As in mode oq, a flow's cells in its output's FIFO are shown as its VOQ. */
static void lbc_ethernet_depths(const struct lbc_core *core, struct lbc_snapshot *whole,
				struct lbc_snapshot *ports, u32 count)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);
	u32 v;

	whole->cells[LBC_QUEUE_TYPE_VOQ] += e->pool.cells;
	for (v = 0; v < count; v++)
		ports[v].cells[LBC_QUEUE_TYPE_VOQ] += e->outputs[v].cells;
}

static bool lbc_ethernet_queue(const struct lbc_core *core, struct lbc_queue_place *at,
			       bool busy_only, struct lbc_queue_view *view)
{
	const struct lbc_level *flows = &lbc_ethernet(core)->flows[at->row * core->rows];

	for (; at->type == LBC_QUEUE_TYPE_VOQ && at->column < core->rows; at->column++) {
		const struct lbc_level *flow = &flows[at->column];

		if (!(busy_only ? flow->cells : flow->peak))
			continue;
		*view = (struct lbc_queue_view) {
			.input = at->row,
			.output = at->column,
			.depth = flow->cells,
			.peak = flow->peak,
		};
		return true;
	}
	return false;
}

static void lbc_ethernet_destroy(struct lbc_core *core)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	u32 v;

	for (v = 0; v < core->rows; v++) {
		kfree_skb_list_reason(e->outputs[v].frames.head, SKB_DROP_REASON_DEV_READY);
		cond_resched();
	}
	kfree_skb_list_reason(e->done.head, SKB_DROP_REASON_DEV_READY);
	kvfree(e->inputs);
	kvfree(e->flows);
	kvfree(e);
}

static const struct lbc_core_ops lbc_ethernet_ops = {
	.admit		= lbc_ethernet_admit,
	.refusal	= lbc_ethernet_refusal,
	.backlog	= lbc_ethernet_backlog,
	.input_free	= lbc_ethernet_input_free,
	.run		= lbc_ethernet_run,
	.next		= lbc_ethernet_next,
	.next_out	= lbc_ethernet_next_out,
	.collect	= lbc_ethernet_collect,
	.configure	= lbc_ethernet_configure,
	.configure_port	= lbc_ethernet_configure_port,
	.count		= lbc_ethernet_count,
	.depths		= lbc_ethernet_depths,
	.queue		= lbc_ethernet_queue,
	.destroy	= lbc_ethernet_destroy,
};

struct lbc_core *lbc_ethernet_create(const struct lbc_settings *s)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	struct lbc_ethernet *e = kvzalloc(struct_size(e, outputs, s->ports), gfp);

	if (!e)
		return NULL;
	e->core.ops = &lbc_ethernet_ops;
	e->core.rows = s->ports;
	e->core.congested = LBC_CONGESTED_CELLS;
	e->core.whole_frames = true;
	e->inputs = kvcalloc(s->ports, sizeof(*e->inputs), gfp);
	e->flows = kvcalloc(s->ports * s->ports, sizeof(*e->flows), gfp);
	if (e->inputs && e->flows)
		return &e->core;
	lbc_ethernet_destroy(&e->core);
	return NULL;
}
