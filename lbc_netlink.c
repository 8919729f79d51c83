// SPDX-License-Identifier: GPL-2.0
/*
 * The generic netlink family: its commands, and what each takes.
 *
 * A switch is visible only in its own network namespace. Changes need
 * CAP_NET_ADMIN in the initial user namespace. Any user of that user namespace
 * may read, as they may read a bridge; no user of another may.
 */

#include "lbc_netlink.h"
#include "netlink/family.h"
#include "netlink/get.h"
#include "netlink/notify.h"
#include "netlink/set.h"

/* Filled from the tables of settings, whose messages also give the valid ranges. */
static struct nla_policy lbc_settings_policy[LBC_A_SETTINGS_MAX + 1] __ro_after_init;
static struct nla_policy
lbc_port_settings_policy[LBC_A_PORT_SETTINGS_MAX + 1] __ro_after_init;
static struct nla_policy
lbc_class_settings_policy[LBC_A_CLASS_SETTINGS_MAX + 1] __ro_after_init;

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

static const struct nla_policy lbc_peer_policy[LBC_A_PEER_MAX + 1] = {
	[LBC_A_PEER_IFINDEX]	= LBC_IFINDEX_POLICY,
	[LBC_A_PEER_IFNAME]	= LBC_IFNAME_POLICY,
	[LBC_A_PEER_PORT]	= { .type = NLA_U32 },
};

static const struct nla_policy lbc_port_set_policy[LBC_A_PEER + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_PORT]		= { .type = NLA_U32 },
	[LBC_A_PORT_SETTINGS]	= NLA_POLICY_NESTED(lbc_port_settings_policy),
	[LBC_A_PEER]		= NLA_POLICY_NESTED(lbc_peer_policy),
};

static const struct nla_policy lbc_class_policy[LBC_A_CLASS + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_CLASS]		= { .type = NLA_U32 },
};

static const struct nla_policy lbc_class_set_policy[LBC_A_CLASS_SETTINGS + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_CLASS]		= { .type = NLA_U32 },
	[LBC_A_CLASS_SETTINGS]	= NLA_POLICY_NESTED(lbc_class_settings_policy),
};

static const struct nla_policy lbc_queue_policy[LBC_A_BUSY + 1] = {
	[LBC_A_IFINDEX]		= LBC_IFINDEX_POLICY,
	[LBC_A_IFNAME]		= LBC_IFNAME_POLICY,
	[LBC_A_BUSY]		= { .type = NLA_FLAG },
};

#define LBC_TAKES(attrs) \
	.policy = (attrs), .maxattr = sizeof(attrs) / sizeof(struct nla_policy) - 1

static const struct genl_ops lbc_ops[] = {
	{
		.cmd	= LBC_CMD_SWITCH_GET,
		.doit	= lbc_nl_get_doit,
		.dumpit	= lbc_nl_switch_dumpit,
		LBC_TAKES(lbc_switch_policy),
	}, {
		.cmd	= LBC_CMD_SWITCH_NEW,
		.doit	= lbc_nl_switch_new_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_new_policy),
	}, {
		.cmd	= LBC_CMD_SWITCH_SET,
		.doit	= lbc_nl_switch_set_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_set_policy),
	}, {
		.cmd	= LBC_CMD_SWITCH_DEL,
		.doit	= lbc_nl_remove_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_switch_policy),
	}, {
		.cmd	= LBC_CMD_STATS_GET,
		.doit	= lbc_nl_get_doit,
		LBC_TAKES(lbc_switch_policy),
	}, {
		.cmd	= LBC_CMD_PORT_GET,
		.doit	= lbc_nl_get_doit,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_port_dumpit,
		LBC_TAKES(lbc_port_policy),
	}, {
		.cmd	= LBC_CMD_PORT_RESET,
		.doit	= lbc_nl_remove_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_port_policy),
	}, {
		.cmd	= LBC_CMD_QUEUE_GET,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_queue_dumpit,
		LBC_TAKES(lbc_queue_policy),
	}, {
		.cmd	= LBC_CMD_FDB_GET,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_fdb_dumpit,
		LBC_TAKES(lbc_switch_policy),
	}, {
		.cmd	= LBC_CMD_PORT_SET,
		.doit	= lbc_nl_port_set_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_port_set_policy),
	}, {
		.cmd	= LBC_CMD_CLASS_GET,
		.doit	= lbc_nl_get_doit,
		.start	= lbc_nl_dump_start,
		.dumpit	= lbc_nl_class_dumpit,
		LBC_TAKES(lbc_class_policy),
	}, {
		.cmd	= LBC_CMD_CLASS_SET,
		.doit	= lbc_nl_class_set_doit,
		.flags	= GENL_ADMIN_PERM,
		LBC_TAKES(lbc_class_set_policy),
	},
};

static void __init lbc_policy_fill(struct nla_policy *policy,
				   const struct lbc_setting *setting)
{
	for (; setting->name; setting++)
		policy[setting->attr].type = lbc_setting_is_wide(setting) ? NLA_U64 :
									    NLA_U32;
}

int __init lbc_netlink_init(void)
{
	int err;

	lbc_policy_fill(lbc_settings_policy, lbc_setting_table);
	lbc_policy_fill(lbc_port_settings_policy, lbc_port_setting_table);
	lbc_policy_fill(lbc_class_settings_policy, lbc_class_setting_table);
	lbc_family.ops = lbc_ops;
	lbc_family.n_ops = ARRAY_SIZE(lbc_ops);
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
