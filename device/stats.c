// SPDX-License-Identifier: GPL-2.0
/*
 * Snapshots of the counters. Frames are counted by the ports and cells by the
 * core, which a change of settings may replace.
 */

#include "device/stats.h"

static void lbc_add_cells(const struct lbc_switch *sw, u32 port, struct lbc_counters *c)
{
	sw->core->ops->count(sw->core, port, c);
}

/* Add what the port has counted, or has yet to. */
void lbc_stats_add_port(struct lbc_port *port, struct lbc_counters *c)
{
	if (test_bit(port->index, port->sw->ports_up))
		lbc_qdisc_count(port);
	lbc_counters_add(c, &port->counters);
	lbc_add_cells(port->sw, port->index, c);
	c->paused_ns += lbc_wait_ns(port);
}

/* Make the sum of the ports' counters the switch's. */
void lbc_stats_add_switch(struct lbc_switch *sw, struct lbc_counters *c)
{
	u64 slot = lbc_slot_at(&sw->core->slots, lbc_clock_present(sw));

	lbc_counters_add(c, &sw->retired);
	lbc_add_cells(sw, LBC_NO_PORT, c);

	/* Counted where they are, so that the sum of a snapshot checks that. */
	c->frames_queued = sw->core->frames + sw->cables.frames;
	/* A frame that is announced late can turn out to precede the present. */
	sw->slots_shown = max(sw->slots_shown, slot);
	c->slots = sw->slots_shown;
	c->timer_fires += atomic64_read(&sw->lan->waker.fires);
}

/* The counters of @port, or with NULL of the whole switch. */
void lbc_stats_read(struct lbc_switch *sw, struct lbc_port *port, struct lbc_counters *c)
{
	u32 i;

	*c = (struct lbc_counters) {};
	if (port) {
		lbc_stats_add_port(port, c);
		lbc_latency_report(&port->latency, c);
		return;
	}
	lbc_clock_skip_idle(sw);
	for (i = 0; i < sw->ports_made; i++)
		lbc_stats_add_port(sw->ports[i], c);
	lbc_stats_add_switch(sw, c);
	lbc_latency_report(&sw->latency, c);
}

/* The same, for a caller without the lock. */
void lbc_stats_get(struct lbc_switch *sw, struct lbc_port *port, struct lbc_counters *c)
{
	lbc_lock(sw);
	lbc_stats_read(sw, port, c);
	lbc_unlock(sw);
}

static void lbc_add_class_cells(const struct lbc_port *port, u32 class,
				struct lbc_class_counters *c)
{
	const struct lbc_core *core = port->sw->core;

	if (lbc_port_has_classes(port))
		core->class_ops->count(core, port->index, class, c);
}

/* Add what a class has counted at the port, or has yet to. */
void lbc_stats_add_class(const struct lbc_port *port, u32 class, struct lbc_class_counters *c)
{
	lbc_class_counters_add(c, &port->classes[class].counters);
	lbc_add_class_cells(port, class, c);
	if (port->pfc.told.classes || port->pfc.obeyed.classes)
		lbc_pfc_count(port, class, lbc_clock_present(port->sw), c);
}

/* The counters of a class at @port, or with NULL at all the switch's ports. */
void lbc_stats_read_class(const struct lbc_switch *sw, const struct lbc_port *port, u32 class,
			  struct lbc_class_counters *c)
{
	u32 i;

	*c = (struct lbc_class_counters) {};
	if (port)
		lbc_stats_add_class(port, class, c);
	for (i = 0; !port && i < sw->ports_made; i++)
		lbc_stats_add_class(sw->ports[i], class, c);
}

/* Keep the counts of an empty core that is about to be replaced. */
void lbc_stats_retire_core(struct lbc_switch *sw)
{
	u32 i, class;

	lbc_assert_locked(sw);
	for (i = 0; i < sw->ports_made; i++) {
		struct lbc_port *port = sw->ports[i];

		lbc_add_cells(sw, i, &port->counters);
		for (class = 0; class < sw->settings.classes; class++)
			lbc_add_class_cells(port, class, &port->classes[class].counters);
	}
	lbc_add_cells(sw, LBC_NO_PORT, &sw->retired);
}
