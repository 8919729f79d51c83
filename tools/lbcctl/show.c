// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <stdlib.h>

#include "classes.h"
#include "commands.h"
#include "describe.h"
#include "print.h"
#include "text.h"

/* A switch with its ports, and in mode ethernet its classes. */
struct whole {
	const struct switch_info *sw;
	struct port_info *ports;
	struct class_info *classes;
	int port_count;
	int class_count;
};

static void whole_free(struct whole *whole)
{
	free(whole->ports);
	free(whole->classes);
}

/* A failure leaves nothing to free. */
static int whole_read(struct client *client, const struct switch_info *sw, struct whole *whole)
{
	*whole = (struct whole){ .sw = sw };
	whole->port_count = client_ports(client, sw->name, &whole->ports);
	if (whole->port_count < 0)
		return whole->port_count;
	if (sw->settings.mode != LBC_MODE_ETHERNET)
		return 0;
	whole->class_count = client_classes(client, sw->name, &whole->classes);
	if (whole->class_count == -EOPNOTSUPP)	/* an older module */
		whole->class_count = 0;
	if (whole->class_count >= 0)
		return 0;
	free(whole->ports);
	return whole->class_count;
}

static struct json_object *whole_json(const struct whole *whole)
{
	struct json_object *object = switch_json(must(json_object_new_object()), whole->sw);
	struct json_object *devices = must(json_object_new_array());
	struct json_object *classes = must(json_object_new_array());
	int i;

	for (i = 0; i < whole->port_count; i++)
		json_append(devices, device_json(must(json_object_new_object()), &whole->ports[i]));
	json_set(object, "devices", devices);
	for (i = 0; i < whole->class_count; i++)
		json_append(classes,
			    class_json(must(json_object_new_object()), &whole->classes[i]));
	json_set(object, "class_settings", classes);
	return object;
}

static void print_settings(const struct switch_info *sw)
{
	const struct lbc_setting *setting;
	char text[LBC_SETTING_TEXT_LEN];
	struct table table = {};

	table_headings(&table, "setting value");
	for_each_setting_in(setting, lbc_setting_table, sw->reported) {
		table_cell(&table, "%s", setting->name);
		table_cell(&table, "%s", value_text(setting, &sw->settings, text));
	}
	table_print(&table);
}

static void print_classes(const struct class_info *classes, int count)
{
	const struct lbc_setting *setting;
	char text[LBC_SETTING_TEXT_LEN];
	struct table table = {};
	int i;

	putchar('\n');
	table_heading(&table, "class", true);
	for_each_setting_in(setting, lbc_class_setting_table, classes->reported)
		table_heading(&table, setting->name,
			      !setting->choices && setting->kind != LBC_SETTING_SET);
	for (i = 0; i < count; i++) {
		table_cell(&table, "%u", classes[i].class);
		for_each_setting_in(setting, lbc_class_setting_table, classes->reported)
			table_cell(&table, "%s", value_text(setting, &classes[i].settings, text));
	}
	table_print(&table);
}

static const char *state_text(const struct port_info *port)
{
	if (port_is_trunk(port))
		return "trunk";
	return port->up ? "up" : "down";
}

static void print_ports(const struct port_info *ports, int count)
{
	char text[LBC_SETTING_TEXT_LEN], mac[MAC_TEXT_LEN], peer[PEER_TEXT_LEN];
	u64 reported = count ? ports->reported : 0;
	const struct lbc_setting *setting;
	struct table table = {};
	int i;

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

static void print_whole(const struct whole *whole)
{
	print_settings(whole->sw);
	print_ports(whole->ports, whole->port_count);
	if (whole->class_count)
		print_classes(whole->classes, whole->class_count);
	classes_warn(whole->ports, whole->port_count);
}

static int show_one(struct client *client, const struct args *args)
{
	struct switch_info sw;
	struct whole whole;
	int err;

	err = client_switch(client, args->name, &sw);
	if (!err)
		err = whole_read(client, &sw, &whole);
	if (err)
		return err;

	if (args->json)
		json_print(whole_json(&whole));
	else
		print_whole(&whole);
	whole_free(&whole);
	return 0;
}

static int list_json(struct client *client, const struct switch_info *switches,
		     int count)
{
	struct json_object *array = must(json_object_new_array());
	struct whole whole;
	int i, err;

	for (i = 0; i < count; i++) {
		err = whole_read(client, &switches[i], &whole);
		if (err == -ENODEV)	/* deleted since it was listed */
			continue;
		if (err) {
			json_object_put(array);
			return err;
		}
		json_append(array, whole_json(&whole));
		whole_free(&whole);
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
	classes_warn(ports, count);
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
