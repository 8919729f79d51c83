// SPDX-License-Identifier: GPL-2.0
/*
 * Changing the settings of a switch, a port or a class: all that were asked for, or none.
 *
 * Settings that shape the core get a new one. While the old one drains, the
 * links are held, so new frames wait in the rings and the senders' qdiscs.
 */

#include <linux/rtnetlink.h>

#include "datapath/tune.h"
#include "device/change.h"
#include "device/port.h"
#include "device/ports.h"
#include "device/queues.h"
#include "device/registry.h"
#include "device/stats.h"

#define LBC_DRAIN_SECONDS	5

/* Have the links admit no frame, so that the core drains, or let them go on. */
void lbc_switch_hold(struct lbc_switch *sw, bool held)
{
	lbc_lock(sw);
	/* The time spent held is idle time, and not for catching up on. */
	lbc_clock_skip_idle(sw);
	sw->links.held = held;
	lbc_pfc_follow_hold(sw);
	lbc_links_retime(sw);
	lbc_unlock(sw);
	lbc_clock_poke(sw);
}

static bool lbc_has_drained(struct lbc_switch *sw)
{
	bool drained;

	lbc_lock(sw);
	drained = !sw->core->frames;
	lbc_unlock(sw);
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

/* Whether the ports from @from on can go. */
static bool lbc_ports_are_unused(const struct lbc_switch *sw, u32 from,
				 struct netlink_ext_ack *extack)
{
	u32 i;

	for (i = from; i < sw->settings.ports; i++) {
		if (sw->ports[i]->trunk.peer) {
			NL_SET_ERR_MSG(extack,
				       "a port that would go is a trunk: set its peer to none first");
			return false;
		}
		if (lbc_port_is_in_use(sw->ports[i])) {
			NL_SET_ERR_MSG(extack, "a port that would go is in use: detach it first");
			return false;
		}
	}
	return true;
}

/* The classes that keep their settings under @s. */
static u32 lbc_classes_kept(const struct lbc_settings *s)
{
	return s->mode == LBC_MODE_ETHERNET ? s->classes : 0;
}

/* Whether the settings of the ports and the classes fit @s. This needs RTNL. */
static bool lbc_parts_fit(const struct lbc_switch *sw, const struct lbc_settings *s,
			  struct netlink_ext_ack *extack)
{
	struct lbc_settings_fault fault;
	bool fit = true;
	u32 i;

	for (i = 0; fit && i < min(s->ports, sw->settings.ports); i++)
		fit = lbc_port_settings_check(&sw->ports[i]->settings, s, &fault);
	for (i = 0; fit && i < lbc_classes_kept(s); i++)
		fit = lbc_class_settings_check(sw->classes.settings, i, s, &fault);
	if (!fit && extack)
		extack->_msg = fault.message;
	return fit;
}

/* The step that cannot fail. *core, if set, is swapped for the old one. */
static void lbc_commit(struct lbc_switch *sw, const struct lbc_settings *s,
		       u32 cpu, struct lbc_core **core)
{
	bool new_rate = s->rate != sw->settings.rate;
	bool reseed = *core || s->seed != sw->settings.seed;
	u32 i;

	lbc_lock_at_present(sw);
	if (*core) {
		lbc_stats_retire_core(sw);
		lbc_core_succeed(*core, sw->core);
		swap(sw->core, *core);
	}
	lbc_settings_copy(&sw->settings, s);
	sw->cpu = cpu;
	for (i = s->ports; i < sw->ports_made; i++)
		lbc_port_settings_init(&sw->ports[i]->settings);
	lbc_classes_reset(&sw->classes, lbc_classes_kept(s));
	lbc_tune_switch(sw, reseed);
	lbc_switch_touch(sw);
	lbc_unlock(sw);

	for (i = 0; i < sw->ports_made; i++) {
		lbc_lock(sw);
		lbc_fdb_trim(sw->ports[i], s->fdb_size);
		lbc_unlock(sw);
		if (new_rate)
			lbc_port_follow_rate(sw->ports[i]);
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
	if (!lbc_parts_fit(sw, s, extack))
		return -EINVAL;
	if (!lbc_ports_are_unused(sw, s->ports, extack))
		return -EBUSY;
	err = lbc_ports_add(sw, sw->settings.ports, s->ports, extack);
	if (err)
		return err;

	err = lbc_queues_grow(sw, s);
	if (!err) {
		lbc_commit(sw, s, cpu, core);
		lbc_queues_shrink(sw);
	}
	lbc_ports_remove(sw, sw->settings.ports, &removed);
	unregister_netdevice_many(&removed);
	return err;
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
	if (lbc_settings_need_drain(&sw->settings, s)) {
		/* Hold no traffic up for a change that is sure to be refused. */
		rtnl_lock();
		err = lbc_parts_fit(sw, s, extack) ? 0 : -EINVAL;
		rtnl_unlock();
		if (err)
			return err;
		core = lbc_core_create(s);
		if (!core)
			return -ENOMEM;
		lbc_switch_hold(sw, true);
		err = lbc_drain(sw, extack);
	}

	if (!err) {
		rtnl_lock();
		err = lbc_apply(sw, s, &core, extack);
		rtnl_unlock();
	}

	lbc_switch_hold(sw, false);
	lbc_core_destroy(core);
	return err;
}

/**
 * lbc_port_change() - give a port new settings
 * @port: the port, which is no trunk
 * @s: settings that have passed lbc_port_settings_check()
 *
 * Context: RTNL.
 */
void lbc_port_change(struct lbc_port *port, const struct lbc_port_settings *s)
{
	bool new_rate = s->rate != port->settings.rate;
	struct lbc_switch *sw = port->sw;

	lbc_lock_at_present(sw);
	port->settings = *s;
	lbc_tune_port(port);
	lbc_switch_touch(sw);
	lbc_unlock(sw);

	if (new_rate)
		lbc_port_follow_rate(port);
	lbc_port_follow_carrier(port);
	lbc_clock_poke(sw);
}

/**
 * lbc_class_change() - give a class new settings
 * @sw: its switch
 * @class: its number
 * @c: settings that have passed lbc_class_settings_check()
 *
 * Context: RTNL.
 */
void lbc_class_change(struct lbc_switch *sw, u32 class, const struct lbc_class_settings *c)
{
	lbc_lock_at_present(sw);
	sw->classes.settings[class] = *c;
	lbc_tune_switch(sw, false);
	lbc_switch_touch(sw);
	lbc_unlock(sw);
	lbc_clock_poke(sw);
}
