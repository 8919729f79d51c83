// SPDX-License-Identifier: GPL-2.0

#include <stdlib.h>
#include <string.h>

#include "client.h"
#include "clock.h"
#include "lab.h"
#include "plan.h"
#include "stats_json.h"
#include "switches.h"
#include "system.h"
#include "text.h"

static struct client client;

/* In the order of the plan's. @names has the switch's, and then each port's. */
static struct made {
	struct switch_info info;
	struct port_info *ports;
	char (*names)[IFNAMSIZ];
	struct changes loss;
} *made;

static size_t count;

/* Bytes become cells of @cell bytes, unless the words give another size. */
static struct changes parse(const struct lbc_setting *table, struct json_object *words, u64 cell)
{
	struct changes changes = { .table = table };
	struct json_object *word;

	for (const struct lbc_setting *setting = table; setting->name; setting++) {
		if (!json_object_object_get_ex(words, setting->name, &word))
			continue;
		if (!lbc_setting_parse(setting, json_object_get_string(word),
				       &changes.values[setting->attr]))
			die("%s", setting->valid);
		changes.given |= setting_bit(setting);
	}
	lib(changes_round(&changes, cell));
	return changes;
}

static struct changes port_changes(struct json_object *end)
{
	return parse(lbc_port_setting_table, member(end, "settings"),
		     made[number(end, "switch")].info.settings.cell);
}

static const char *switch_of(struct json_object *end)
{
	return made[number(end, "switch")].info.name;
}

static void configure_port(struct json_object *end)
{
	struct changes changes = port_changes(end);

	if (changes.given)
		lib(client_change_port(&client, switch_of(end), number(end, "port"), &changes));
}

static void configure_class(const struct switch_info *sw, u32 class, struct json_object *words)
{
	struct changes changes = parse(lbc_class_setting_table, words, sw->settings.cell);

	if (changes.given)
		lib(client_change_class(&client, sw->name, class, &changes));
}

/* With its settings, so that a trunk that starts without carrier never has a route. */
static void make_trunk(struct json_object *ends)
{
	struct json_object *near = json_object_array_get_idx(ends, 0);
	struct json_object *far = json_object_array_get_idx(ends, 1);
	struct changes changes = port_changes(near);
	struct peer peer = { .port = number(far, "port") };

	memcpy(peer.name, switch_of(far), IFNAMSIZ);
	lib(client_change_peer(&client, switch_of(near), number(near, "port"), &peer, &changes));
	configure_port(far);
}

void switches_make(void)
{
	struct json_object *wanted;

	lib(client_open(&client));
	made = must(calloc(json_object_array_length(member(plan, "switches")), sizeof(*made)));
	for_each_item(wanted, plan, "switches") {
		struct changes changes = parse(lbc_setting_table, member(wanted, "settings"),
					       lbc_setting_find("cell")->initial);
		const char *name = string(wanted, "name");
		struct made *sw = &made[count++];
		struct json_object *words;
		long ports;

		/* The frames from which the switch learns its hosts must not be lost. */
		sw->loss = changes;
		sw->loss.given &= setting_bit(lbc_setting_find("loss"));
		changes.given ^= sw->loss.given;
		lib(client_change(&client, LBC_CMD_SWITCH_NEW, name, &changes));
		lib(client_switch(&client, name, &sw->info));
		for_each_item(words, wanted, "classes")
			configure_class(&sw->info, words_index, words);
		ports = lib(client_ports(&client, name, &sw->ports));
		sw->names = must(calloc(ports + 1, IFNAMSIZ));
		memcpy(sw->names[0], sw->info.name, IFNAMSIZ);
		for (long i = 0; i < ports; i++)
			memcpy(sw->names[i + 1], sw->ports[i].ifname, IFNAMSIZ);
	}
	for_each_item(wanted, plan, "trunks")
		make_trunk(member(wanted, "ends"));
}

/* Return the ifindex of the host's port, which it is going to call @name. */
u32 switches_claim_port(struct json_object *host, const char *name)
{
	struct made *sw = &made[number(host, "switch")];
	u64 port = number(host, "port");

	snprintf(sw->names[port + 1], IFNAMSIZ, "%s", name);
	return sw->ports[port].ifindex;
}

void switches_configure_ports(void)
{
	struct json_object *host;

	for (const struct made *sw = made; sw < made + count; sw++)
		if (sw->loss.given)
			lib(client_change(&client, LBC_CMD_SWITCH_SET, sw->info.name, &sw->loss));

	for_each_item(host, plan, "hosts")
		configure_port(host);
}

static void play(struct json_object *event)
{
	const struct switch_info *sw = &made[number(event, "switch")].info;
	struct changes changes;

	if (json_object_object_get_ex(event, "port", NULL)) {
		configure_port(event);
	} else if (json_object_object_get_ex(event, "class", NULL)) {
		configure_class(sw, number(event, "class"), member(event, "settings"));
	} else {
		changes = parse(lbc_setting_table, member(event, "settings"), sw->settings.cell);
		lib(client_change(&client, LBC_CMD_SWITCH_SET, sw->name, &changes));
	}
}

/* Make the changes that are due, and return the time of the next. */
u64 switches_play_events(u64 now)
{
	static size_t played;
	struct json_object *event;

	while ((event = json_object_array_get_idx(member(plan, "events"), played))) {
		if (number(event, "at_ns") > now)
			return number(event, "at_ns");
		play(event);
		played++;
	}
	return NEVER;
}

void switches_record(void)
{
	for (const struct made *sw = made; sw < made + count; sw++)
		lab_request(LAB_ADD_SWITCH, &(struct lab_add_switch){
			sw->info.ifindex, sw->info.settings.ports, (unsigned long)sw->names });
}

/* A line of JSON for each switch. */
void switches_save_stats(const char *name)
{
	FILE *file = lab_file(name);

	for (const struct made *sw = made; sw < made + count; sw++) {
		struct json_object *stats;
		struct port_info *ports;
		struct totals totals;
		int found;

		lib(client_totals(&client, sw->info.name, &totals));
		found = (int)lib(client_ports(&client, sw->info.name, &ports));
		stats = stats_json(sw->info.name, &totals, ports, found);
		fprintf(file, "%s\n", json_line(stats));
		json_object_put(stats);
		free(ports);
	}
	fclose(file);
}

u64 switches_frames_in(void)
{
	struct lbc_counters counters;
	u64 frames = 0;

	for (const struct made *sw = made; sw < made + count; sw++) {
		lib(client_stats(&client, sw->info.name, &counters));
		frames += counters.frames_in;
	}
	return frames;
}
