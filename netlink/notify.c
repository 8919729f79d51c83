// SPDX-License-Identifier: GPL-2.0
/*
 * Netlink notifications of changes to switches, ports and classes, sent under RTNL.
 * They hold no counters, and are open to the switch's whole network namespace.
 */

#include "device/port.h"
#include "device/switch.h"
#include "netlink/family.h"
#include "netlink/notify.h"
#include "netlink/put.h"

static int lbc_notify_put(struct sk_buff *skb, struct lbc_switch *sw, u8 cmd, u32 number)
{
	if (cmd == LBC_CMD_PORT_CHANGE_NTF)
		return lbc_nl_put_port(skb, sw->ports[number]);
	if (cmd == LBC_CMD_CLASS_CHANGE_NTF)
		return lbc_nl_put_class(skb, sw, number);
	return lbc_nl_put_settings(skb, sw);
}

/* Announce the switch, or its port or class of that @number. Listeners learn of a lost message. */
static void lbc_notify(struct lbc_switch *sw, u8 cmd, u32 number)
{
	struct net *net = dev_net(sw->dev);
	struct sk_buff *skb;
	void *header;

	if (!sw->live || !genl_has_listeners(&lbc_family, net, 0))
		return;

	skb = genlmsg_new(GENLMSG_DEFAULT_SIZE, GFP_KERNEL);
	header = skb ? genlmsg_put(skb, 0, 0, &lbc_family, 0, cmd) : NULL;
	if (!header || lbc_nl_put_name(skb, sw) || lbc_notify_put(skb, sw, cmd, number)) {
		nlmsg_free(skb);
		genl_set_err(&lbc_family, net, 0, 0, -ENOBUFS);
		return;
	}
	genlmsg_end(skb, header);
	genlmsg_multicast_netns(&lbc_family, net, skb, 0, 0, GFP_KERNEL);
}

void lbc_notify_switch(struct lbc_switch *sw, u8 cmd)
{
	lbc_notify(sw, cmd, 0);
}

void lbc_notify_port(struct lbc_port *port)
{
	lbc_notify(port->sw, LBC_CMD_PORT_CHANGE_NTF, port->index);
}

void lbc_notify_class(struct lbc_switch *sw, u32 class)
{
	lbc_notify(sw, LBC_CMD_CLASS_CHANGE_NTF, class);
}

static int lbc_netdev_event(struct notifier_block *nb, unsigned long event,
			    void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct lbc_switch *sw = lbc_switch_of(dev);
	struct lbc_port *port = lbc_port_of(dev);

	if (event == NETDEV_CHANGENAME && sw)
		lbc_notify_switch(sw, LBC_CMD_SWITCH_CHANGE_NTF);
	/* Events go on for an unregistered port, whose switch may be freed. */
	if (!port || dev->reg_state != NETREG_REGISTERED || port->dev != dev)
		return NOTIFY_DONE;

	switch (event) {
	case NETDEV_REGISTER:	/* in another namespace */
	case NETDEV_UP:
	case NETDEV_DOWN:
	case NETDEV_CHANGENAME:
	case NETDEV_CHANGEMTU:
	case NETDEV_CHANGEADDR:
		lbc_notify_port(port);
		break;
	}
	return NOTIFY_DONE;
}

struct notifier_block lbc_netdev_notifier = {
	.notifier_call = lbc_netdev_event,
};
