// SPDX-License-Identifier: GPL-2.0
/*
 * Cabling two ports together, and parting them.
 *
 * A trunk is one cable, so both its ends always have the same settings for that. Their
 * netdevs stay, for ethtool, but cannot be brought up.
 */

#include <linux/rtnetlink.h>

#include "datapath/tune.h"
#include "device/lan.h"
#include "device/port.h"
#include "device/registry.h"
#include "device/trunks.h"

/* The settings that @port starts a trunk with: its own, and else those of @peer. */
struct lbc_port_settings lbc_trunk_inherit(const struct lbc_port *port,
					   const struct lbc_port *peer)
{
	const struct lbc_port_settings *far = &peer->settings;
	struct lbc_port_settings s = port->settings;

	if (s.rate == LBC_RATE_AUTO)
		s.rate = far->rate;
	if (s.delay == LBC_DELAY_AUTO)
		s.delay = far->delay;
	if (s.jitter == LBC_PORT_AUTO)
		s.jitter = far->jitter;
	if (s.loss == LBC_PORT_AUTO)
		s.loss = far->loss;
	if (s.carrier == LBC_CARRIER_ON)
		s.carrier = far->carrier;
	return s;
}

/* The settings that @peer gets when the other end gets @s. */
struct lbc_port_settings lbc_trunk_far_settings(const struct lbc_port *peer,
						const struct lbc_port_settings *s)
{
	struct lbc_port_settings far = peer->settings;

	far.rate = s->rate;
	far.delay = s->delay;
	far.jitter = s->jitter;
	far.loss = s->loss;
	far.carrier = s->carrier;
	return far;
}

static void lbc_trunk_lock(struct lbc_port *port, struct lbc_port *peer)
	__acquires(&port->sw->lan->lock)
{
	lbc_lock_at_present(port->sw);
	lbc_clock_skip_idle(peer->sw);
}

static void lbc_end_follow(struct lbc_port *port)
{
	lbc_tune_port(port);
	lbc_switch_touch(port->sw);
}

static void lbc_trunk_unlock(struct lbc_port *port, struct lbc_port *peer)
	__releases(&port->sw->lan->lock)
{
	lbc_end_follow(port);
	lbc_end_follow(peer);
	lbc_unlock(port->sw);

	lbc_port_follow_rate(port);
	lbc_port_follow_rate(peer);
	lbc_clock_poke(port->sw);
}

static void lbc_end_set_carrier(struct lbc_port *port, bool on)
{
	__assign_bit(port->index, port->sw->ports_carrier, on);
	if (!on)
		lbc_link_purge(port);
}

static void lbc_trunk_set(struct lbc_port *port, const struct lbc_port_settings *s)
{
	struct lbc_port *peer = port->trunk.peer;

	port->settings = *s;
	peer->settings = lbc_trunk_far_settings(peer, s);
	lbc_end_set_carrier(port, s->carrier == LBC_CARRIER_ON);
	lbc_end_set_carrier(peer, s->carrier == LBC_CARRIER_ON);
}

static int lbc_trunk_check(const struct lbc_port *port, const struct lbc_port *peer,
			   struct netlink_ext_ack *extack)
{
	const struct lbc_lan *a = port->sw->lan, *b = peer->sw->lan;

	if (port->sw == peer->sw) {
		NL_SET_ERR_MSG(extack, "a trunk joins two switches, and these ports are of one");
		return -EINVAL;
	}
	if (port->trunk.peer || peer->trunk.peer) {
		NL_SET_ERR_MSG(extack,
			       "one of the ports is a trunk already: set its peer to none first");
		return -EBUSY;
	}
	if (lbc_port_is_in_use(port) || lbc_port_is_in_use(peer)) {
		NL_SET_ERR_MSG(extack,
			       "one of the ports is in use: detach it, or set it down, first");
		return -EBUSY;
	}
	if (a != b && a->count + b->count > LBC_MAX_SWITCHES) {
		NL_SET_ERR_MSG(extack, "trunks may join at most " __stringify(LBC_MAX_SWITCHES)
				       " switches");
		return -E2BIG;
	}
	return 0;
}

static void lbc_end_plug(struct lbc_port *port, struct lbc_port *peer, bool usable)
{
	port->trunk.peer = peer;
	port->trunk.usable = usable;
	list_add_tail(&port->trunk.node, &port->sw->place.trunks);
}

/**
 * lbc_trunk_join() - make two ports a trunk, which the paths take at once
 * @port: one end
 * @peer: the other
 * @s: the settings for @port, which have passed lbc_port_settings_check() at both ends
 * @extack: for the cause of a failure
 *
 * Return: 0, or an error if nothing has changed.
 */
int lbc_trunk_join(struct lbc_port *port, struct lbc_port *peer,
		   const struct lbc_port_settings *s, struct netlink_ext_ack *extack)
{
	int err;

	err = lbc_trunk_check(port, peer, extack) ?:
	      lbc_balancer_prepare(&port->sw->balancer) ?:
	      lbc_balancer_prepare(&peer->sw->balancer);
	if (err)
		return err;
	if (port->sw->lan != peer->sw->lan)
		lbc_lans_merge(port->sw->lan, peer->sw->lan);

	lbc_trunk_lock(port, peer);
	lbc_end_plug(port, peer, s->carrier == LBC_CARRIER_ON);
	lbc_end_plug(peer, port, s->carrier == LBC_CARRIER_ON);
	lbc_trunk_set(port, s);
	lbc_routes_gain(port);
	lbc_trunk_unlock(port, peer);
	return 0;
}

/* Give one end of a trunk the settings @s, which have passed the check at both. */
void lbc_trunk_change(struct lbc_port *port, const struct lbc_port_settings *s)
{
	lbc_trunk_lock(port, port->trunk.peer);
	lbc_routes_follow_carrier(port, s->carrier == LBC_CARRIER_ON);
	lbc_trunk_set(port, s);
	lbc_trunk_unlock(port, port->trunk.peer);
}

static void lbc_end_unplug(struct lbc_port *port)
{
	port->trunk.peer = NULL;
	list_del(&port->trunk.node);
	if (port->sw->place.parent == port)
		port->sw->place.parent = NULL;
}

/* The frames on the cable are lost, and the paths leave it at once. */
void lbc_trunk_part(struct lbc_port *port)
{
	struct lbc_port *peer = port->trunk.peer;

	lbc_trunk_lock(port, peer);
	lbc_end_set_carrier(port, false);
	lbc_end_set_carrier(peer, false);
	lbc_end_unplug(port);
	lbc_end_unplug(peer);
	lbc_routes_forget(&port->sw->lan->routes);
	lbc_trunk_unlock(port, peer);

	lbc_lan_split(port->sw, peer->sw);
}
