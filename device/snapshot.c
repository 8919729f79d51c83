// SPDX-License-Identifier: GPL-2.0
/*
 * All the counters and queue depths of a switch at once, without moving it.
 *
 * Netlink settles the fabric before it looks. That changes no slot, but it does
 * change when the timer next fires, and so the nanosecond at which TCP gets a
 * frame. Here the cells on the short cut are placed by arithmetic instead.
 */

#include <linux/export.h>

#include "device/stats.h"
#include "lbc_snapshot.h"

/* Add @cells in a queue for output @v. */
static void lbc_snapshot_add(struct lbc_snapshot *whole, struct lbc_snapshot *ports,
			     enum lbc_queue_type type, u32 v, u32 cells)
{
	whole->cells[type] += cells;
	ports[v].cells[type] += cells;
}

static void lbc_snapshot_add_vomq(const struct lbc_fabric *f, struct lbc_snapshot *whole,
				  struct lbc_snapshot *ports, u32 count, u32 om, u32 cells)
{
	u32 v;

	whole->cells[LBC_QUEUE_TYPE_VOMQ] += cells;
	for (v = om * f->k; v < min(count, (om + 1) * f->k); v++)
		ports[v].cells[LBC_QUEUE_TYPE_VOMQ] += cells;
}

static void lbc_snapshot_queues(const struct lbc_fabric *f, struct lbc_snapshot *whole,
				struct lbc_snapshot *ports, u32 count)
{
	const struct lbc_voq *voq;
	u32 u, v, r, j, cells;

	for (u = 0; u < count; u++)
		for (v = 0; f->inputs[u].len && v < count; v++) {
			voq = lbc_fabric_voq(f, u, v);
			if (voq)
				lbc_snapshot_add(whole, ports, LBC_QUEUE_TYPE_VOQ, v, voq->len);
		}

	for (j = 0; j < f->k; j++) {
		for (cells = 0, r = 0; r < f->k * f->k; r++)
			cells += lbc_fabric_vomq(f, r / f->k, r % f->k, j)->len;
		lbc_snapshot_add_vomq(f, whole, ports, count, j, cells);
	}

	for (v = 0; v < count; v++) {
		for (r = 0; r < f->k; r++)
			lbc_snapshot_add(whole, ports, LBC_QUEUE_TYPE_CB, v,
					 lbc_fabric_cb(f, r, v)->len);
		lbc_snapshot_add(whole, ports, LBC_QUEUE_TYPE_RESEQUENCER, v,
				 f->outputs[v].reseq_len);
	}
}

/* Each stage passes one of the frame's cells in a slot, the last one by @end. */
static u32 lbc_cells_passed(const struct lbc_fabric *f,
			    const struct lbc_express_frame *frame, u64 end)
{
	return frame->cells - clamp_t(s64, end - f->slot, 0, frame->cells);
}

static void lbc_snapshot_express(const struct lbc_fabric *f, struct lbc_snapshot *whole,
				 struct lbc_snapshot *ports, u32 count)
{
	const struct lbc_express_frame *frame;

	for (frame = f->express.frames; frame < f->express.frames + f->express.len; frame++) {
		u32 sent = lbc_cells_passed(f, frame, frame->arrived + frame->cells);
		u32 crossed = lbc_cells_passed(f, frame, frame->done - 1);
		u32 left = lbc_cells_passed(f, frame, frame->done);
		struct lbc_counters *in = &ports[frame->voq->src].counters;
		u32 v = frame->voq->dst;

		lbc_snapshot_add(whole, ports, LBC_QUEUE_TYPE_VOQ, v, frame->cells - sent);
		lbc_snapshot_add_vomq(f, whole, ports, count, frame->voq->om, sent - crossed);
		lbc_snapshot_add(whole, ports, LBC_QUEUE_TYPE_CB, v, crossed - left);

		in->input_cells += frame->cells - sent;
		in->input_peak = max_t(u64, in->input_peak, frame->cells);
		ports[v].counters.output_cells += frame->cells - left;
		ports[v].counters.cells_out += left;
	}
}

/**
 * lbc_snapshot_take() - look at a switch, and change nothing in it
 * @dev: the switch's own netdev, which the caller holds
 * @whole: gets the switch's figures
 * @ports: gets each port's
 * @count: the length of @ports
 *
 * Context: BH or interrupts must be off. It may be an interrupt.
 * Return: 0; -EBUSY if the switch is at work; -EINVAL unless it has @count ports.
 */
int lbc_snapshot_take(struct net_device *dev, struct lbc_snapshot *whole,
		      struct lbc_snapshot *ports, u32 count)
{
	struct lbc_switch *sw = netdev_priv(dev);
	u32 i;

	if (!spin_trylock(&sw->lock))
		return -EBUSY;
	if (count != sw->settings.ports || count != sw->ports_made) {
		spin_unlock(&sw->lock);
		return -EINVAL;
	}

	*whole = (struct lbc_snapshot) {};
	memset(ports, 0, count * sizeof(*ports));
	for (i = 0; i < count; i++)
		lbc_stats_add_port(sw->ports[i], &ports[i].counters);
	lbc_snapshot_express(sw->fabric, whole, ports, count);
	if (!lbc_fabric_is_empty(sw->fabric))
		lbc_snapshot_queues(sw->fabric, whole, ports, count);

	for (i = 0; i < count; i++)
		lbc_counters_add(&whole->counters, &ports[i].counters);
	lbc_stats_add_switch(sw, &whole->counters);
	whole->counters.slots = lbc_clock_slot(sw);
	spin_unlock(&sw->lock);
	return 0;
}
EXPORT_SYMBOL_GPL(lbc_snapshot_take);
