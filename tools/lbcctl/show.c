// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <stdlib.h>

#include "commands.h"
#include "print.h"
#include "show.h"
#include "text.h"

static const char *value_text(const struct lbc_setting *setting, const void *settings,
			      char text[LBC_SETTING_TEXT_LEN])
{
	lbc_setting_format(setting, lbc_setting_get(setting, settings), text);
	return text;
}

const char *setting_text(const struct switch_info *sw, const char *name,
			 char text[LBC_SETTING_TEXT_LEN])
{
	return value_text(lbc_setting_find(name), &sw->settings, text);
}

const char *port_setting_text(const struct port_info *port, const char *name,
			      char text[LBC_SETTING_TEXT_LEN])
{
	return value_text(lbc_port_setting_find(name), &port->settings, text);
}

/* What is on the port: a netdev by its name, or a trunk's far end. */
const char *port_label(const struct port_info *port, char text[PEER_TEXT_LEN])
{
	return port_is_trunk(port) ? peer_text(&port->peer, text) : port->ifname;
}

static const char *state_text(const struct port_info *port)
{
	if (port_is_trunk(port))
		return "trunk";
	return port->up ? "up" : "down";
}

static struct json_object *value_json(const struct lbc_setting *setting,
				      const void *settings)
{
	u64 value = lbc_setting_get(setting, settings);
	char text[LBC_SETTING_TEXT_LEN];

	if (setting->choices || lbc_setting_word(setting, value))
		return json_text(value_text(setting, settings, text));
	if (setting->kind == LBC_SETTING_CHANCE && value) {
		snprintf(text, sizeof(text), "%.9g", (double)value / LBC_CHANCE_ONE);
		return json_object_new_double_s((double)value / LBC_CHANCE_ONE, text);
	}
	if (setting->kind != LBC_SETTING_RATIO)
		return json_object_new_uint64(value);
	if (value % LBC_ALPHA_ONE)
		return json_object_new_double((double)value / LBC_ALPHA_ONE);
	return json_object_new_uint64(value / LBC_ALPHA_ONE);
}

struct json_object *switch_json(struct json_object *object,
				const struct switch_info *sw)
{
	const struct lbc_setting *setting;

	json_set(object, "name", json_text(sw->name));
	json_set(object, "ifindex", json_object_new_uint64(sw->ifindex));
	for_each_setting_in(setting, lbc_setting_table, sw->reported)
		json_set(object, setting->name, value_json(setting, &sw->settings));
	return object;
}

struct json_object *device_json(struct json_object *object,
				const struct port_info *port)
{
	const struct lbc_setting *setting;
	char mac[MAC_TEXT_LEN], peer[PEER_TEXT_LEN];

	json_set(object, "port", json_object_new_uint64(port->port));
	json_set(object, "ifname", json_text(port->ifname));
	json_set(object, "ifindex", json_object_new_uint64(port->ifindex));
	json_set(object, "address", json_text(text_mac(port->address, mac)));
	json_set(object, "mtu", json_object_new_uint64(port->mtu));
	json_set(object, "up", json_object_new_boolean(port->up));
	if (port->away)
		json_set(object, "netnsid", json_object_new_int(port->netnsid));
	for_each_setting_in(setting, lbc_port_setting_table, port->reported)
		json_set(object, setting->name, value_json(setting, &port->settings));
	json_set(object, "peer", json_text(peer_text(&port->peer, peer)));
	return object;
}

static struct json_object *whole_json(const struct switch_info *sw,
				      const struct port_info *ports, int count)
{
	struct json_object *object = switch_json(must(json_object_new_object()), sw);
	struct json_object *devices = must(json_object_new_array());
	int i;

	for (i = 0; i < count; i++)
		json_append(devices, device_json(must(json_object_new_object()), &ports[i]));
	json_set(object, "devices", devices);
	return object;
}

static void print_whole(const struct switch_info *sw,
			const struct port_info *ports, int count)
{
	char text[LBC_SETTING_TEXT_LEN], mac[MAC_TEXT_LEN], peer[PEER_TEXT_LEN];
	u64 reported = count ? ports->reported : 0;
	const struct lbc_setting *setting;
	struct table table = {};
	int i;

	table_headings(&table, "setting value");
	for_each_setting_in(setting, lbc_setting_table, sw->reported) {
		table_cell(&table, "%s", setting->name);
		table_cell(&table, "%s", value_text(setting, &sw->settings, text));
	}
	table_print(&table);

	putchar('\n');
	table_headings(&table, ">port ifname address >mtu state netnsid");
	for_each_setting_in(setting, lbc_port_setting_table, reported)
		table_heading(&table, setting->name, !setting->choices);
	table_heading(&table, "peer", false);
	for (i = 0; i < count; i++) {
		table_cell(&table, "%u", ports[i].port);
		table_cell(&table, "%s", ports[i].ifname);
		table_cell(&table, "%s", text_mac(ports[i].address, mac));
		table_cell(&table, "%u", ports[i].mtu);
		table_cell(&table, "%s", state_text(&ports[i]));
		if (ports[i].away)
			table_cell(&table, "%d", ports[i].netnsid);
		else
			table_cell(&table, "-");
		for_each_setting_in(setting, lbc_port_setting_table, reported)
			table_cell(&table, "%s", value_text(setting, &ports[i].settings, text));
		table_cell(&table, "%s", peer_text(&ports[i].peer, peer));
	}
	table_print(&table);
}

static int show_one(struct client *client, const struct args *args)
{
	struct port_info *ports;
	struct switch_info sw;
	int count, err;

	err = client_switch(client, args->name, &sw);
	if (err)
		return err;
	count = client_ports(client, args->name, &ports);
	if (count < 0)
		return count;

	if (args->json)
		json_print(whole_json(&sw, ports, count));
	else
		print_whole(&sw, ports, count);
	free(ports);
	return 0;
}

static int list_json(struct client *client, const struct switch_info *switches,
		     int count)
{
	struct json_object *array = must(json_object_new_array());
	struct port_info *ports;
	int i, ret;

	for (i = 0; i < count; i++) {
		ret = client_ports(client, switches[i].name, &ports);
		if (ret == -ENODEV)	/* deleted since it was listed */
			continue;
		if (ret < 0) {
			json_object_put(array);
			return ret;
		}
		json_append(array, whole_json(&switches[i], ports, ret));
		free(ports);
	}
	json_print(array);
	return 0;
}

/* A switch may have gone, or be changing, since it was listed. */
static void add_trunk_count(struct table *table, struct client *client, const char *name)
{
	struct port_info *ports;
	int count = client_ports(client, name, &ports), trunks = 0;

	if (count < 0) {
		table_cell(table, "-");
		return;
	}
	while (count--)
		trunks += port_is_trunk(&ports[count]);
	table_cell(table, "%d", trunks);
	free(ports);
}

static void print_list(struct client *client, const struct switch_info *switches, int count)
{
	static const char *const columns[] = {
		"ports", "rate", "cell", "mode", "central", "ecn", "balance", NULL
	};
	char text[LBC_SETTING_TEXT_LEN];
	const char *const *column;
	struct table table = {};
	int i;

	table_heading(&table, "name", false);
	for (column = columns; *column; column++)
		table_heading(&table, *column, !lbc_setting_find(*column)->choices);
	table_heading(&table, "trunks", true);
	for (i = 0; i < count; i++) {
		table_cell(&table, "%s", switches[i].name);
		for (column = columns; *column; column++)
			table_cell(&table, "%s", setting_text(&switches[i], *column, text));
		add_trunk_count(&table, client, switches[i].name);
	}
	table_print(&table);
}

int cmd_show(struct client *client, const struct args *args)
{
	struct switch_info *switches;
	int count, err = 0;

	if (args->name)
		return show_one(client, args);

	count = client_switches(client, &switches);
	if (count < 0)
		return count;
	if (args->json)
		err = list_json(client, switches, count);
	else
		print_list(client, switches, count);
	free(switches);
	return err;
}
