// SPDX-License-Identifier: GPL-2.0
/* add, set and del. */

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "commands.h"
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

/*
 * The kernel's messages are static. If the same check finds the same fault
 * here, add the least value that would do.
 */
static bool add_least(struct lbc_settings settings, const struct changes *changes)
{
	const struct lbc_setting *setting;
	struct lbc_settings_fault fault;

	for (setting = lbc_setting_table; setting->name; setting++)
		if (changes_have(changes, setting))
			lbc_setting_put(setting, &settings,
					lbc_setting_get(setting, &changes->settings));
	if (lbc_settings_check(&settings, &fault) || !fault.least ||
	    !strstr(failure(), fault.message))
		return false;
	failure_set("%s; with these settings %s must be at least %llu%s", failure(),
		    fault.setting->name, fault.least,
		    fault.setting->word ? ", or auto" : "");
	return true;
}

int cmd_add(struct client *client, const struct args *args)
{
	struct lbc_settings defaults;
	int err;

	err = client_change(client, LBC_CMD_SWITCH_NEW, args->name, &args->changes);
	if (!err)
		return args->json ? cmd_show(client, args) : 0;

	module_defaults(&defaults);
	add_least(defaults, &args->changes);
	return fail_in(err, "cannot add %s", args->name);
}

int cmd_set(struct client *client, const struct args *args)
{
	struct switch_info sw;
	int err;

	err = client_switch(client, args->name, &sw);
	if (err)
		return err;
	err = client_change(client, LBC_CMD_SWITCH_SET, args->name, &args->changes);
	if (!err)
		return args->json ? cmd_show(client, args) : 0;

	/* The vomq_size that was reported may be an automatic one. */
	if (!add_least(sw.settings, &args->changes)) {
		sw.settings.vomq_size = LBC_SIZE_AUTO;
		add_least(sw.settings, &args->changes);
	}
	return fail_in(err, "cannot change %s", args->name);
}

int cmd_del(struct client *client, const struct args *args)
{
	return client_change(client, LBC_CMD_SWITCH_DEL, args->name, &args->changes);
}
