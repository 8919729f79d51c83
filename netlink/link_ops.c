// SPDX-License-Identifier: GPL-2.0
/*
 * Switches as links of kind "lbc". Whoever makes or deletes a switch, or replaces
 * a port, does so through this file, which announces it.
 */

#include <linux/rtnetlink.h>

#include "device/params.h"
#include "device/ports.h"
#include "device/switch.h"
#include "device/trunks.h"
#include "lbc_compat.h"
#include "netlink/link_ops.h"
#include "netlink/notify.h"

/* Whether switches may be made: the link ops will clean up after them (RTNL). */
static bool lbc_ready;

static int lbc_switch_make(struct net_device *dev, const struct lbc_settings *s,
			   struct netlink_ext_ack *extack)
{
	int err = lbc_switch_register(dev, s, extack);

	if (!err)
		lbc_notify_switch(netdev_priv(dev), LBC_CMD_SWITCH_NEW_NTF);
	return err;
}

/* Part the switch's trunks, and queue it and its ports for unregistering. */
void lbc_switch_delete(struct net_device *dev, struct list_head *head)
{
	struct lbc_switch *sw = netdev_priv(dev);
	struct lbc_port *port, *next, *peer;

	list_for_each_entry_safe(port, next, &sw->place.trunks, trunk.node) {
		peer = port->trunk.peer;
		lbc_trunk_part(port);
		lbc_notify_port(peer);
	}
	lbc_notify_switch(sw, LBC_CMD_SWITCH_DEL_NTF);
	lbc_switch_unregister(dev, head);
}

/* As lbc_port_reset(). */
int lbc_port_replace(struct lbc_port *port, struct list_head *head)
{
	int err = lbc_port_reset(port, head);

	if (!err)
		lbc_notify_port(port);
	return err;
}

static int LBC_NEWLINK(lbc_newlink)
{
	struct lbc_settings s;

	if (!capable(CAP_NET_ADMIN)) {
		NL_SET_ERR_MSG(extack,
			       "making a switch needs CAP_NET_ADMIN in the initial user namespace");
		return -EPERM;
	}
	lbc_params_settings(&s);
	return lbc_switch_make(dev, &s, extack);
}

static int lbc_validate(struct nlattr *tb[], struct nlattr *data[],
			struct netlink_ext_ack *extack)
{
	if (tb[IFLA_ADDRESS]) {
		NL_SET_ERR_MSG_ATTR(extack, tb[IFLA_ADDRESS],
				    "a switch takes no address");
		return -EINVAL;
	}
	return 0;
}

/*
 * There is no module alias for these ops or for the netlink family. Loading
 * makes a switch, so a request from a container must not be able to cause it.
 */
static struct rtnl_link_ops lbc_link_ops __read_mostly = {
	.kind		= LBC_KIND,
	.priv_size	= sizeof(struct lbc_switch),
	.setup		= lbc_switch_setup,
	.validate	= lbc_validate,
	.newlink	= lbc_newlink,
	.dellink	= lbc_switch_delete,
};

/* As newlink, but with any settings that have passed lbc_settings_check(). */
int lbc_switch_add(struct net *net, const char *name,
		   const struct lbc_settings *s, struct netlink_ext_ack *extack)
{
	struct net_device *dev;
	int err;

	ASSERT_RTNL();
	if (!lbc_ready)
		return -ENODEV;

	dev = alloc_netdev(sizeof(struct lbc_switch), name, NET_NAME_USER,
			   lbc_switch_setup);
	if (!dev)
		return -ENOMEM;
	dev_net_set(dev, net);
	dev->rtnl_link_ops = &lbc_link_ops;

	err = lbc_switch_make(dev, s, extack);
	if (err)
		free_netdev(dev);
	return err;
}

static void lbc_set_ready(bool ready)
{
	rtnl_lock();
	lbc_ready = ready;
	rtnl_unlock();
}

int __init lbc_link_ops_register(void)
{
	int err = rtnl_link_register(&lbc_link_ops);

	if (!err)
		lbc_set_ready(true);
	return err;
}

/* This deletes every switch. */
void lbc_link_ops_unregister(void)
{
	lbc_set_ready(false);
	rtnl_link_unregister(&lbc_link_ops);
}
