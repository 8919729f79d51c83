// SPDX-License-Identifier: GPL-2.0
/* The switches that exist, and the CPUs that they run on. All is under RTNL. */

#include <linux/rtnetlink.h>

#include "device/registry.h"

/* The generation changes with the list. */
LIST_HEAD(lbc_switches);
u32 lbc_switches_generation = 1;

void lbc_registry_add(struct lbc_switch *sw)
{
	list_add_tail(&sw->list, &lbc_switches);
	lbc_switches_generation++;
}

void lbc_registry_remove(struct lbc_switch *sw)
{
	list_del(&sw->list);
	lbc_switches_generation++;
}

/* Tell the dumps that are under way that the switch has changed. */
void lbc_switch_touch(struct lbc_switch *sw)
{
	static u32 last;

	/* Unique among switches, since a new one may reuse an ifindex. */
	ASSERT_RTNL();
	sw->generation = ++last ?: ++last;
}

static u32 lbc_switches_on(u32 cpu, const struct lbc_switch *except)
{
	const struct lbc_switch *sw;
	u32 n = 0;

	list_for_each_entry(sw, &lbc_switches, list)
		n += sw != except && sw->cpu == cpu;
	return n;
}

/*
 * The CPU for the switch under settings @s, or an error. Left to itself, a
 * switch takes the last of the CPUs that have the fewest, and stays there.
 */
int lbc_switch_pick_cpu(const struct lbc_switch *sw,
			const struct lbc_settings *s,
			struct netlink_ext_ack *extack)
{
	u32 cpu, best = 0, fewest = U32_MAX;

	ASSERT_RTNL();
	if (sw->live && s->cpu == sw->settings.cpu)
		return sw->cpu;

	if (s->cpu != LBC_CPU_AUTO) {
		if (s->cpu < nr_cpu_ids && cpu_online(s->cpu))
			return s->cpu;
		NL_SET_ERR_MSG(extack, "cpu must be the number of an online CPU, or auto");
		return -EINVAL;
	}

	for_each_cpu(cpu, cpu_active_mask) {
		u32 n = lbc_switches_on(cpu, sw);

		if (n <= fewest && lbc_cpu_is_usable(cpu)) {
			fewest = n;
			best = cpu;
		}
	}
	return best;
}
