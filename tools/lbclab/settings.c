// SPDX-License-Identifier: GPL-2.0
/*
 * The module's tables, for lbclab on a machine that lacks the module.
 *
 * With no arguments, print the names in them. Otherwise the arguments are
 * pairs of a setting and its value, and may go on with `port` and a port's
 * pairs. Print all the settings that result, the switch's or else the port's;
 * or the one at fault and why, and exit with 1. All is printed as JSON.
 *
 * In place of `port` they may go on with `classes:`, and then with `class`, a
 * number and that class's pairs, for any classes. Then print every class's
 * settings, and the class of each DSCP.
 */

#include <json.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lbc_classes.h"
#include "lbc_counters.h"
#include "lbc_settings.h"

static int print(struct json_object *object, int status)
{
	puts(json_object_to_json_string(object));
	json_object_put(object);
	return status;
}

static struct json_object *setting_names(const struct lbc_setting *setting)
{
	struct json_object *names = json_object_new_array();

	for (; setting->name; setting++)
		json_object_array_add(names, json_object_new_string(setting->name));
	return names;
}

/* Of the settings that have a unit. */
static void add_kinds(struct json_object *kinds, const struct lbc_setting *setting)
{
	for (; setting->name; setting++) {
		const char *kind = setting->kind == LBC_SETTING_RATE ? "rate" :
				   setting->kind == LBC_SETTING_BYTES ? "bytes" :
				   setting->kind == LBC_SETTING_TIME ? "time" : NULL;

		if (kind)
			json_object_object_add(kinds, setting->name, json_object_new_string(kind));
	}
}

static struct json_object *draining_names(void)
{
	struct json_object *names = json_object_new_array();

	for (const struct lbc_setting *setting = lbc_setting_table; setting->name; setting++)
		if (setting->drains)
			json_object_array_add(names, json_object_new_string(setting->name));
	return names;
}

/* Of a port, and of a class. */
static struct json_object *counter_names(enum lbc_counter_kind kind)
{
	const struct lbc_counter *tables[] = { lbc_counter_table, lbc_class_counter_table, NULL };
	struct json_object *names = json_object_new_array();

	for (const struct lbc_counter **table = tables; *table; table++)
		for (const struct lbc_counter *counter = *table; counter->name; counter++)
			if (counter->kind == kind)
				json_object_array_add(names, json_object_new_string(counter->name));
	return names;
}

static int describe(void)
{
	struct json_object *object = json_object_new_object();
	struct json_object *kinds = json_object_new_object();

	json_object_object_add(object, "version", json_object_new_string(LBC_VERSION));
	json_object_object_add(object, "switch", setting_names(lbc_setting_table));
	json_object_object_add(object, "port", setting_names(lbc_port_setting_table));
	json_object_object_add(object, "class", setting_names(lbc_class_setting_table));
	add_kinds(kinds, lbc_setting_table);
	add_kinds(kinds, lbc_port_setting_table);
	json_object_object_add(object, "kinds", kinds);
	json_object_object_add(object, "draining", draining_names());
	json_object_object_add(object, "totals", counter_names(LBC_COUNTER_TOTAL));
	json_object_object_add(object, "gauges", counter_names(LBC_COUNTER_GAUGE));
	return print(object, 0);
}

/* @class is the one that has the setting, if it is a class's. */
static int refuse(const struct lbc_settings_fault *fault, u32 class)
{
	struct json_object *object = json_object_new_object();

	json_object_object_add(object, "setting", json_object_new_string(fault->setting->name));
	json_object_object_add(object, "message", json_object_new_string(fault->message));
	json_object_object_add(object, "least", json_object_new_uint64(fault->least));
	json_object_object_add(object, "class", json_object_new_uint64(class));
	return print(object, 1);
}

static struct json_object *value_json(const struct lbc_setting *setting, u64 value)
{
	char text[LBC_SETTING_TEXT_LEN];

	if (setting->kind == LBC_SETTING_SET && !value)
		return json_object_new_string("none");
	if (!setting->choices && setting->kind != LBC_SETTING_RATIO &&
	    setting->kind != LBC_SETTING_SET &&
	    !(setting->kind == LBC_SETTING_CHANCE && value) && !lbc_setting_word(setting, value))
		return json_object_new_uint64(value);
	lbc_setting_format(setting, value, text);
	return json_object_new_string(text);
}

static struct json_object *all_json(const struct lbc_setting *setting, const void *settings)
{
	struct json_object *object = json_object_new_object();

	for (; setting->name; setting++)
		json_object_object_add(object, setting->name,
				       value_json(setting, lbc_setting_get(setting, settings)));
	return object;
}

/* Take pairs from *@words for as long as they name settings of @table. */
static bool parse(const struct lbc_setting *table, void *settings, char ***words,
		  struct lbc_settings_fault *fault)
{
	for (; (*words)[0] && (*words)[1]; *words += 2) {
		const struct lbc_setting *setting = table;
		u64 value;

		while (setting->name && strcmp(setting->name, (*words)[0]) != 0)
			setting++;
		if (!setting->name)
			break;
		if (!lbc_setting_parse(setting, (*words)[1], &value)) {
			*fault = (struct lbc_settings_fault){ setting, setting->valid, 0 };
			return false;
		}
		lbc_setting_put(setting, settings, value);
	}
	return true;
}

/* Turn what was written in bytes into cells of @cell bytes. */
static bool round_all(const struct lbc_setting *setting, void *settings, u64 cell,
		      struct lbc_settings_fault *fault)
{
	for (; setting->name; setting++) {
		u64 value = lbc_setting_get(setting, settings);

		if (!lbc_setting_round(setting, cell, &value)) {
			*fault = (struct lbc_settings_fault){ setting, setting->valid, 0 };
			return false;
		}
		lbc_setting_put(setting, settings, value);
	}
	return true;
}

static int print_classes(const struct lbc_class_settings *classes, const struct lbc_settings *s)
{
	struct json_object *object = json_object_new_object();
	struct json_object *all = json_object_new_array();
	struct json_object *of_dscp = json_object_new_array();

	for (u32 class = 0; class < s->classes; class++) {
		struct lbc_class_settings e = lbc_class_settings_in_effect(classes, class, s);

		json_object_array_add(all, all_json(lbc_class_setting_table, &e));
	}
	for (u32 dscp = 0; dscp < LBC_DSCPS; dscp++)
		json_object_array_add(of_dscp,
				      json_object_new_uint64(lbc_class_of_dscp(classes, s, dscp)));
	json_object_object_add(object, "classes", all);
	json_object_object_add(object, "of_dscp", of_dscp);
	return print(object, 0);
}

/* Each class is checked against those before it, as the module does when they are set in turn. */
static int resolve_classes(const struct lbc_settings *s, char **words)
{
	struct lbc_class_settings classes[LBC_MAX_CLASSES];
	struct lbc_settings_fault fault;

	for (u32 class = 0; class < LBC_MAX_CLASSES; class++)
		lbc_class_settings_init(&classes[class]);
	while (words[0] && words[1]) {
		u32 class = strtoul(words[1], NULL, 10) % LBC_MAX_CLASSES;

		words += 2;
		if (!parse(lbc_class_setting_table, &classes[class], &words, &fault) ||
		    !round_all(lbc_class_setting_table, &classes[class], s->cell, &fault) ||
		    !lbc_class_settings_check(classes, class, s, &fault))
			return refuse(&fault, class);
	}
	return print_classes(classes, s);
}

int main(int argc, char **argv)
{
	struct lbc_settings_fault fault;
	struct lbc_port_settings port;
	struct lbc_settings settings;
	char **words = argv + 1;

	if (argc < 2)
		return describe();

	lbc_settings_init(&settings);
	if (!parse(lbc_setting_table, &settings, &words, &fault) ||
	    !round_all(lbc_setting_table, &settings, settings.cell, &fault) ||
	    !lbc_settings_check(&settings, &fault))
		return refuse(&fault, 0);
	settings.output_size = lbc_settings_output_size(&settings);
	if (!*words)
		return print(all_json(lbc_setting_table, &settings), 0);
	if (strcmp(*words, "classes:") == 0)
		return resolve_classes(&settings, words + 1);

	words++;
	lbc_port_settings_init(&port);
	if (!parse(lbc_port_setting_table, &port, &words, &fault) ||
	    !round_all(lbc_port_setting_table, &port, settings.cell, &fault) ||
	    !lbc_port_settings_check(&port, &settings, &fault))
		return refuse(&fault, 0);
	port = lbc_port_settings_in_effect(&port, &settings);
	return print(all_json(lbc_port_setting_table, &port), 0);
}
