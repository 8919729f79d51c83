// SPDX-License-Identifier: GPL-2.0
/*
 * Mode ethernet: an ordinary store-and-forward switch, with a FIFO for each class at
 * each output.
 *
 * A frame that has arrived whole joins its FIFO, and holds its cells until its end has
 * left. An output starts on a frame when that arrives, its class is resumed or the one
 * before it ends, and then knows when it will be done. Nothing is stepped: the busy
 * outputs are on an agenda, and a frame costs one event, whatever its length.
 *
 * A lossy class is limited at its output, and takes its cells from the shared buffer. A
 * lossless one has room of its own at each input, which ingress.h keeps account of.
 *
 * A frame's way is compiled twice. Until it has several classes or a lossless one, a switch
 * takes the @plain way, which keeps the same accounts but has nothing to decide.
 */

#include <linux/slab.h>

#include "core/agenda.h"
#include "core/ethernet.h"
#include "core/ingress.h"
#include "core/scheduler.h"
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
	bool lossless;
};

/**
 * struct lbc_fifo - a class's queue at an output
 * @frames: of which the first may be on the wire
 * @cells: theirs
 * @size: its output_size, or %LBC_OFF
 * @alpha: its buffer_alpha, or %LBC_OFF
 */
struct lbc_fifo {
	struct lbc_queue frames;
	u32 cells;
	u32 size;
	u32 alpha;
};

/**
 * struct lbc_egress - an output
 * @wire: its link
 * @sending: the frame on that, or NULL
 * @event: when that frame ends
 * @level: the cells in all its FIFOs
 * @cells_out: those of the frames that it has sent
 * @backlogged: the classes that have frames
 * @paused: the classes that must not start on one
 * @scheduler: chooses among the others
 * @fifos: by class
 */
struct lbc_egress {
	struct lbc_wire wire;
	struct sk_buff *sending;
	struct lbc_event event;
	struct lbc_level level;
	u64 cells_out;
	u32 backlogged;
	u32 paused;
	struct lbc_scheduler scheduler;
	struct lbc_fifo fifos[LBC_MAX_CLASSES];
};

/**
 * struct lbc_ethernet - the switch
 * @core: as its owner sees it
 * @pool: the buffer of the lossy classes
 * @departures: the outputs that are sending
 * @done: the frames that have left, in that order
 * @signalling: the inputs that the core's signals counts
 * @inputs: [u]
 * @pairs: [u * ports + v], the cells that came by input u and are for output v
 * @class_pairs: the same for each class in turn, or NULL if there is only one
 * @outputs: [v]
 */
struct lbc_ethernet {
	struct lbc_core core;
	struct lbc_pool pool;
	struct lbc_agenda departures;
	struct lbc_queue done;
	struct list_head signalling;
	struct lbc_ingress *inputs;
	struct lbc_level *pairs;
	u32 *class_pairs;
	struct lbc_egress outputs[];
};

#define lbc_ethernet(ptr) container_of(ptr, struct lbc_ethernet, core)

static struct lbc_stored *lbc_stored(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct lbc_stored) > sizeof(skb->cb));
	return (struct lbc_stored *)skb->cb;
}

static u32 *lbc_class_pair(const struct lbc_ethernet *e, u32 src, u32 dst, u32 class)
{
	return &e->class_pairs[(class * e->core.rows + src) * e->core.rows + dst];
}

/* Have the owner learn that an input has paused or resumed a class. */
static void lbc_ethernet_raise_signal(struct lbc_ethernet *e, struct lbc_ingress *in)
{
	if (!list_empty(&in->signal))
		return;
	list_add_tail(&in->signal, &e->signalling);
	e->core.signals++;
}

static __always_inline void lbc_egress_send(struct lbc_ethernet *e, struct lbc_egress *out,
					    ktime_t time)
{
	lbc_wire_send(&out->wire, time, lbc_stored(out->sending)->size.bytes);
	lbc_agenda_add(&e->departures, &out->event, out->wire.free_at);
}

/* Have an idle output start on a frame, if it may, at @time or as its last one ends. */
static __always_inline void lbc_egress_start(struct lbc_ethernet *e, struct lbc_egress *out,
					     ktime_t time, bool plain)
{
	u32 class, ready = plain ? out->backlogged : out->backlogged & ~out->paused;

	if (!ready)
		return;
	class = plain ? 0 : lbc_scheduler_pick(&out->scheduler, ready);
	out->sending = out->fifos[class].frames.head;
	if (!plain)
		lbc_scheduler_charge(&out->scheduler, class, lbc_stored(out->sending)->size.bytes);
	lbc_egress_send(e, out, time);
}

static __always_inline int lbc_fifo_refusal(const struct lbc_ethernet *e,
					    const struct lbc_fifo *fifo, u32 cells)
{
	struct lbc_pool pool = e->pool;

	pool.alpha = fifo->alpha;
	return lbc_pool_refusal(&pool, fifo->cells, fifo->size, cells);
}

static int lbc_ethernet_refusal(struct lbc_core *core, u32 src, u32 dst, u32 cells)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);

	return lbc_fifo_refusal(e, &e->outputs[dst].fifos[0], cells);
}

static __always_inline int lbc_ethernet_admit(struct lbc_core *core, struct sk_buff *skb,
					      u32 src, u32 dst, struct lbc_size size, bool plain)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_egress *out = &e->outputs[dst];
	struct lbc_ingress *in = &e->inputs[src];
	struct lbc_stored *stored = lbc_stored(skb);
	u32 class = plain ? 0 : lbc_class(skb);
	struct lbc_fifo *fifo = &out->fifos[class];
	bool lossless = !plain && in->accounts[class].lossless;
	int reason = lossless ? lbc_account_refusal(&in->accounts[class], size.cells) :
				lbc_fifo_refusal(e, fifo, size.cells);

	if (unlikely(reason))
		return reason;

	stored->arrived = core->now;
	stored->size = size;
	stored->src = src;
	stored->dst = dst;
	stored->lossless = lossless;
	core->frames++;
	if (!lossless)
		e->pool.cells += size.cells;
	fifo->cells += size.cells;
	lbc_level_raise(&out->level, size.cells);
	lbc_level_raise(&e->pairs[src * core->rows + dst], size.cells);
	if (!plain && e->class_pairs)
		*lbc_class_pair(e, src, dst, class) += size.cells;
	lbc_ingress_add(in, class, size.cells);
	if (lossless && lbc_ingress_review(in, class))
		lbc_ethernet_raise_signal(e, in);

	lbc_queue_push(&fifo->frames, skb);
	out->backlogged |= BIT(class);
	if (!out->sending)
		lbc_egress_start(e, out, core->now, plain);
	return 0;
}

static int lbc_plain_admit(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
			   struct lbc_size size)
{
	return lbc_ethernet_admit(core, skb, src, dst, size, true);
}

static int lbc_classed_admit(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
			     struct lbc_size size)
{
	return lbc_ethernet_admit(core, skb, src, dst, size, false);
}

static u64 lbc_ethernet_backlog(const struct lbc_core *core, u32 dst)
{
	return lbc_ethernet(core)->outputs[dst].level.cells;
}

/* An input takes frames as they come, and copies a flood at no cost in time. */
static ktime_t lbc_ethernet_input_free(const struct lbc_core *core, ktime_t busy, u32 cells)
{
	return core->now;
}

/* The frame on an output's wire ends. Return whether its input resumes a class. */
static __always_inline bool lbc_egress_finish(struct lbc_ethernet *e, struct lbc_egress *out,
					      bool plain)
{
	struct sk_buff *skb = out->sending;
	struct lbc_stored *stored = lbc_stored(skb);
	u32 class = plain ? 0 : lbc_class(skb), cells = stored->size.cells;
	struct lbc_ingress *in = &e->inputs[stored->src];
	struct lbc_fifo *fifo = &out->fifos[class];

	lbc_queue_pop(&fifo->frames);
	if (!fifo->frames.head)
		out->backlogged &= ~BIT(class);
	stored->left = out->event.due;
	if (plain || !stored->lossless)
		e->pool.cells -= cells;
	fifo->cells -= cells;
	out->level.cells -= cells;
	out->cells_out += cells;
	e->pairs[stored->src * e->core.rows + stored->dst].cells -= cells;
	if (!plain && e->class_pairs)
		*lbc_class_pair(e, stored->src, stored->dst, class) -= cells;
	lbc_queue_push(&e->done, skb);
	e->core.done++;

	lbc_agenda_remove(&e->departures, &out->event);
	out->sending = NULL;
	lbc_egress_start(e, out, stored->left, plain);

	lbc_ingress_remove(in, class, cells);
	if (plain || !in->pausing || !lbc_ingress_review(in, class))
		return false;
	lbc_ethernet_raise_signal(e, in);
	return true;
}

static __always_inline int lbc_ethernet_run(struct lbc_core *core, ktime_t until, int effort,
					    bool plain)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_event *event;

	while ((event = lbc_agenda_first(&e->departures)) && event->due <= until) {
		ktime_t due = event->due;

		if (effort <= 0) {
			until = due - 1;
			break;
		}
		if (lbc_egress_finish(e, container_of(event, struct lbc_egress, event), plain))
			until = due;
		effort -= LBC_DEPARTURE_EFFORT;
	}
	core->now = until;
	return effort;
}

static int lbc_plain_run(struct lbc_core *core, ktime_t until, int effort)
{
	return lbc_ethernet_run(core, until, effort, true);
}

static int lbc_classed_run(struct lbc_core *core, ktime_t until, int effort)
{
	return lbc_ethernet_run(core, until, effort, false);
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
		.lossless = stored->lossless,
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

	out->fifos[0].size = output_size;
	out->fifos[0].alpha = e->pool.alpha;
	if (rate == out->wire.rate)
		return;
	lbc_wire_set_rate(&out->wire, rate, core->now);
	if (out->sending) {
		lbc_agenda_remove(&e->departures, &out->event);
		lbc_egress_send(e, out, core->now);
	}
}

static void lbc_ethernet_count(const struct lbc_core *core, u32 port, struct lbc_counters *c)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);

	if (port >= core->rows)
		return;
	c->input_cells += e->inputs[port].level.cells;
	c->input_peak = max_t(u64, c->input_peak, e->inputs[port].level.peak);
	c->output_cells += e->outputs[port].level.cells;
	c->output_peak = max_t(u64, c->output_peak, e->outputs[port].level.peak);
	c->cells_out += e->outputs[port].cells_out;
}

/* As in mode oq, an input's cells in an output's FIFO are shown as a VOQ. */
static void lbc_ethernet_depths(const struct lbc_core *core, struct lbc_snapshot *whole,
				struct lbc_snapshot *ports, u32 count)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);
	u32 v;

	for (v = 0; v < count; v++) {
		whole->cells[LBC_QUEUE_TYPE_VOQ] += e->outputs[v].level.cells;
		ports[v].cells[LBC_QUEUE_TYPE_VOQ] += e->outputs[v].level.cells;
	}
}

static bool lbc_ethernet_queue(const struct lbc_core *core, struct lbc_queue_place *at,
			       bool busy_only, struct lbc_queue_view *view)
{
	const struct lbc_level *pairs = &lbc_ethernet(core)->pairs[at->row * core->rows];

	for (; at->type == LBC_QUEUE_TYPE_VOQ && at->column < core->rows; at->column++) {
		const struct lbc_level *pair = &pairs[at->column];

		if (!(busy_only ? pair->cells : pair->peak))
			continue;
		*view = (struct lbc_queue_view) {
			.input = at->row,
			.output = at->column,
			.depth = pair->cells,
			.peak = pair->peak,
		};
		return true;
	}
	return false;
}

static void lbc_ethernet_destroy(struct lbc_core *core)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	u32 v, class;

	for (v = 0; v < core->rows; v++) {
		lbc_for_each_class(class, e->outputs[v].backlogged)
			kfree_skb_list_reason(e->outputs[v].fifos[class].frames.head,
					      SKB_DROP_REASON_DEV_READY);
		cond_resched();
	}
	kfree_skb_list_reason(e->done.head, SKB_DROP_REASON_DEV_READY);
	kvfree(e->inputs);
	kvfree(e->pairs);
	kvfree(e->class_pairs);
	kvfree(e);
}

#define LBC_ETHERNET_OPS				\
	.refusal	= lbc_ethernet_refusal,		\
	.backlog	= lbc_ethernet_backlog,		\
	.input_free	= lbc_ethernet_input_free,	\
	.next		= lbc_ethernet_next,		\
	.next_out	= lbc_ethernet_next_out,	\
	.collect	= lbc_ethernet_collect,		\
	.configure	= lbc_ethernet_configure,	\
	.configure_port	= lbc_ethernet_configure_port,	\
	.count		= lbc_ethernet_count,		\
	.depths		= lbc_ethernet_depths,		\
	.queue		= lbc_ethernet_queue,		\
	.destroy	= lbc_ethernet_destroy

static const struct lbc_core_ops lbc_plain_ops = {
	LBC_ETHERNET_OPS,
	.admit		= lbc_plain_admit,
	.run		= lbc_plain_run,
};

static const struct lbc_core_ops lbc_classed_ops = {
	LBC_ETHERNET_OPS,
	.admit		= lbc_classed_admit,
	.run		= lbc_classed_run,
};

static void lbc_ethernet_configure_class(struct lbc_core *core, u32 port, u32 class,
					 const struct lbc_class_settings *c)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_egress *out = &e->outputs[port];

	if (c->pfc)
		core->ops = &lbc_classed_ops;
	out->fifos[class].size = c->output_size;
	out->fifos[class].alpha = c->buffer_alpha;
	lbc_scheduler_set_weight(&out->scheduler, class, c->weight);
	if (lbc_ingress_configure(&e->inputs[port], class, c))
		lbc_ethernet_raise_signal(e, &e->inputs[port]);
}

static u32 lbc_ethernet_class_backlog(const struct lbc_core *core, u32 dst, u32 class)
{
	return lbc_ethernet(core)->outputs[dst].fifos[class].cells;
}

static void lbc_ethernet_copy(struct lbc_core *core, u32 src, u32 class, u32 cells)
{
	lbc_account_copy(&lbc_ethernet(core)->inputs[src].accounts[class], cells, core->rows);
}

static u32 lbc_ethernet_signal(struct lbc_core *core)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_ingress *in = list_first_entry(&e->signalling, struct lbc_ingress, signal);

	list_del_init(&in->signal);
	core->signals--;
	return in - e->inputs;
}

static u32 lbc_ethernet_pausing(const struct lbc_core *core, u32 src)
{
	return lbc_ethernet(core)->inputs[src].pausing;
}

static void lbc_ethernet_pause(struct lbc_core *core, u32 dst, u32 classes)
{
	struct lbc_ethernet *e = lbc_ethernet(core);
	struct lbc_egress *out = &e->outputs[dst];

	if (classes)
		core->ops = &lbc_classed_ops;
	out->paused = classes;
	if (!out->sending)
		lbc_egress_start(e, out, core->now, false);
}

static u32 lbc_ethernet_waiting(const struct lbc_core *core, u32 src, u32 dst, u32 class)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);
	struct sk_buff *skb = e->outputs[dst].sending;
	u32 cells = e->class_pairs ? *lbc_class_pair(e, src, dst, class) :
				     e->pairs[src * core->rows + dst].cells;

	if (skb && lbc_class(skb) == class && lbc_stored(skb)->src == src)
		cells -= lbc_stored(skb)->size.cells;
	return cells;
}

static void lbc_ethernet_count_class(const struct lbc_core *core, u32 port, u32 class,
				     struct lbc_class_counters *c)
{
	const struct lbc_ethernet *e = lbc_ethernet(core);
	const struct lbc_level *input = &e->inputs[port].accounts[class].level;

	c->output_cells += e->outputs[port].fifos[class].cells;
	c->input_cells += input->cells;
	c->input_peak = max_t(u64, c->input_peak, input->peak);
}

static const struct lbc_class_ops lbc_ethernet_class_ops = {
	.configure	= lbc_ethernet_configure_class,
	.backlog	= lbc_ethernet_class_backlog,
	.copy		= lbc_ethernet_copy,
	.signal		= lbc_ethernet_signal,
	.pausing	= lbc_ethernet_pausing,
	.pause		= lbc_ethernet_pause,
	.waiting	= lbc_ethernet_waiting,
	.count		= lbc_ethernet_count_class,
};

struct lbc_core *lbc_ethernet_create(const struct lbc_settings *s)
{
	const gfp_t gfp = GFP_KERNEL | __GFP_NOWARN;
	struct lbc_ethernet *e = kvzalloc(struct_size(e, outputs, s->ports), gfp);
	u32 u, pairs = s->ports * s->ports;

	if (!e)
		return NULL;
	e->core.ops = s->classes > 1 ? &lbc_classed_ops : &lbc_plain_ops;
	e->core.class_ops = &lbc_ethernet_class_ops;
	e->core.rows = s->ports;
	e->core.congested = LBC_CONGESTED_CELLS;
	e->core.whole_frames = true;
	e->inputs = kvcalloc(s->ports, sizeof(*e->inputs), gfp);
	e->pairs = kvcalloc(pairs, sizeof(*e->pairs), gfp);
	if (s->classes > 1)
		e->class_pairs = kvcalloc(s->classes * pairs, sizeof(*e->class_pairs), gfp);
	if (!e->inputs || !e->pairs || (s->classes > 1 && !e->class_pairs)) {
		lbc_ethernet_destroy(&e->core);
		return NULL;
	}

	INIT_LIST_HEAD(&e->signalling);
	for (u = 0; u < s->ports; u++)
		INIT_LIST_HEAD(&e->inputs[u].signal);
	return &e->core;
}
