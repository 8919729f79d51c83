// SPDX-License-Identifier: GPL-2.0
/* The settings of a port, and what they must be to fit its switch's. */

#include <linux/kernel.h>

#include "lbc_ports.h"
#include "lbc_rows.h"

static const char *const lbc_carriers[] = {
	[LBC_CARRIER_OFF]	= "off",
	[LBC_CARRIER_ON]	= "on",
};

#define SETTING(field, id, value, text)					\
	.name = #field, .offset = offsetof(struct lbc_port_settings, field), \
	.attr = LBC_A_PORT_SETTINGS_##id, .initial = (value), .help = (text)

const struct lbc_setting lbc_port_setting_table[] = {
	{
		SETTING(rate, RATE, LBC_RATE_AUTO,
			"the port's rate, in both directions"),
		.kind = LBC_SETTING_RATE, .min = MEGA, .max = 400 * GIGA,
		.valid = "rate must be 1mbit to the switch's rate, or auto",
		.word = "auto", .word_value = LBC_RATE_AUTO,
	}, {
		SETTING(delay, DELAY, LBC_DELAY_AUTO,
			"time on the port's cable, each way"),
		.kind = LBC_SETTING_TIME, .max = 100 * MEGA,
		.valid = "delay must be 0 to 100ms, or auto",
		.word = "auto", .word_value = LBC_DELAY_AUTO,
	}, {
		SETTING(carrier, CARRIER, LBC_CARRIER_ON,
			"off pulls the port's cable"),
		CHOICE(lbc_carriers, "carrier must be on or off"),
	}, {
		SETTING(loss, LOSS, LBC_PORT_AUTO,
			"the chance that the port's cable loses a frame, each way"),
		.kind = LBC_SETTING_CHANCE, .max = LBC_CHANCE_ONE,
		.valid = "loss must be 0 to 100%, or auto", .inherits = true,
	}, {
		SETTING(jitter, JITTER, LBC_PORT_AUTO,
			"the cable's delay varies by up to this much either way"),
		.kind = LBC_SETTING_TIME, .max = 100 * MEGA,
		.valid = "jitter must be 0 to 100ms, or auto", .inherits = true,
	}, {
		SETTING(ecn, ECN, LBC_PORT_AUTO,
			"mark packets that find more cells than this queued for the port"),
		CELLS(ecn, 0, 1073741824, ", or off or auto"), OR_OFF, .inherits = true,
	}, {
		SETTING(ecn_max, ECN_MAX, LBC_PORT_AUTO,
			"RED: the chance of a mark rises from ecn up to this many cells"),
		CELLS(ecn_max, 1, 1073741824, ", or off or auto"), OR_OFF, .inherits = true,
	}, {
		SETTING(output_size, OUTPUT_SIZE, LBC_PORT_AUTO,
			"most cells bound for the port, in all stages"),
		CELLS(output_size, 1, 1073741824, ", or off or auto"), OR_OFF,
		.inherits = true,
	},
	{}
};

const struct lbc_setting *lbc_port_setting_find(const char *name)
{
	return lbc_table_find(lbc_port_setting_table, name);
}

void lbc_port_settings_init(struct lbc_port_settings *p)
{
	lbc_table_init(lbc_port_setting_table, p);
}

/* The port's settings, with the switch's values in place of auto. */
struct lbc_port_settings
lbc_port_settings_in_effect(const struct lbc_port_settings *p,
			    const struct lbc_settings *s)
{
	return (struct lbc_port_settings) {
		.rate = p->rate == LBC_RATE_AUTO ? s->rate : p->rate,
		.delay = p->delay == LBC_DELAY_AUTO ? s->delay : p->delay,
		.carrier = p->carrier,
		.loss = lbc_inherit(p->loss, s->loss),
		.jitter = lbc_inherit(p->jitter, s->jitter),
		.ecn = lbc_inherit(p->ecn, s->ecn),
		.ecn_max = lbc_inherit(p->ecn_max, p->ecn == LBC_OFF ? LBC_OFF : s->ecn_max),
		.output_size = lbc_inherit(p->output_size, lbc_settings_output_size(s)),
	};
}

/* Check a port's settings, and that they fit its switch's. */
bool lbc_port_settings_check(const struct lbc_port_settings *p,
			     const struct lbc_settings *s,
			     struct lbc_settings_fault *fault)
{
	struct lbc_port_settings e = lbc_port_settings_in_effect(p, s);

	if (!lbc_table_check(lbc_port_setting_table, p, fault))
		return false;
	if (e.rate > s->rate)
		return lbc_blame(lbc_port_setting_find("rate"),
				 "a port's rate must not be above the switch's", 0, fault);
	if (e.jitter > e.delay)
		return lbc_blame(lbc_port_setting_find("jitter"),
				 "a port's jitter must not be above its delay", 0, fault);
	if (e.ecn_max != LBC_OFF && e.ecn == LBC_OFF)
		return lbc_blame(lbc_port_setting_find("ecn_max"),
				 "a port's ecn_max needs ecn, where marking starts", 0, fault);
	if (e.ecn_max < e.ecn)
		return lbc_blame(lbc_port_setting_find("ecn_max"),
				 "a port's ecn_max must not be below its ecn", e.ecn, fault);
	return true;
}
