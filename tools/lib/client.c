// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <linux/genetlink.h>
#include <linux/kernel.h>
#include <string.h>

#include "client.h"
#include "diagnose.h"
#include "fail.h"

#define OLDER	"the loaded lbc module is older than this program, and has no "
#define RELOAD	"; to load the installed one, which deletes all switches: rmmod lbc; modprobe lbc"

struct family {
	u16 id;
	u32 monitor_group;
};

static void decode_group(const struct nlattr *group, struct family *family)
{
	char name[GENL_NAMSIZ] = "";
	const struct nlattr *attr;
	u32 id = 0;

	nl_for_each_nested(attr, group) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GRP_NAME)
			nl_string(attr, name, sizeof(name));
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GRP_ID)
			id = nl_uint(attr);
	}
	if (!strcmp(name, LBC_MCGRP_MONITOR))
		family->monitor_group = id;
}

static bool decode_family(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *attr, *group;
	struct family *family = item;

	nl_for_each(attr, message, GENL_HDRLEN) {
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			nl_bytes(attr, &family->id, sizeof(family->id));
		if (mnl_attr_get_type(attr) == CTRL_ATTR_MCAST_GROUPS)
			nl_for_each_nested(group, attr)
				decode_group(group, family);
	}
	return family->id;
}

static struct nlmsghdr *start_generic(struct nl *nl, u16 family, u8 cmd)
{
	struct nlmsghdr *request = nl_start(nl, family);
	struct genlmsghdr *header;

	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->cmd = cmd;
	header->version = LBC_FAMILY_VERSION;
	return request;
}

int client_open(struct client *client)
{
	struct nlmsghdr *request;
	struct family family;
	int err;

	err = nl_open(&client->nl, NETLINK_GENERIC);
	if (err)
		return err;

	request = start_generic(&client->nl, GENL_ID_CTRL, CTRL_CMD_GETFAMILY);
	mnl_attr_put_strz(request, CTRL_ATTR_FAMILY_NAME, LBC_FAMILY_NAME);
	err = nl_get(&client->nl, decode_family, &family, sizeof(family));
	if (err) {
		client_close(client);
		return err == -ENOENT ? diagnose_no_module(-ENOMODULE) : err;
	}
	client->family = family.id;
	client->monitor_group = family.monitor_group;
	return 0;
}

void client_close(struct client *client)
{
	nl_close(&client->nl);
}

/* Receive the switches' notifications, and those of families coming and going. */
int client_subscribe(struct client *client)
{
	u32 groups[] = { client->monitor_group, GENL_ID_CTRL };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(groups); i++)
		if (mnl_socket_setsockopt(client->nl.socket, NETLINK_ADD_MEMBERSHIP,
					  &groups[i], sizeof(groups[i])))
			return diagnose_rights(fail_errno("cannot listen for changes"));
	return 0;
}

static struct nlmsghdr *start(struct client *client, u8 cmd, const char *name)
{
	struct nlmsghdr *request;

	request = start_generic(&client->nl, client->family, cmd);
	if (name)
		mnl_attr_put_strz(request, LBC_A_IFNAME, name);
	return request;
}

/* Add what the kernel's static messages cannot say. */
static int explain(int ret, const char *name)
{
	if (ret == -ENODEV)
		return fail(ret,
			    "no switch '%s' in this network namespace; 'lbcctl show' lists them",
			    name);
	if (ret == -ENOENT)
		return fail(-ENOMODULE, "the lbc module has been unloaded");
	return diagnose_rights(ret);
}

static int explain_port(struct client *client, int err, const char *name,
			u32 port)
{
	struct switch_info sw;

	if (err && err != -EPERM && !client_switch(client, name, &sw) &&
	    port >= sw.settings.ports)
		return fail(-ERANGE, "port must be 0 to %llu on %s, not %u",
			    sw.settings.ports - 1, name, port);
	return explain(err, name);
}

/* Whether the kernel has just answered with the range or the choices of @setting. */
static bool was_out_of_range(const struct lbc_setting *setting)
{
	char start[64];
	int length = snprintf(start, sizeof(start), "%s must be ", setting->name);

	return !strncmp(failure(), start, length) &&
	       (setting->choices || isdigit((u8)failure()[length]));
}

/* Whether the kernel has just refused an attribute that it does not know. */
static bool was_unknown(void)
{
	return !strcmp(failure(), "Unknown attribute type");
}

/*
 * Name the setting that an older module has just refused, for want of it or of
 * its value. Attributes are numbered as they were added, so a module that lacks
 * any of those given lacks the last.
 */
static int explain_older(int err, const struct changes *changes)
{
	const struct lbc_setting *setting, *last = NULL;
	char text[LBC_SETTING_TEXT_LEN];

	for_each_change(setting, changes) {
		last = setting;
		if (!was_out_of_range(setting))
			continue;
		lbc_setting_format(setting, changes->values[setting->attr], text);
		return fail(err, OLDER "%s %s (%s)" RELOAD, setting->name, text, failure());
	}
	if (last && was_unknown())
		return fail(err, OLDER "setting %s" RELOAD, last->name);
	return err;
}

/* Turn what was written in bytes into cells: of @cell bytes, unless that changes too. */
int changes_round(struct changes *changes, u64 cell)
{
	const struct lbc_setting *setting = lbc_setting_find("cell");
	char text[LBC_SETTING_TEXT_LEN];

	if (changes->table == lbc_setting_table && changes->given & setting_bit(setting))
		cell = changes->values[setting->attr];
	for_each_change(setting, changes) {
		if (lbc_setting_round(setting, cell, &changes->values[setting->attr]))
			continue;
		lbc_setting_format(setting, changes->values[setting->attr], text);
		return fail(-EINVAL, "%s, not %s in cells of %llu bytes", setting->valid, text,
			    cell);
	}
	return 0;
}

/* Finish @request with @changes, in a nest of type @attr, and send it. */
static int send_settings(struct client *client, struct nlmsghdr *request, u16 attr,
			 const struct changes *changes)
{
	const struct lbc_setting *setting;
	struct nlattr *nest;

	if (!changes->given)
		return nl_do(&client->nl);

	nest = mnl_attr_nest_start(request, attr);
	for_each_change(setting, changes) {
		u64 value = changes->values[setting->attr];

		if (lbc_setting_is_wide(setting))
			mnl_attr_put_u64(request, setting->attr, value);
		else
			mnl_attr_put_u32(request, setting->attr, value);
	}
	mnl_attr_nest_end(request, nest);
	return nl_do(&client->nl);
}

static int send_changes(struct client *client, struct nlmsghdr *request, u16 attr,
			const struct changes *changes)
{
	int err = send_settings(client, request, attr, changes);

	return err == -EINVAL ? explain_older(err, changes) : err;
}

/* @cmd is LBC_CMD_SWITCH_NEW, _SET or _DEL. */
int client_change(struct client *client, u8 cmd, const char *name,
		  const struct changes *changes)
{
	struct nlmsghdr *request = start(client, cmd, name);

	return explain(send_changes(client, request, LBC_A_SETTINGS, changes), name);
}

int client_change_port(struct client *client, const char *name, u32 port,
		       const struct changes *changes)
{
	struct nlmsghdr *request = start(client, LBC_CMD_PORT_SET, name);
	int err;

	mnl_attr_put_u32(request, LBC_A_PORT, port);
	err = send_changes(client, request, LBC_A_PORT_SETTINGS, changes);
	if (err == -EOPNOTSUPP)
		return fail(err, OLDER "settings of a port" RELOAD);
	return explain_port(client, err, name, port);
}

/*
 * Make @port one end of a trunk to @peer, or part it if that has no name, and
 * make @changes to the port. All happens or nothing.
 */
int client_change_peer(struct client *client, const char *name, u32 port,
		       const struct peer *peer, const struct changes *changes)
{
	struct nlmsghdr *request = start(client, LBC_CMD_PORT_SET, name);
	struct switch_info sw;
	struct nlattr *nest;
	int err;

	mnl_attr_put_u32(request, LBC_A_PORT, port);
	nest = mnl_attr_nest_start(request, LBC_A_PEER);
	if (*peer->name) {
		mnl_attr_put_strz(request, LBC_A_PEER_IFNAME, peer->name);
		mnl_attr_put_u32(request, LBC_A_PEER_PORT, peer->port);
	}
	mnl_attr_nest_end(request, nest);

	err = send_settings(client, request, LBC_A_PORT_SETTINGS, changes);
	if (err == -EOPNOTSUPP || (err == -EINVAL && was_unknown()))
		return fail(err, OLDER "trunks" RELOAD);
	if (!err || err == -EPERM || !*peer->name)
		return explain_port(client, err, name, port);

	/* If this end exists, the other may be what is missing. */
	if (!client_switch(client, name, &sw) && port < sw.settings.ports)
		return explain_port(client, err, peer->name, peer->port);
	return explain_port(client, err, name, port);
}

int client_change_class(struct client *client, const char *name, u32 class,
			const struct changes *changes)
{
	struct nlmsghdr *request = start(client, LBC_CMD_CLASS_SET, name);
	struct switch_info sw;
	int err;

	mnl_attr_put_u32(request, LBC_A_CLASS, class);
	err = send_changes(client, request, LBC_A_CLASS_SETTINGS, changes);
	if (!err || err == -EPERM || client_switch(client, name, &sw))
		return explain(err, name);

	if (!(sw.reported & 1ULL << LBC_A_SETTINGS_CLASSES))
		return fail(err, OLDER "classes" RELOAD);
	if (sw.settings.mode != LBC_MODE_ETHERNET)
		return fail(err, "only mode ethernet has classes; first 'lbcctl set %s mode ethernet'",
			    name);
	if (class >= sw.settings.classes)
		return fail(-ERANGE, "%s has classes %llu; first 'lbcctl set %s classes %u'",
			    name, sw.settings.classes, name, class + 1);
	return err;
}

int client_reset_port(struct client *client, const char *name, u32 port)
{
	mnl_attr_put_u32(start(client, LBC_CMD_PORT_RESET, name), LBC_A_PORT, port);
	return explain_port(client, nl_do(&client->nl), name, port);
}

int client_switch(struct client *client, const char *name,
		  struct switch_info *sw)
{
	start(client, LBC_CMD_SWITCH_GET, name);
	return explain(nl_get(&client->nl, decode_switch, sw, sizeof(*sw)), name);
}

int client_stats(struct client *client, const char *name,
		 struct lbc_counters *counters)
{
	start(client, LBC_CMD_STATS_GET, name);
	return explain(nl_get(&client->nl, decode_stats, counters,
			      sizeof(*counters)), name);
}

/* As client_stats(), with the classes' counters too. */
int client_totals(struct client *client, const char *name, struct totals *totals)
{
	start(client, LBC_CMD_STATS_GET, name);
	return explain(nl_get(&client->nl, decode_totals, totals, sizeof(*totals)), name);
}

int client_port(struct client *client, const char *name, u32 number,
		struct port_info *port)
{
	int err;

	mnl_attr_put_u32(start(client, LBC_CMD_PORT_GET, name), LBC_A_PORT, number);
	err = nl_get(&client->nl, decode_port, port, sizeof(*port));
	return explain_port(client, err, name, number);
}

int client_switches(struct client *client, struct switch_info **switches)
{
	start(client, LBC_CMD_SWITCH_GET, NULL);
	return explain(nl_dump(&client->nl, decode_switch, (void **)switches,
			       sizeof(**switches)), "");
}

int client_ports(struct client *client, const char *name,
		 struct port_info **ports)
{
	start(client, LBC_CMD_PORT_GET, name);
	return explain(nl_dump(&client->nl, decode_port, (void **)ports,
			       sizeof(**ports)), name);
}

int client_classes(struct client *client, const char *name, struct class_info **classes)
{
	start(client, LBC_CMD_CLASS_GET, name);
	return explain(nl_dump(&client->nl, decode_class, (void **)classes,
			       sizeof(**classes)), name);
}

int client_queues(struct client *client, const char *name, bool busy,
		  struct queue_info **queues)
{
	struct nlmsghdr *request = start(client, LBC_CMD_QUEUE_GET, name);

	if (busy)
		mnl_attr_put(request, LBC_A_BUSY, 0, "");
	return explain(nl_dump(&client->nl, decode_queue, (void **)queues,
			       sizeof(**queues)), name);
}

int client_fdb(struct client *client, const char *name,
	       struct fdb_info **entries)
{
	start(client, LBC_CMD_FDB_GET, name);
	return explain(nl_dump(&client->nl, decode_fdb, (void **)entries,
			       sizeof(**entries)), name);
}
