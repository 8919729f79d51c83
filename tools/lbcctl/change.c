// SPDX-License-Identifier: GPL-2.0
/* add, set and del. */

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "describe.h"
#include "diagnose.h"
#include "fail.h"

/* What a new switch starts from. */
static void module_defaults(struct lbc_settings *settings)
{
	const struct lbc_setting *setting;
	char text[LBC_SETTING_TEXT_LEN];
	char path[PATH_MAX];
	u64 value;

	lbc_settings_init(settings);
	for (setting = lbc_setting_table; setting->name; setting++) {
		snprintf(path, sizeof(path), "/sys/module/lbc/parameters/%s", setting->name);
		if (read_line(path, text, sizeof(text)) &&
		    lbc_setting_parse(setting, text, &value))
			lbc_setting_put(setting, settings, value);
	}
}

static void apply(const struct changes *changes, void *settings)
{
	const struct lbc_setting *setting;

	for_each_change(setting, changes)
		lbc_setting_put(setting, settings, changes->values[setting->attr]);
}

/*
 * The kernel's messages are static. If the same check finds the same fault
 * here, add the least value that would do.
 */
static bool add_least(struct lbc_settings settings, const struct changes *changes)
{
	struct lbc_settings_fault fault;
	const char *word;

	apply(changes, &settings);
	if (lbc_settings_check(&settings, &fault) || !fault.least ||
	    !strstr(failure(), fault.message))
		return false;
	word = fault.setting->word;
	failure_set("%s; with these settings %s must be at least %llu%s%s", failure(),
		    fault.setting->name, fault.least, word ? ", or " : "", word ? word : "");
	return true;
}

/* Whether the kernel has just refused a switch at @s, as too slow for @port. */
static bool is_too_fast(const struct lbc_port_settings *port, const struct lbc_settings *s)
{
	struct lbc_settings_fault fault;

	return !lbc_port_settings_check(port, s, &fault) && strstr(failure(), fault.message) &&
	       fault.setting->attr == LBC_A_PORT_SETTINGS_RATE;
}

/*
 * Name a port whose own rate is in the way of a lower one for the switch. One
 * that reports the switch's rate may be following it, and so proves nothing.
 */
static void add_fast_port(struct client *client, const struct switch_info *sw,
			  const struct changes *changes)
{
	struct lbc_settings settings = sw->settings;
	struct lbc_port_settings as_fast;
	char text[LBC_SETTING_TEXT_LEN];
	struct port_info *ports;
	int count, i;

	lbc_port_settings_init(&as_fast);
	as_fast.rate = sw->settings.rate;
	apply(changes, &settings);
	if (!is_too_fast(&as_fast, &settings))
		return;
	count = client_ports(client, sw->name, &ports);
	if (count < 0)
		return;
	for (i = 0; i < count; i++)
		if (ports[i].settings.rate < as_fast.rate &&
		    is_too_fast(&ports[i].settings, &settings))
			break;
	if (i < count)
		failure_set("%s; port %u is at %s", failure(), ports[i].port,
			    port_setting_text(&ports[i], "rate", text));
	failure_set("%s; first lower the port's rate, or set it to auto", failure());
	free(ports);
}

int cmd_add(struct client *client, const struct args *args)
{
	struct changes changes = args->changes;
	struct lbc_settings defaults;
	int err;

	module_defaults(&defaults);
	err = changes_round(&changes, defaults.cell);
	if (!err)
		err = client_change(client, LBC_CMD_SWITCH_NEW, args->name, &changes);
	if (!err)
		return args->json ? cmd_show(client, args) : 0;

	add_least(defaults, &changes);
	return fail_in(err, "cannot add %s", args->name);
}

static int set_port(struct client *client, const struct args *args,
		    const struct switch_info *sw, const struct changes *changes)
{
	char text[LBC_SETTING_TEXT_LEN];
	struct lbc_port_settings port;
	int err;

	if (args->sets_peer)
		err = client_change_peer(client, args->name, args->port, &args->peer, changes);
	else
		err = client_change_port(client, args->name, args->port, changes);
	if (!err)
		return args->json ? cmd_show(client, args) : 0;

	lbc_port_settings_init(&port);
	apply(changes, &port);
	if (is_too_fast(&port, &sw->settings))
		failure_set("%s, which is %s", failure(), setting_text(sw, "rate", text));
	return fail_in(err, "cannot change port %u of %s", args->port, args->name);
}

static int set_class(struct client *client, const struct args *args,
		     const struct changes *changes)
{
	int err = client_change_class(client, args->name, args->class, changes);

	if (err)
		return fail_in(err, "cannot change class %u of %s", args->class, args->name);
	return args->json ? cmd_show(client, args) : 0;
}

int cmd_set(struct client *client, const struct args *args)
{
	struct changes changes = args->changes;
	struct switch_info sw;
	int err;

	err = client_switch(client, args->name, &sw);
	if (!err)
		err = changes_round(&changes, sw.settings.cell);
	if (err)
		return err;
	if (args->port != PORT_ANY)
		return set_port(client, args, &sw, &changes);
	if (args->class != CLASS_NONE)
		return set_class(client, args, &changes);

	err = client_change(client, LBC_CMD_SWITCH_SET, args->name, &changes);
	if (!err)
		return args->json ? cmd_show(client, args) : 0;

	/* The vomq_size that was reported may be an automatic one. */
	if (!add_least(sw.settings, &changes)) {
		sw.settings.vomq_size = LBC_SIZE_AUTO;
		add_least(sw.settings, &changes);
	}
	add_fast_port(client, &sw, &changes);
	return fail_in(err, "cannot change %s", args->name);
}

int cmd_del(struct client *client, const struct args *args)
{
	return client_change(client, LBC_CMD_SWITCH_DEL, args->name, &args->changes);
}
