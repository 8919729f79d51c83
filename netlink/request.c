// SPDX-License-Identifier: GPL-2.0
/* What a request names, and whether its sender may see that. */

#include <linux/nospec.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "device/switch.h"
#include "netlink/request.h"

int lbc_nl_may_read(struct sk_buff *request, struct netlink_ext_ack *extack)
{
	if (sk_user_ns(NETLINK_CB(request).sk) == &init_user_ns)
		return 0;
	NL_SET_ERR_MSG(extack, "switches cannot be read from inside a user namespace");
	return -EPERM;
}

/* Return the switch with a reference to its netdev, or NULL. */
struct lbc_switch *lbc_nl_hold_switch(struct net *net, int ifindex)
{
	struct net_device *dev = dev_get_by_index(net, ifindex);
	struct lbc_switch *sw = dev ? lbc_switch_of(dev) : NULL;

	/* Pairs with lbc_switch_register(). */
	if (sw && smp_load_acquire(&sw->live))
		return sw;
	dev_put(dev);
	return NULL;
}

static struct lbc_switch *lbc_nl_name_switch(struct net *net, const struct nlattr *name,
					     const struct nlattr *index,
					     struct netlink_ext_ack *extack)
{
	struct net_device *dev;
	struct lbc_switch *sw;
	int ifindex;

	if (!name == !index) {
		NL_SET_ERR_MSG(extack, "name the switch by either ifname or ifindex");
		return ERR_PTR(-EINVAL);
	}

	if (name) {
		rcu_read_lock();
		dev = dev_get_by_name_rcu(net, nla_data(name));
		ifindex = dev ? dev->ifindex : 0;
		rcu_read_unlock();
	} else {
		ifindex = nla_get_u32(index);
	}

	sw = lbc_nl_hold_switch(net, ifindex);
	if (sw)
		return sw;
	NL_SET_ERR_MSG_ATTR(extack, name ?: index,
			    "no such switch in this network namespace");
	return ERR_PTR(-ENODEV);
}

/* The switch that a request names, with a reference to its netdev. */
struct lbc_switch *lbc_nl_find_switch(struct net *net, struct nlattr **attrs,
				      struct netlink_ext_ack *extack)
{
	return lbc_nl_name_switch(net, attrs[LBC_A_IFNAME], attrs[LBC_A_IFINDEX], extack);
}

static struct lbc_port *lbc_nl_number_port(struct lbc_switch *sw, const struct nlattr *number,
					   struct netlink_ext_ack *extack)
{
	struct lbc_port *port = ERR_PTR(-ERANGE);
	u32 index = nla_get_u32(number);

	lbc_lock(sw);
	if (index < sw->settings.ports)
		port = sw->ports[array_index_nospec(index, LBC_MAX_PORTS)];
	lbc_unlock(sw);

	if (IS_ERR(port))
		NL_SET_ERR_MSG_ATTR(extack, number,
				    "port must be less than the switch's number of ports");
	return port;
}

struct lbc_port *lbc_nl_find_port(struct lbc_switch *sw, struct genl_info *info)
{
	if (GENL_REQ_ATTR_CHECK(info, LBC_A_PORT)) {
		NL_SET_ERR_MSG(info->extack, "the port's number is missing");
		return ERR_PTR(-EINVAL);
	}
	return lbc_nl_number_port(sw, info->attrs[LBC_A_PORT], info->extack);
}

/*
 * The port that a request's LBC_A_PEER names, or NULL for none. RTNL keeps it. Like the
 * request's own switch, its switch is in the sender's namespace.
 */
struct lbc_port *lbc_nl_find_peer(struct genl_info *info)
{
	const struct nlattr *nest = info->attrs[LBC_A_PEER];
	const struct nlattr *number = nla_find_nested(nest, LBC_A_PEER_PORT);
	struct lbc_switch *sw;

	ASSERT_RTNL();
	if (!nla_len(nest))
		return NULL;
	if (!number) {
		NL_SET_ERR_MSG_ATTR(info->extack, nest, "the peer's port number is missing");
		return ERR_PTR(-EINVAL);
	}
	sw = lbc_nl_name_switch(genl_info_net(info), nla_find_nested(nest, LBC_A_PEER_IFNAME),
				nla_find_nested(nest, LBC_A_PEER_IFINDEX), info->extack);
	if (IS_ERR(sw))
		return ERR_CAST(sw);
	dev_put(sw->dev);
	return lbc_nl_number_port(sw, number, info->extack);
}

/* The number of the class that a request names, or an error. */
int lbc_nl_find_class(const struct lbc_switch *sw, struct genl_info *info)
{
	u32 class;

	if (GENL_REQ_ATTR_CHECK(info, LBC_A_CLASS)) {
		NL_SET_ERR_MSG(info->extack, "the class's number is missing");
		return -EINVAL;
	}
	class = nla_get_u32(info->attrs[LBC_A_CLASS]);
	if (class < READ_ONCE(sw->settings.classes))
		return array_index_nospec(class, LBC_MAX_CLASSES);

	if (READ_ONCE(sw->settings.mode) == LBC_MODE_ETHERNET)
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[LBC_A_CLASS],
				    "class must be less than the switch's number of classes");
	else
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[LBC_A_CLASS],
				    "only mode ethernet has classes");
	return -ERANGE;
}
