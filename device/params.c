// SPDX-License-Identifier: GPL-2.0
/* The module parameters, each of which changes the default of a setting. */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/module.h>
#include <linux/string.h>

#include "device/params.h"

struct lbc_param {
	const char *name;
	bool given;
	u64 value;
};

static struct lbc_param lbc_param_ports = { "ports" };
static struct lbc_param lbc_param_rate = { "rate" };
static struct lbc_param lbc_param_cell = { "cell" };
static struct lbc_param lbc_param_mode = { "mode" };

static int lbc_param_set(const char *text, const struct kernel_param *kp)
{
	struct lbc_param *param = kp->arg;
	const struct lbc_setting *setting = lbc_setting_find(param->name);
	char doubt[LBC_SETTING_DOUBT_LEN];

	if (lbc_setting_doubt(setting, text, doubt))
		pr_warn("%s\n", doubt);
	if (param == &lbc_param_ports && !strcmp(text, "0")) {
		param->value = 0;
	} else if (!lbc_setting_parse(setting, text, &param->value)) {
		pr_err("%s%s\n", setting->valid,
		       param == &lbc_param_ports ? ", or 0 for no switch" : "");
		return -EINVAL;
	}
	param->given = true;
	return 0;
}

static int lbc_param_get(char *buffer, const struct kernel_param *kp)
{
	const struct lbc_param *param = kp->arg;
	const struct lbc_setting *setting = lbc_setting_find(param->name);
	char text[LBC_SETTING_TEXT_LEN];

	lbc_setting_format(setting, param->given ? param->value : setting->initial,
			   text);
	return scnprintf(buffer, PAGE_SIZE, "%s\n", text);
}

static const struct kernel_param_ops lbc_param_ops = {
	.set = lbc_param_set,
	.get = lbc_param_get,
};

module_param_cb(ports, &lbc_param_ops, &lbc_param_ports, 0444);
MODULE_PARM_DESC(ports, "Ports of a switch: 2 to 1024, or 0 to make none at load (default 16)");
module_param_cb(rate, &lbc_param_ops, &lbc_param_rate, 0444);
MODULE_PARM_DESC(rate, "Each port's rate: 1mbit to 400gbit (default 1gbit)");
module_param_cb(cell, &lbc_param_ops, &lbc_param_cell, 0444);
MODULE_PARM_DESC(cell, "Bytes in a cell: 64 to 16384 (default 256)");
module_param_cb(mode, &lbc_param_ops, &lbc_param_mode, 0444);
MODULE_PARM_DESC(mode, "paper, ordered, balanced, gated, oq or ethernet (default ordered)");

static void lbc_param_apply(const struct lbc_param *param, struct lbc_settings *s)
{
	if (param->given)
		lbc_setting_put(lbc_setting_find(param->name), s, param->value);
}

/* Whether loading the module makes the first switch. */
bool lbc_params_want_switch(void)
{
	return !lbc_param_ports.given || lbc_param_ports.value;
}

/* The settings that a new switch starts from. */
void lbc_params_settings(struct lbc_settings *s)
{
	lbc_settings_init(s);
	if (lbc_params_want_switch())
		lbc_param_apply(&lbc_param_ports, s);
	lbc_param_apply(&lbc_param_rate, s);
	lbc_param_apply(&lbc_param_cell, s);
	lbc_param_apply(&lbc_param_mode, s);
}
