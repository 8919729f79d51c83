// SPDX-License-Identifier: GPL-2.0
/*
 * The generic netlink family: its policies, and the commands that change things.
 *
 * A switch is visible only in its own network namespace. Changes need
 * CAP_NET_ADMIN in the initial user namespace. Any user of that user namespace
 * may read, as they may read a bridge; no user of another may.
 */

#include <linux/nospec.h>
#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "lbc_netlink.h"

/* Filled from lbc_setting_table, whose messages also give the valid ranges. */
static struct nla_policy lbc_settings_policy[LBC_A_SETTINGS_MAX + 1] __ro_after_init;

#define LBC_IFINDEX_POLICY	NLA_POLICY_MIN(NLA_U32, 1)
#define LBC_IFNAME_POLICY	{ .type = NLA_NUL_STRING, .len = IFNAMSIZ - 1 }

static const struct nla_policy lbc_switch_policy[LBC_A_IFNAME + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
};

static const struct nla_policy lbc_new_policy[LBC_A_SETTINGS + 1] = {
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_SETTINGS]	= NLA_POLICY_NESTED(lbc_settings_policy),
};

static const struct nla_policy lbc_set_policy[LBC_A_SETTINGS + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_SETTINGS]	= NLA_POLICY_NESTED(lbc_settings_policy),
};

static const struct nla_policy lbc_port_policy[LBC_A_PORT + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_PORT]		= { .type = NLA_U32 },
};

static const struct nla_policy lbc_queue_policy[LBC_A_BUSY + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_BUSY]		= { .type = NLA_FLAG },
};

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

	if (dev && dev->rtnl_link_ops == &lbc_link_ops) {
		struct lbc_switch *sw = netdev_priv(dev);

		/* Pairs with lbc_switch_register(). */
		if (smp_load_acquire(&sw->live))
			return sw;
	}
	dev_put(dev);
	return NULL;
}

/* The switch that a request names, with a reference to its netdev. */
struct lbc_switch *lbc_nl_find_switch(struct net *net, struct nlattr **attrs,
				      struct netlink_ext_ack *extack)
{
	struct nlattr *name = attrs[LBC_A_IFNAME], *index = attrs[LBC_A_IFINDEX];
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

struct lbc_port *lbc_nl_find_port(struct lbc_switch *sw, struct genl_info *info)
{
	struct lbc_port *port = ERR_PTR(-ERANGE);
	u32 index;

	if (GENL_REQ_ATTR_CHECK(info, LBC_A_PORT)) {
		NL_SET_ERR_MSG(info->extack, "the port's number is missing");
		return ERR_PTR(-EINVAL);
	}
	index = nla_get_u32(info->attrs[LBC_A_PORT]);

	spin_lock_bh(&sw->lock);
	if (index < sw->settings.ports)
		port = sw->ports[array_index_nospec(index, LBC_MAX_PORTS)];
	spin_unlock_bh(&sw->lock);

	if (IS_ERR(port))
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[LBC_A_PORT],
				    "port must be less than the switch's number of ports");
	return port;
}

/* Lay the request's settings over @s, and check the result. */
static int lbc_nl_read_settings(struct genl_info *info, struct lbc_settings *s)
{
	struct nlattr *attrs[LBC_A_SETTINGS_MAX + 1] = {};
	const struct lbc_setting *setting;
	struct lbc_settings_fault fault;
	int err;

	if (info->attrs[LBC_A_SETTINGS]) {
		err = nla_parse_nested(attrs, LBC_A_SETTINGS_MAX,
				       info->attrs[LBC_A_SETTINGS],
				       lbc_settings_policy, info->extack);
		if (err)
			return err;
	}

	for (setting = lbc_setting_table; setting->name; setting++) {
		const struct nlattr *attr = attrs[setting->attr];

		if (attr)
			lbc_setting_put(setting, s, lbc_setting_is_wide(setting) ?
					nla_get_u64(attr) : nla_get_u32(attr));
	}

	if (lbc_settings_check(s, &fault))
		return 0;
	if (info->extack)
		info->extack->_msg = fault.message;
	NL_SET_BAD_ATTR(info->extack, attrs[fault.setting->attr]);
	return -EINVAL;
}

static int lbc_nl_switch_new_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_settings s;
	const char *name;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, LBC_A_IFNAME)) {
		NL_SET_ERR_MSG(info->extack, "the switch's name is missing");
		return -EINVAL;
	}
	name = nla_data(info->attrs[LBC_A_IFNAME]);
	if (!dev_valid_name(name) || strchr(name, '%')) {
		NL_SET_ERR_MSG_ATTR(info->extack, info->attrs[LBC_A_IFNAME],
				    "a name must not be empty, . or .., or hold /, :, % or white space");
		return -EINVAL;
	}

	lbc_params_settings(&s);
	err = lbc_nl_read_settings(info, &s);
	if (err)
		return err;

	rtnl_lock();
	if (netdev_name_in_use(genl_info_net(info), name)) {
		NL_SET_ERR_MSG(info->extack, "a device of that name exists");
		err = -EEXIST;
	} else {
		err = lbc_switch_add(genl_info_net(info), name, &s, info->extack);
	}
	rtnl_unlock();
	return err;
}

static int lbc_nl_switch_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
	struct lbc_settings s;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, LBC_A_SETTINGS)) {
		NL_SET_ERR_MSG(info->extack, "the settings are missing");
		return -EINVAL;
	}
	sw = lbc_nl_find_switch(genl_info_net(info), info->attrs, info->extack);
	if (IS_ERR(sw))
		return PTR_ERR(sw);

	err = mutex_lock_killable(&sw->change_lock);
	if (!err) {
		s = sw->settings;
		err = lbc_nl_read_settings(info, &s) ?:
		      lbc_switch_change(sw, &s, info->extack);
		mutex_unlock(&sw->change_lock);
	}
	dev_put(sw->dev);
	return err;
}

/* Deleting a switch and resetting a port both unregister netdevs. */
static int lbc_nl_remove_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
	struct lbc_port *port;
	LIST_HEAD(dead);
	int err = 0;

	rtnl_lock();
	sw = lbc_nl_find_switch(genl_info_net(info), info->attrs, info->extack);
	if (IS_ERR(sw)) {
		rtnl_unlock();
		return PTR_ERR(sw);
	}
	/* RTNL keeps it, and rtnl_unlock() may wait for this very reference. */
	dev_put(sw->dev);

	if (info->genlhdr->cmd == LBC_CMD_SWITCH_DEL) {
		lbc_switch_unregister(sw->dev, &dead);
	} else {
		port = lbc_nl_find_port(sw, info);
		err = IS_ERR(port) ? PTR_ERR(port) : lbc_port_reset(port, &dead);
	}
	unregister_netdevice_many(&dead);
	rtnl_unlock();
	return err;
}

static const struct genl_ops lbc_ops[] = {
	{
		.cmd	= LBC_CMD_SWITCH_GET,
		.doit	= lbc_nl_get_doit,
		.dumpit	= lbc_nl_switch_dumpit,
		.policy	= lbc_switch_policy,
		.maxattr = ARRAY_SIZE(lbc_switch_policy) - 1,
	}, {
		.cmd	= LBC_CMD_SWITCH_NEW,
		.doit	= lbc_nl_switch_new_doit,
		.flags	= GENL_ADMIN_PERM,
		.policy	= lbc_new_policy,
		.maxattr = ARRAY_SIZE(lbc_new_policy) - 1,
	}, {
		.cmd	= LBC_CMD_SWITCH_SET,
		.doit	= lbc_nl_switch_set_doit,
		.flags	= GENL_ADMIN_PERM,
		.policy	= lbc_set_policy,
		.maxattr = ARRAY_SIZE(lbc_set_policy) - 1,
	}, {
		.cmd	= LBC_CMD_SWITCH_DEL,
		.doit	= lbc_nl_remove_doit,
		.flags	= GENL_ADMIN_PERM,
		.policy	= lbc_switch_policy,
		.maxattr = ARRAY_SIZE(lbc_switch_policy) - 1,
	}, {
		.cmd	= LBC_CMD_STATS_GET,
		.doit	= lbc_nl_get_doit,
		.policy	= lbc_switch_policy,
		.maxattr = ARRAY_SIZE(lbc_switch_policy) - 1,
	}, {
		.cmd	= LBC_CMD_PORT_GET,
		.doit	= lbc_nl_get_doit,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_port_dumpit,
		.policy	= lbc_port_policy,
		.maxattr = ARRAY_SIZE(lbc_port_policy) - 1,
	}, {
		.cmd	= LBC_CMD_PORT_RESET,
		.doit	= lbc_nl_remove_doit,
		.flags	= GENL_ADMIN_PERM,
		.policy	= lbc_port_policy,
		.maxattr = ARRAY_SIZE(lbc_port_policy) - 1,
	}, {
		.cmd	= LBC_CMD_QUEUE_GET,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_queue_dumpit,
		.policy	= lbc_queue_policy,
		.maxattr = ARRAY_SIZE(lbc_queue_policy) - 1,
	}, {
		.cmd	= LBC_CMD_FDB_GET,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_fdb_dumpit,
		.policy	= lbc_switch_policy,
		.maxattr = ARRAY_SIZE(lbc_switch_policy) - 1,
	},
};

static const struct genl_multicast_group lbc_groups[] = {
	{ .name = LBC_MCGRP_MONITOR },
};

struct genl_family lbc_family __ro_after_init = {
	.name		= LBC_FAMILY_NAME,
	.version	= LBC_FAMILY_VERSION,
	.module		= THIS_MODULE,
	.netnsok	= true,
	.parallel_ops	= true,
	.ops		= lbc_ops,
	.n_ops		= ARRAY_SIZE(lbc_ops),
	.mcgrps		= lbc_groups,
	.n_mcgrps	= ARRAY_SIZE(lbc_groups),
};

int __init lbc_netlink_init(void)
{
	const struct lbc_setting *setting;
	int err;

	for (setting = lbc_setting_table; setting->name; setting++)
		lbc_settings_policy[setting->attr].type =
			lbc_setting_is_wide(setting) ? NLA_U64 : NLA_U32;

	err = genl_register_family(&lbc_family);
	if (err)
		return err;
	err = register_netdevice_notifier(&lbc_netdev_notifier);
	if (err)
		genl_unregister_family(&lbc_family);
	return err;
}

void lbc_netlink_exit(void)
{
	unregister_netdevice_notifier(&lbc_netdev_notifier);
	genl_unregister_family(&lbc_family);
}
