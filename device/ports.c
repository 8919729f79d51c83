// SPDX-License-Identifier: GPL-2.0
/*
 * The birth and death of ports.
 *
 * A port's netdev has no link ops, so it cannot be deleted on its own. When its
 * user is done with it, it is replaced rather than moved back. That is the one
 * way to undo everything that a container may have done to it.
 */

#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>

#include "datapath/tune.h"
#include "device/port.h"
#include "device/ports.h"
#include "device/queues.h"

/* Return false if the name is too long. */
static bool lbc_port_name(const struct lbc_switch *sw, u32 index,
			  char name[IFNAMSIZ])
{
	return snprintf(name, IFNAMSIZ, "%sp%u", sw->stem, index) < IFNAMSIZ;
}

static struct net_device *lbc_port_register(struct lbc_port *port,
					    const char *name)
{
	struct net_device *dev;
	int err;

	dev = alloc_netdev_mqs(sizeof(port), name, NET_NAME_PREDICTABLE, lbc_port_setup,
			       LBC_MAX_CLASSES, 1);
	if (!dev)
		return ERR_PTR(-ENOMEM);
	*lbc_port_priv(dev) = port;
	dev_net_set(dev, dev_net(port->sw->dev));
	/* This counts as a permanent address, which udev leaves alone. */
	eth_hw_addr_set(dev, port->address);
	lbc_port_fit_bursts(dev, lbc_port_in_effect(port).rate);
	netif_carrier_off(dev);

	err = lbc_queues_register(port, dev);
	if (err) {
		free_netdev(dev);
		return ERR_PTR(err);
	}
	return dev;
}

static int lbc_port_make(struct lbc_switch *sw)
{
	struct lbc_port *port = kvzalloc(sizeof(*port), GFP_KERNEL);

	if (!port)
		return -ENOMEM;
	port->sw = sw;
	port->index = sw->ports_made;
	eth_random_addr(port->address);
	INIT_LIST_HEAD(&port->addresses);
	INIT_LIST_HEAD(&port->wait.line);
	lbc_port_settings_init(&port->settings);

	lbc_lock(sw);
	sw->ports[sw->ports_made++] = port;
	lbc_tune_new_port(port);
	lbc_unlock(sw);
	return 0;
}

static int lbc_port_add(struct lbc_switch *sw, u32 index)
{
	struct net_device *dev;
	char name[IFNAMSIZ];

	if (!lbc_port_name(sw, index, name))
		return -ENAMETOOLONG;
	if (index == sw->ports_made && lbc_port_make(sw))
		return -ENOMEM;

	dev = lbc_port_register(sw->ports[index], name);
	if (IS_ERR(dev))
		return PTR_ERR(dev);
	lbc_port_set_dev(sw->ports[index], dev);
	return 0;
}

/* Give the ports from @from up to @to their netdevs: all of them, or none. */
int lbc_ports_add(struct lbc_switch *sw, u32 from, u32 to,
		  struct netlink_ext_ack *extack)
{
	char name[IFNAMSIZ];
	LIST_HEAD(undo);
	int err = 0;
	u32 i;

	ASSERT_RTNL();
	for (i = from; i < to; i++) {
		if (!lbc_port_name(sw, i, name)) {
			NL_SET_ERR_MSG(extack,
				       "name is too long: with p and the port number it must fit 15 bytes");
			return -ENAMETOOLONG;
		}
		if (netdev_name_in_use(dev_net(sw->dev), name)) {
			NL_SET_ERR_MSG(extack, "another device has the name of one of the ports");
			return -EEXIST;
		}
	}

	for (i = from; i < to && !err; i++) {
		err = lbc_port_add(sw, i);
		cond_resched();
	}
	if (err) {
		lbc_ports_remove(sw, from, &undo);
		unregister_netdevice_many(&undo);
	}
	return err;
}

/* Queue the netdevs of the ports from @from on for unregistering. */
void lbc_ports_remove(struct lbc_switch *sw, u32 from, struct list_head *head)
{
	u32 i;

	for (i = from; i < sw->ports_made; i++)
		if (sw->ports[i]->dev)
			unregister_netdevice_queue(sw->ports[i]->dev, head);
}

/**
 * lbc_port_reset() - replace a port's netdev with a new one beside the switch
 * @port: the port
 * @head: gets the old netdev, which the caller must unregister
 *
 * On failure the port keeps the old netdev, unless that had to give up its name
 * first. It then has none until a reset succeeds.
 *
 * Return: 0 or an error.
 */
int lbc_port_reset(struct lbc_port *port, struct list_head *head)
{
	struct net_device *dev, *namesake;
	char name[IFNAMSIZ];

	ASSERT_RTNL();
	if (!lbc_port_name(port->sw, port->index, name))
		return -ENAMETOOLONG;

	namesake = __dev_get_by_name(dev_net(port->sw->dev), name);
	if (namesake && namesake == port->dev)
		unregister_netdevice(namesake);
	else if (namesake)
		strscpy(name, "lbcport%d", sizeof(name));

	dev = lbc_port_register(port, name);
	if (IS_ERR(dev))
		return PTR_ERR(dev);

	if (port->dev) {
		dev_close(port->dev);
		unregister_netdevice_queue(port->dev, head);
	}
	lbc_port_set_dev(port, dev);
	return 0;
}
