// SPDX-License-Identifier: GPL-2.0
/* Having the datapath and the core follow the settings of a switch and its ports. */

#include <linux/jhash.h>

#include "datapath/tune.h"

#define LBC_MAX_TSO_CELLS	4096

static u32 lbc_name_hash(const char *name)
{
	return jhash(name, strlen(name), 0);
}

/* Switches with one seed differ by their names, to which the first one's adds nothing. */
static u64 lbc_seed_of(const struct lbc_switch *sw, u32 stream)
{
	u64 name = lbc_name_hash(sw->stem) ^ lbc_name_hash(LBC_KIND "0");

	return (sw->settings.seed << 32 | stream) ^ name << 16;
}

/* Each direction of a cable, and each output's RED, has random numbers of its own. */
static void lbc_seed_port(struct lbc_port *port)
{
	u64 state = lbc_seed_of(port->sw, port->index);
	u32 class;

	port->link.cable.random = lbc_random(&state);
	port->outbound.random = lbc_random(&state);
	port->classes[0].red.state = lbc_random(&state);
	port->trunk.key = lbc_random(&state);
	for (class = 1; class < LBC_MAX_CLASSES; class++)
		port->classes[class].red.state = lbc_random(&state);
}

/* @p are the settings in effect at the port. */
static void lbc_follow_class(struct lbc_port *port, u32 class, const struct lbc_port_settings *p)
{
	struct lbc_port_class *own = &port->classes[class];
	const struct lbc_switch *sw = port->sw;
	struct lbc_core *core = sw->core;
	struct lbc_class_settings c;
	bool pfc;

	c = lbc_class_settings_at_port(&sw->classes.settings[class], p, &sw->settings);
	lbc_red_set(&own->red, c.ecn, c.ecn_max, sw->settings.ecn_percent);
	pfc = c.pfc && lbc_port_has_classes(port);
	own->counters.xoff_cells = pfc ? c.xoff : 0;
	own->counters.xon_cells = pfc ? c.xon : 0;
	own->counters.headroom_cells = pfc ? c.headroom : 0;
	if (lbc_port_has_classes(port))
		core->class_ops->configure(core, port->index, class, &c);
}

static void lbc_follow_port(struct lbc_port *port)
{
	struct lbc_port_settings s = lbc_port_in_effect(port);
	struct lbc_switch *sw = port->sw;
	struct lbc_core *core = sw->core;
	u32 class;

	port->traits = (struct lbc_cable_traits) {
		.delay_ns = s.delay, .jitter_ns = s.jitter, .loss = s.loss,
	};

	/* An output that is cut off only drops its frames, and does so at full rate. */
	if (port->index < core->rows)
		core->ops->configure_port(core, port->index,
					  lbc_port_has_carrier(port) ? s.rate : sw->settings.rate,
					  s.output_size);
	for (class = 0; class < sw->settings.classes; class++)
		lbc_follow_class(port, class, &s);
	lbc_pfc_configure(port);
	lbc_link_configure(port, s.rate);
}

/*
 * A TSO frame is admitted whole, so it must leave room in every queue. It is no
 * frame of the wire, so it can be neither lost, stored nor sprayed as one.
 */
static u32 lbc_tso_room(const struct lbc_port *port)
{
	struct lbc_port_settings own = lbc_port_in_effect(port);
	const struct lbc_settings *s = &port->sw->settings;

	if (own.loss || port->sw->core->whole_frames || port->trunk.peer)
		return 0;
	return min(min(s->voq_size, s->input_size), min(own.output_size, s->buffer_size)) / 2;
}

/* Work out what follows from all the ports together. */
static void lbc_follow_ports(struct lbc_switch *sw)
{
	u32 i, tso_cells = LBC_MAX_TSO_CELLS, to_hosts = U32_MAX, trunks = U32_MAX;

	for (i = 0; i < min_t(u32, sw->settings.ports, sw->ports_made); i++) {
		const struct lbc_port *port = sw->ports[i];
		u32 *least = port->trunk.peer ? &trunks : &to_hosts;

		tso_cells = min(tso_cells, lbc_tso_room(port));
		*least = min(*least, port->traits.delay_ns - port->traits.jitter_ns);
	}
	WRITE_ONCE(sw->tso_cells, tso_cells);
	sw->least_delay_ns = to_hosts;
	sw->least_trunk_delay_ns = trunks;
}

/* And from all the switches together. The first that names a CPU has its way. */
static void lbc_follow_switches(struct lbc_lan *lan)
{
	const struct lbc_switch *sw, *chooser = lbc_lan_owner(lan);

	lan->receivers.may_spread = true;
	lbc_for_each_switch(sw, lan) {
		if (sw->settings.receivers != LBC_RECEIVERS_SPREAD)
			lan->receivers.may_spread = false;
		if (chooser->settings.cpu == LBC_CPU_AUTO && sw->settings.cpu != LBC_CPU_AUTO)
			chooser = sw;
	}
	WRITE_ONCE(lan->waker.cpu, chooser->cpu);
	WRITE_ONCE(lan->waker.pinned, chooser->settings.cpu != LBC_CPU_AUTO);
	lbc_clock_configure(lan);
}

/* Switches have come to the LAN, or gone from it. */
void lbc_tune_lan(struct lbc_lan *lan)
{
	struct lbc_switch *sw;

	if (!lan->count)
		return;
	lbc_follow_switches(lan);
	lan->pfc_changed = true;
	lbc_for_each_switch(sw, lan) {
		lan->overdrawn |= sw->pfc.starved;
		lbc_links_retime(sw);
	}
}

/* Prepare a port that has no netdev yet. lbc_tune_switch() must follow. */
void lbc_tune_new_port(struct lbc_port *port)
{
	lbc_seed_port(port);
	lbc_follow_port(port);
}

/* The port's settings have changed, or whether it has carrier. */
void lbc_tune_port(struct lbc_port *port)
{
	lbc_follow_port(port);
	lbc_follow_ports(port->sw);
	lbc_follow_switches(port->sw->lan);
	lbc_links_retime(port->sw);

	/* Floods go only toward hosts. */
	port->sw->lan->routes.tree_known = false;
}

/* The switch's settings or its core have changed. With @reseed, chance starts again. */
void lbc_tune_switch(struct lbc_switch *sw, bool reseed)
{
	struct lbc_port *port, *peer;
	u32 i;

	lbc_core_configure(sw->core, &sw->settings);
	lbc_classes_configure(&sw->classes, &sw->settings);
	if (reseed)
		sw->balancer.random = lbc_seed_of(sw, LBC_MAX_PORTS);
	for (i = 0; i < sw->ports_made; i++) {
		if (reseed)
			lbc_seed_port(sw->ports[i]);
		lbc_follow_port(sw->ports[i]);
	}
	lbc_follow_ports(sw);
	lbc_follow_switches(sw->lan);
	lbc_links_retime(sw);

	lbc_for_each_trunk(port, sw) {
		peer = port->trunk.peer;
		lbc_clock_skip_idle(peer->sw);
		lbc_follow_port(peer);
		lbc_links_retime(peer->sw);
	}
}
