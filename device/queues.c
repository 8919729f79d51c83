// SPDX-License-Identifier: GPL-2.0
/*
 * A port's transmit queues: one for each of its switch's classes.
 *
 * The stack takes a netdev for a multiqueue one by num_tx_queues, not by the queues in use,
 * and then gives it mq for a root qdisc. A port with one class must be the plain NIC that it
 * is in the other modes, yet gain classes while a container has it. So all the queues are
 * allocated, and those beyond the first are hidden from the stack while there is one class.
 * Hidden queues have the noop qdisc, as unused ones do.
 */

#include <linux/rtnetlink.h>
#include <net/sch_generic.h>

#include "device/queues.h"
#include "lbc_compat.h"

/* Register a netdev that was allocated with %LBC_MAX_CLASSES queues. */
int lbc_queues_register(struct lbc_port *port, struct net_device *dev)
{
	u32 count = port->sw->settings.classes;
	int err = count > 1 ? lbc_nic_add_rings(port) : 0;

	err = err ?: netif_set_real_num_tx_queues(dev, count) ?: register_netdevice(dev);
	if (!err && count == 1)
		dev->num_tx_queues = 1;
	return err;
}

/* Leave an inactive netdev with no qdisc, so that it gets the default for its queues. */
static void lbc_queues_drop_qdiscs(struct net_device *dev)
{
	struct Qdisc *root = rtnl_dereference(dev->qdisc);
	u32 i;

	for (i = 0; i < dev->num_tx_queues; i++)
		qdisc_put(dev_graft_qdisc(netdev_get_tx_queue(dev, i), NULL));
	rcu_assign_pointer(dev->qdisc, &noop_qdisc);
	qdisc_put(root);
}

/* Going to fewer queues cannot fail. */
static int lbc_queues_set(struct net_device *dev, u32 count)
{
	u32 i, old = dev->real_num_tx_queues;
	bool up = dev->flags & IFF_UP, new_root = old == 1 || count == 1;
	int err;

	if (new_root) {
		if (up)
			lbc_dev_deactivate(dev);
		lbc_queues_drop_qdiscs(dev);
		dev->num_tx_queues = LBC_MAX_CLASSES;
	}

	err = netif_set_real_num_tx_queues(dev, count);
	for (i = old; up && i < dev->real_num_tx_queues; i++)
		netif_tx_start_queue(netdev_get_tx_queue(dev, i));

	if (dev->real_num_tx_queues == 1)
		dev->num_tx_queues = 1;
	if (new_root && up)
		dev_activate(dev);
	return err;
}

/* Take the queues that the switch has no classes for from its ports, and drop their frames. */
void lbc_queues_shrink(struct lbc_switch *sw)
{
	u32 i, count = sw->settings.classes;

	for (i = 0; i < sw->ports_made; i++) {
		struct lbc_port *port = sw->ports[i];

		if (!port->dev || port->dev->real_num_tx_queues <= count)
			continue;
		lbc_queues_set(port->dev, count);
		lbc_lock(sw);
		lbc_nic_purge(port, count, LBC_A_DROPS_PORT_DOWN);
		lbc_unlock(sw);
		cond_resched();
	}
}

/* Give the ports the queues that the settings @s will need: all of them, or none. */
int lbc_queues_grow(struct lbc_switch *sw, const struct lbc_settings *s)
{
	int err = 0;
	u32 i;

	if (s->classes <= sw->settings.classes)
		return 0;
	for (i = 0; i < s->ports && !err; i++)
		err = lbc_nic_add_rings(sw->ports[i]);
	for (i = 0; i < s->ports && !err; i++) {
		if (sw->ports[i]->dev)
			err = lbc_queues_set(sw->ports[i]->dev, s->classes);
		cond_resched();
	}
	if (err)
		lbc_queues_shrink(sw);
	return err;
}
