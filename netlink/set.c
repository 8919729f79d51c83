// SPDX-License-Identifier: GPL-2.0
/* The netlink commands that make, change and delete. */

#include <linux/rtnetlink.h>

#include "device/change.h"
#include "device/params.h"
#include "device/trunks.h"
#include "netlink/link_ops.h"
#include "netlink/notify.h"
#include "netlink/request.h"
#include "netlink/set.h"

/* Lay the settings of a nest, which has passed its policy, over @s. */
static void lbc_nl_read_table(const struct nlattr *nest,
			      const struct lbc_setting *table, void *s)
{
	const struct lbc_setting *setting;
	const struct nlattr *attr;
	int left;

	nla_for_each_nested(attr, nest, left)
		for (setting = table; setting->name; setting++)
			if (setting->attr == nla_type(attr))
				lbc_setting_put(setting, s, lbc_setting_is_wide(setting) ?
						nla_get_u64(attr) : nla_get_u32(attr));
}

/* @nest, which may be NULL, holds the settings that were asked for. */
static int lbc_nl_refuse(struct genl_info *info, const struct nlattr *nest,
			 const struct lbc_settings_fault *fault)
{
	if (info->extack)
		info->extack->_msg = fault->message;
	if (nest)
		NL_SET_BAD_ATTR(info->extack, nla_find_nested(nest, fault->setting->attr));
	return -EINVAL;
}

/* Lay the request's settings over @s, and check the result. */
static int lbc_nl_read_settings(struct genl_info *info, struct lbc_settings *s)
{
	const struct nlattr *nest = info->attrs[LBC_A_SETTINGS];
	struct lbc_settings_fault fault;

	if (nest)
		lbc_nl_read_table(nest, lbc_setting_table, s);
	return lbc_settings_check(s, &fault) ? 0 : lbc_nl_refuse(info, nest, &fault);
}

int lbc_nl_switch_new_doit(struct sk_buff *skb, struct genl_info *info)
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

static int lbc_nl_set_switch(struct lbc_switch *sw, struct genl_info *info)
{
	struct lbc_settings s = sw->settings;
	int err;

	err = lbc_nl_read_settings(info, &s) ?: lbc_switch_change(sw, &s, info->extack);
	if (err)
		return err;
	rtnl_lock();
	lbc_notify_switch(sw, LBC_CMD_SWITCH_CHANGE_NTF);
	rtnl_unlock();
	return 0;
}

int lbc_nl_switch_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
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
		err = lbc_nl_set_switch(sw, info);
		mutex_unlock(&sw->change_lock);
	}
	dev_put(sw->dev);
	return err;
}

/* Lay the request's settings over @s. Check them for @port, and for its @peer if any. */
static int lbc_nl_read_port_settings(struct genl_info *info, const struct lbc_port *port,
				     const struct lbc_port *peer, struct lbc_port_settings *s)
{
	const struct nlattr *nest = info->attrs[LBC_A_PORT_SETTINGS];
	struct lbc_settings_fault fault;
	struct lbc_port_settings far;

	if (nest)
		lbc_nl_read_table(nest, lbc_port_setting_table, s);
	if (!lbc_port_settings_check(s, &port->sw->settings, &fault))
		return lbc_nl_refuse(info, nest, &fault);
	if (!peer)
		return 0;

	far = lbc_trunk_far_settings(peer, s);
	if (lbc_port_settings_check(&far, &peer->sw->settings, &fault))
		return 0;
	if (fault.setting->attr == LBC_A_PORT_SETTINGS_RATE)
		fault.message = "a trunk's rate must not be above either switch's";
	return lbc_nl_refuse(info, nest, &fault);
}

static int lbc_nl_set_port(struct lbc_port *port, struct genl_info *info)
{
	struct lbc_port *old = port->trunk.peer;
	struct lbc_port *peer = info->attrs[LBC_A_PEER] ? lbc_nl_find_peer(info) : old;
	struct lbc_port_settings s;
	int err;

	if (IS_ERR(peer))
		return PTR_ERR(peer);
	s = peer ? lbc_trunk_inherit(port, peer) : port->settings;
	err = lbc_nl_read_port_settings(info, port, peer, &s);
	if (err)
		return err;

	if (!peer) {
		if (old)
			lbc_trunk_part(port);
		lbc_port_change(port, &s);
	} else if (peer == old) {
		lbc_trunk_change(port, &s);
	} else {
		err = lbc_trunk_join(port, peer, &s, info->extack);
		if (err)
			return err;
	}

	lbc_notify_port(port);
	if (peer || old)
		lbc_notify_port(peer ?: old);
	return 0;
}

/* The switch that a request names. RTNL keeps it, and rtnl_unlock() may wait for a reference. */
static struct lbc_switch *lbc_nl_find_switch_rtnl(struct genl_info *info)
{
	struct lbc_switch *sw = lbc_nl_find_switch(genl_info_net(info), info->attrs, info->extack);

	if (!IS_ERR(sw))
		dev_put(sw->dev);
	return sw;
}

int lbc_nl_port_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
	struct lbc_port *port;
	int err;

	if (!info->attrs[LBC_A_PEER] && GENL_REQ_ATTR_CHECK(info, LBC_A_PORT_SETTINGS)) {
		NL_SET_ERR_MSG(info->extack, "the settings are missing");
		return -EINVAL;
	}
	rtnl_lock();
	sw = lbc_nl_find_switch_rtnl(info);
	port = IS_ERR(sw) ? ERR_CAST(sw) : lbc_nl_find_port(sw, info);
	err = IS_ERR(port) ? PTR_ERR(port) : lbc_nl_set_port(port, info);
	rtnl_unlock();
	return err;
}

static int lbc_nl_set_class(struct lbc_switch *sw, struct genl_info *info)
{
	const struct nlattr *nest = info->attrs[LBC_A_CLASS_SETTINGS];
	struct lbc_class_settings all[LBC_MAX_CLASSES];
	int class = lbc_nl_find_class(sw, info);
	struct lbc_settings_fault fault;

	if (class < 0)
		return class;
	memcpy(all, sw->classes.settings, sizeof(all));
	lbc_nl_read_table(nest, lbc_class_setting_table, &all[class]);
	if (!lbc_class_settings_check(all, class, &sw->settings, &fault))
		return lbc_nl_refuse(info, nest, &fault);

	lbc_class_change(sw, class, &all[class]);
	lbc_notify_class(sw, class);
	return 0;
}

int lbc_nl_class_set_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
	int err;

	if (GENL_REQ_ATTR_CHECK(info, LBC_A_CLASS_SETTINGS)) {
		NL_SET_ERR_MSG(info->extack, "the settings are missing");
		return -EINVAL;
	}
	rtnl_lock();
	sw = lbc_nl_find_switch_rtnl(info);
	err = IS_ERR(sw) ? PTR_ERR(sw) : lbc_nl_set_class(sw, info);
	rtnl_unlock();
	return err;
}

/* Deleting a switch and resetting a port both unregister netdevs. */
int lbc_nl_remove_doit(struct sk_buff *skb, struct genl_info *info)
{
	struct lbc_switch *sw;
	struct lbc_port *port;
	LIST_HEAD(dead);
	int err = 0;

	rtnl_lock();
	sw = lbc_nl_find_switch_rtnl(info);
	if (IS_ERR(sw)) {
		err = PTR_ERR(sw);
	} else if (info->genlhdr->cmd == LBC_CMD_SWITCH_DEL) {
		lbc_switch_delete(sw->dev, &dead);
	} else {
		port = lbc_nl_find_port(sw, info);
		err = IS_ERR(port) ? PTR_ERR(port) : lbc_port_replace(port, &dead);
	}
	unregister_netdevice_many(&dead);
	rtnl_unlock();
	return err;
}
