// SPDX-License-Identifier: GPL-2.0
/*
 * Changing the settings of a switch or a port: all that were asked for, or none.
 *
 * Settings that shape the core get a new one. While the old one drains, the
 * links are held, so new frames wait in the rings and the senders' qdiscs.
 */

#include <linux/rtnetlink.h>

#include "datapath/tune.h"
#include "device/change.h"
#include "device/port.h"
#include "device/ports.h"
#include "device/registry.h"
#include "device/stats.h"

#define LBC_DRAIN_SECONDS	5

static void lbc_hold_links(struct lbc_switch *sw, bool held)
{
	spin_lock_bh(&sw->lock);
	/* The time spent held is idle time, and not for catching up on. */
	lbc_clock_skip_idle(sw);
	sw->links.held = held;
	spin_unlock_bh(&sw->lock);
}

static bool lbc_has_drained(struct lbc_switch *sw)
{
	bool drained;

	spin_lock_bh(&sw->lock);
	drained = !sw->core->frames;
	spin_unlock_bh(&sw->lock);
	return drained || !READ_ONCE(sw->live);
}

static int lbc_drain(struct lbc_switch *sw, struct netlink_ext_ack *extack)
{
	long left;

	left = wait_event_killable_timeout(sw->drained, lbc_has_drained(sw),
					   LBC_DRAIN_SECONDS * HZ);
	if (left)
		return left < 0 ? -EINTR : 0;

	NL_SET_ERR_MSG(extack, "the fabric did not drain in " __stringify(LBC_DRAIN_SECONDS)
			       " s: raise the rate first, or stop the traffic");
	return -EBUSY;
}

/* Whether the ports from @from on are all down and beside the switch. */
static bool lbc_ports_are_unused(const struct lbc_switch *sw, u32 from)
{
	u32 i;

	for (i = from; i < sw->settings.ports; i++) {
		struct net_device *dev = sw->ports[i]->dev;

		if (dev && (netif_running(dev) || netdev_has_any_upper_dev(dev) ||
			    !net_eq(dev_net(dev), dev_net(sw->dev))))
			return false;
	}
	return true;
}

static bool lbc_ports_fit(const struct lbc_switch *sw, const struct lbc_settings *s,
			  struct netlink_ext_ack *extack)
{
	struct lbc_settings_fault fault;
	u32 i;

	for (i = 0; i < min(s->ports, sw->settings.ports); i++) {
		if (lbc_port_settings_check(&sw->ports[i]->settings, s, &fault))
			continue;
		if (extack)
			extack->_msg = fault.message;
		return false;
	}
	return true;
}

/* The step that cannot fail. *core, if set, is swapped for the old one. */
static void lbc_commit(struct lbc_switch *sw, const struct lbc_settings *s,
		       u32 cpu, struct lbc_core **core)
{
	bool new_rate = s->rate != sw->settings.rate;
	bool reseed = *core || s->seed != sw->settings.seed;
	u32 i;

	spin_lock_bh(&sw->lock);
	lbc_clock_skip_idle(sw);
	if (*core) {
		lbc_stats_retire_core(sw);
		lbc_core_succeed(*core, sw->core);
		swap(sw->core, *core);
	}
	lbc_settings_copy(&sw->settings, s);
	WRITE_ONCE(sw->waker.cpu, cpu);
	WRITE_ONCE(sw->waker.pinned, s->cpu != LBC_CPU_AUTO);
	for (i = s->ports; i < sw->ports_made; i++)
		lbc_port_settings_init(&sw->ports[i]->settings);
	lbc_tune_switch(sw, reseed);
	lbc_switch_touch(sw);
	spin_unlock_bh(&sw->lock);

	for (i = 0; i < sw->ports_made; i++) {
		spin_lock_bh(&sw->lock);
		lbc_fdb_trim(sw->ports[i], s->fdb_size);
		spin_unlock_bh(&sw->lock);
		if (new_rate && sw->ports[i]->dev)
			lbc_port_fit_bursts(sw->ports[i]->dev,
					    lbc_port_in_effect(sw->ports[i]).rate);
		cond_resched();
	}
}

static int lbc_apply(struct lbc_switch *sw, const struct lbc_settings *s,
		     struct lbc_core **core, struct netlink_ext_ack *extack)
{
	LIST_HEAD(removed);
	int cpu, err;

	if (!sw->live) {
		NL_SET_ERR_MSG(extack, "the switch was deleted");
		return -ENODEV;
	}
	cpu = lbc_switch_pick_cpu(sw, s, extack);
	if (cpu < 0)
		return cpu;
	if (!lbc_ports_are_unused(sw, s->ports)) {
		NL_SET_ERR_MSG(extack, "a port that would go is in use: detach it first");
		return -EBUSY;
	}
	err = lbc_ports_add(sw, sw->settings.ports, s->ports, extack);
	if (err)
		return err;

	lbc_commit(sw, s, cpu, core);
	lbc_ports_remove(sw, s->ports, &removed);
	unregister_netdevice_many(&removed);
	return 0;
}

/**
 * lbc_switch_change() - give a switch new settings
 * @sw: the switch, whose change_lock and a reference the caller holds
 * @s: settings that have passed lbc_settings_check()
 * @extack: for the cause of a failure
 *
 * Return: 0, or an error if nothing has changed.
 */
int lbc_switch_change(struct lbc_switch *sw, const struct lbc_settings *s,
		      struct netlink_ext_ack *extack)
{
	struct lbc_core *core = NULL;
	int err = 0;

	lockdep_assert_held(&sw->change_lock);
	if (!lbc_ports_fit(sw, s, extack))
		return -EINVAL;
	if (lbc_settings_need_drain(&sw->settings, s)) {
		core = lbc_core_create(s);
		if (!core)
			return -ENOMEM;
		lbc_hold_links(sw, true);
		err = lbc_drain(sw, extack);
	}

	if (!err) {
		rtnl_lock();
		err = lbc_apply(sw, s, &core, extack);
		rtnl_unlock();
	}

	lbc_hold_links(sw, false);
	lbc_waker_poke(&sw->waker);
	lbc_core_destroy(core);
	return err;
}

/**
 * lbc_port_change() - give a port new settings
 * @port: the port, whose switch's change_lock and RTNL the caller holds
 * @s: settings that have passed lbc_port_settings_check()
 */
void lbc_port_change(struct lbc_port *port, const struct lbc_port_settings *s)
{
	bool new_rate = s->rate != port->settings.rate;
	struct lbc_switch *sw = port->sw;

	spin_lock_bh(&sw->lock);
	lbc_clock_skip_idle(sw);
	port->settings = *s;
	lbc_tune_port(port);
	lbc_switch_touch(sw);
	spin_unlock_bh(&sw->lock);

	if (new_rate && port->dev)
		lbc_port_fit_bursts(port->dev, lbc_port_in_effect(port).rate);
	lbc_port_follow_carrier(port);
	lbc_waker_poke(&sw->waker);
}
