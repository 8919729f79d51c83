// SPDX-License-Identifier: GPL-2.0
/*
 * Snapshots of the counters. Frames are counted by the ports and cells by the
 * fabric, which a change of settings may replace.
 */

#include "device/stats.h"

/* Add what the fabric has counted for port @i. */
static void lbc_add_port_cells(const struct lbc_fabric *f, u32 i,
			       struct lbc_counters *c)
{
	const struct lbc_output *out;
	const struct lbc_input *in;

	if (i >= f->k * f->k)
		return;
	in = &f->inputs[i];
	out = &f->outputs[i];

	c->input_cells += in->len;
	c->input_peak = max_t(u64, c->input_peak, in->peak);
	c->hold_slots += in->hold_slots;
	c->cells_out += out->cells_out;
	c->output_cells += lbc_fabric_backlog(f, i);
	c->cb_pause_slots += lbc_pause_slots(f, &out->pause);
	c->reordered_cells += out->reordered;
}

/* Add what the fabric has counted for no port in particular. */
static void lbc_add_fabric(const struct lbc_fabric *f, struct lbc_counters *c)
{
	c->vomq_pause_slots += lbc_pause_slots(f, &f->vomq_pause_time);
	c->memory_stalls += f->memory_stalls;
}

/* Add what the port has counted, or has yet to. */
void lbc_stats_add_port(struct lbc_port *port, struct lbc_counters *c)
{
	if (test_bit(port->index, port->sw->ports_up))
		lbc_qdisc_count(port);
	lbc_counters_add(c, &port->counters);
	lbc_add_port_cells(port->sw->fabric, port->index, c);
	c->paused_ns += lbc_wait_ns(port);
}

void lbc_port_stats(struct lbc_port *port, struct lbc_counters *c)
{
	*c = (struct lbc_counters) {};
	lbc_lock_fabric(port->sw);
	lbc_stats_add_port(port, c);
	lbc_latency_report(&port->latency, c);
	spin_unlock_bh(&port->sw->lock);
}

/* Make the sum of the ports' counters the switch's. */
void lbc_stats_add_switch(const struct lbc_switch *sw, struct lbc_counters *c)
{
	lbc_counters_add(c, &sw->retired);
	lbc_add_fabric(sw->fabric, c);

	/* Counted where they are, so that the sum of a snapshot checks that. */
	c->frames_queued = lbc_fabric_frames(sw->fabric) + sw->cables.frames;
	c->slots = sw->fabric->slot;
	c->slipped_slots = sw->time.slipped;
	c->timer_fires = atomic64_read(&sw->waker.fires);
}

void lbc_switch_stats(struct lbc_switch *sw, struct lbc_counters *c)
{
	u32 i;

	*c = (struct lbc_counters) {};
	lbc_lock_fabric(sw);
	lbc_clock_skip_idle(sw);
	for (i = 0; i < sw->ports_made; i++)
		lbc_stats_add_port(sw->ports[i], c);
	lbc_stats_add_switch(sw, c);
	lbc_latency_report(&sw->latency, c);
	spin_unlock_bh(&sw->lock);
}

/* Keep the counts of an empty fabric that is about to be replaced. */
void lbc_stats_retire_fabric(struct lbc_switch *sw)
{
	u32 i;

	lockdep_assert_held(&sw->lock);
	for (i = 0; i < sw->ports_made; i++)
		lbc_add_port_cells(sw->fabric, i, &sw->ports[i]->counters);
	lbc_add_fabric(sw->fabric, &sw->retired);
}
