// SPDX-License-Identifier: GPL-2.0
/* All the counters and queue depths of a switch at once, without moving it. */

#include <linux/export.h>

#include "device/stats.h"
#include "lbc_snapshot.h"

static void lbc_snapshot_classes(const struct lbc_port *port, struct lbc_snapshot *own,
				 struct lbc_snapshot *whole)
{
	u32 class;

	own->class_count = whole->class_count;
	for (class = 0; class < own->class_count; class++) {
		lbc_stats_add_class(port, class, &own->classes[class]);
		lbc_class_counters_add(&whole->classes[class], &own->classes[class]);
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
	struct lbc_lan *lan = READ_ONCE(sw->lan);
	u32 i;

	if (!spin_trylock(&lan->lock))
		return -EBUSY;
	if (lan != READ_ONCE(sw->lan)) {
		spin_unlock(&lan->lock);
		return -EBUSY;
	}
	if (count != sw->settings.ports || count != sw->ports_made) {
		spin_unlock(&lan->lock);
		return -EINVAL;
	}

	memset(whole, 0, sizeof(*whole));
	memset(ports, 0, count * sizeof(*ports));
	whole->class_count = sw->settings.classes;
	for (i = 0; i < count; i++) {
		lbc_stats_add_port(sw->ports[i], &ports[i].counters);
		lbc_snapshot_classes(sw->ports[i], &ports[i], whole);
	}
	sw->core->ops->depths(sw->core, whole, ports, count);

	for (i = 0; i < count; i++)
		lbc_counters_add(&whole->counters, &ports[i].counters);
	lbc_stats_add_switch(sw, &whole->counters);
	spin_unlock(&lan->lock);
	return 0;
}
EXPORT_SYMBOL_GPL(lbc_snapshot_take);
