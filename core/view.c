// SPDX-License-Identifier: GPL-2.0
/*
 * Looking at a fabric's queues and counters, without moving it.
 *
 * Frames on the short cut are in neither. To settle them would change no slot, but
 * it would change when the timer next fires, and so when a host gets a frame. Their
 * cells are placed by arithmetic instead: each stage passes one of them in a slot.
 */

#include "core/view.h"
#include "lbc_fabric.h"

static const struct lbc_express_frame *lbc_express_end(const struct lbc_fabric *f)
{
	return f->express.frames + f->express.len;
}

/* Of the frame's cells, those that have passed a stage which the last does in @slot. */
static u32 lbc_passed(const struct lbc_fabric *f, const struct lbc_express_frame *frame,
		      u64 slot)
{
	return frame->cells - clamp_t(s64, slot - f->slot, 0, frame->cells);
}

static u32 lbc_past_voq(const struct lbc_fabric *f, const struct lbc_express_frame *frame)
{
	return lbc_passed(f, frame, frame->arrived + frame->cells);
}

static u32 lbc_past_vomq(const struct lbc_fabric *f, const struct lbc_express_frame *frame)
{
	return lbc_passed(f, frame, frame->done - 1);
}

static u32 lbc_past_cb(const struct lbc_fabric *f, const struct lbc_express_frame *frame)
{
	return lbc_passed(f, frame, frame->done);
}

/* The central link, r * k + p, that cell @n of the frame takes, counting from 0. */
static u32 lbc_link_of(const struct lbc_fabric *f, const struct lbc_express_frame *frame,
		       u32 n)
{
	u32 k = f->k, i = frame->im, t;

	div_u64_rem(frame->arrived + 1 + n, k * k, &t);
	return (frame->voq->src + t + (f->rules.all_links ? (t + i) / k : 0)) % k * k +
	       (i + t) % k;
}

u64 lbc_view_backlog(const struct lbc_fabric *f, u32 v)
{
	const struct lbc_express_frame *frame;
	u64 cells = lbc_fabric_backlog(f, v);

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++)
		if (frame->voq->dst == v)
			cells += frame->cells - lbc_past_cb(f, frame);
	return cells;
}

void lbc_view_count(const struct lbc_fabric *f, u32 port, struct lbc_counters *c)
{
	const struct lbc_express_frame *frame;
	const struct lbc_output *out;
	const struct lbc_input *in;

	if (port == LBC_NO_PORT) {
		c->vomq_pause_slots += lbc_pause_slots(f, &f->vomq_pause_time);
		c->memory_stalls += f->memory_stalls;
	}
	if (port >= f->k * f->k)
		return;
	in = &f->inputs[port];
	out = &f->outputs[port];

	c->input_cells += in->len;
	c->input_peak = max_t(u64, c->input_peak, in->peak);
	c->hold_slots += in->hold_slots;
	c->cells_out += out->cells_out;
	c->output_cells += lbc_view_backlog(f, port);
	c->cb_pause_slots += lbc_pause_slots(f, &out->pause);
	c->reordered_cells += out->reordered;

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++) {
		if (frame->voq->src == port) {
			c->input_cells += frame->cells - lbc_past_voq(f, frame);
			c->input_peak = max_t(u64, c->input_peak, frame->cells);
		}
		if (frame->voq->dst == port)
			c->cells_out += lbc_past_cb(f, frame);
	}
}

/* Depths */

/* Where the cells of lbc_view_depths() are added up. */
struct lbc_sums {
	struct lbc_snapshot *whole;
	struct lbc_snapshot *ports;
	u32 count;
};

/* Add @cells in a queue that leads to the @n outputs from @v on. */
static void lbc_sums_add(const struct lbc_sums *sums, enum lbc_queue_type type, u32 v,
			 u32 n, u32 cells)
{
	sums->whole->cells[type] += cells;
	for (; n && v < sums->count; n--, v++)
		sums->ports[v].cells[type] += cells;
}

static void lbc_sums_add_clos(const struct lbc_sums *sums, const struct lbc_fabric *f)
{
	u32 k = f->k, u, v, r, j, cells;
	const struct lbc_voq *voq;

	for (u = 0; u < sums->count; u++)
		for (v = 0; f->inputs[u].len && v < sums->count; v++) {
			voq = lbc_fabric_voq(f, u, v);
			if (voq)
				lbc_sums_add(sums, LBC_QUEUE_TYPE_VOQ, v, 1, voq->len);
		}

	for (j = 0; j < k; j++) {
		for (cells = 0, r = 0; r < k * k; r++)
			cells += lbc_fabric_vomq(f, r / k, r % k, j)->len;
		lbc_sums_add(sums, LBC_QUEUE_TYPE_VOMQ, j * k, k, cells);
	}

	for (v = 0; v < sums->count; v++) {
		for (r = 0; r < k; r++)
			lbc_sums_add(sums, LBC_QUEUE_TYPE_CB, v, 1, lbc_fabric_cb(f, r, v)->len);
		lbc_sums_add(sums, LBC_QUEUE_TYPE_RESEQUENCER, v, 1, f->outputs[v].reseq_len);
	}
}

void lbc_view_depths(const struct lbc_fabric *f, struct lbc_snapshot *whole,
		     struct lbc_snapshot *ports, u32 count)
{
	const struct lbc_sums sums = { whole, ports, count };
	const struct lbc_express_frame *frame;
	u32 v;

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++) {
		u32 sent = lbc_past_voq(f, frame), crossed = lbc_past_vomq(f, frame);

		v = frame->voq->dst;
		lbc_sums_add(&sums, LBC_QUEUE_TYPE_VOQ, v, 1, frame->cells - sent);
		lbc_sums_add(&sums, LBC_QUEUE_TYPE_VOMQ, frame->voq->row, f->k, sent - crossed);
		lbc_sums_add(&sums, LBC_QUEUE_TYPE_CB, v, 1, crossed - lbc_past_cb(f, frame));
	}

	if (f->rules.ideal)
		for (v = 0; v < count; v++)
			lbc_sums_add(&sums, LBC_QUEUE_TYPE_VOQ, v, 1, lbc_fabric_backlog(f, v));
	else if (!lbc_fabric_is_empty(f))
		lbc_sums_add_clos(&sums, f);
}

/* Single queues. The short cut takes only ways whose VOMQs and CBs have a peak. */

static void lbc_view_voq(const struct lbc_fabric *f, u32 u, u32 v,
			 struct lbc_queue_view *view)
{
	const struct lbc_voq *voq = lbc_fabric_voq(f, u, v);
	const struct lbc_express_frame *frame;

	if (!voq)
		return;
	view->input = u;
	view->output = v;
	view->depth = voq->len;
	view->peak = voq->peak;
	view->hold_slots = voq->hold_slots;
	view->reordered_cells = voq->reordered;
	view->voq_full = voq->voq_full;
	view->input_full = voq->input_full;

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++) {
		if (frame->voq != voq)
			continue;
		view->depth += frame->cells - lbc_past_voq(f, frame);
		view->peak = max(view->peak, frame->cells);
	}
}

static void lbc_view_buffer(const struct lbc_fabric *f, const struct lbc_buffer *buf,
			    struct lbc_queue_view *view)
{
	view->depth = buf->len;
	view->peak = buf->peak;
	view->paused = buf->pause.queues;
	view->pause_slots = lbc_pause_slots(f, &buf->pause);
}

static void lbc_view_vomq(const struct lbc_fabric *f, u32 link, u32 j,
			  struct lbc_queue_view *view)
{
	const struct lbc_express_frame *frame;
	u32 n;

	view->com = link / f->k;
	view->link = link % f->k;
	view->om = j;
	lbc_view_buffer(f, lbc_fabric_vomq(f, view->com, view->link, j), view);

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++)
		if (frame->voq->om == j)
			for (n = lbc_past_vomq(f, frame); n < lbc_past_voq(f, frame); n++)
				view->depth += lbc_link_of(f, frame, n) == link;
}

static void lbc_view_cb(const struct lbc_fabric *f, u32 v, u32 r,
			struct lbc_queue_view *view)
{
	const struct lbc_express_frame *frame;
	u32 n;

	view->com = r;
	view->output = v;
	lbc_view_buffer(f, lbc_fabric_cb(f, r, v), view);

	for (frame = f->express.frames; frame < lbc_express_end(f); frame++)
		if (frame->voq->dst == v)
			for (n = lbc_past_cb(f, frame); n < lbc_past_vomq(f, frame); n++)
				view->depth += lbc_link_of(f, frame, n) / f->k == r;
}

/* Describe the queue at @at, and return false if the row has ended. */
static bool lbc_view_place(const struct lbc_fabric *f, const struct lbc_queue_place *at,
			   struct lbc_queue_view *view)
{
	*view = (struct lbc_queue_view) {};
	if (at->type == LBC_QUEUE_TYPE_VOQ && at->column < f->k * f->k) {
		lbc_view_voq(f, at->row, at->column, view);
	} else if (at->type == LBC_QUEUE_TYPE_VOMQ && at->column < f->k) {
		lbc_view_vomq(f, at->row, at->column, view);
	} else if (at->type == LBC_QUEUE_TYPE_CB && at->column < f->k) {
		lbc_view_cb(f, at->row, at->column, view);
	} else if (at->type == LBC_QUEUE_TYPE_RESEQUENCER && !at->column) {
		view->output = at->row;
		view->depth = f->outputs[at->row].reseq_len;
		view->peak = f->outputs[at->row].reseq_peak;
	} else {
		return false;
	}
	return true;
}

bool lbc_view_queue(const struct lbc_fabric *f, struct lbc_queue_place *at,
		    bool busy_only, struct lbc_queue_view *view)
{
	for (; lbc_view_place(f, at, view); at->column++)
		if (busy_only ? view->depth : view->peak || view->voq_full || view->input_full)
			return true;
	return false;
}
