// SPDX-License-Identifier: GPL-2.0
/* The settings of a switch, and what they must be to fit together. */

#include <linux/kernel.h>

#include "lbc_rows.h"
#include "lbc_settings.h"

const char *const lbc_modes[] = {
	[LBC_MODE_PAPER]	= "paper",
	[LBC_MODE_ORDERED]	= "ordered",
	[LBC_MODE_BALANCED]	= "balanced",
	[LBC_MODE_GATED]	= "gated",
	[LBC_MODE_OQ]		= "oq",
	[LBC_MODE_ETHERNET]	= "ethernet",
};

static const char *const lbc_centrals[] = {
	[LBC_CENTRAL_VOMQ]	= "vomq",
	[LBC_CENTRAL_VOPQ]	= "vopq",
};

static const char *const lbc_overflows[] = {
	[LBC_OVERFLOW_DROP]	= "drop",
	[LBC_OVERFLOW_PAUSE]	= "pause",
};

static const char *const lbc_multicasts[] = {
	[LBC_MULTICAST_FLOOD]	= "flood",
	[LBC_MULTICAST_MEMBERS]	= "members",
};

static const char *const lbc_receiver_places[] = {
	[LBC_RECEIVERS_SPREAD]	= "spread",
	[LBC_RECEIVERS_SWITCH]	= "switch",
};

static const char *const lbc_balances[] = {
	[LBC_BALANCE_ECMP]	= "ecmp",
	[LBC_BALANCE_FLOWLET]	= "flowlet",
	[LBC_BALANCE_SPRAY]	= "spray",
	[LBC_BALANCE_ADAPTIVE]	= "adaptive",
};

#define SETTING(field, id, value, text)					\
	.name = #field, .offset = offsetof(struct lbc_settings, field),	\
	.attr = LBC_A_SETTINGS_##id, .initial = (value), .help = (text)

const struct lbc_setting lbc_setting_table[] = {
	{
		SETTING(ports, PORTS, 16, "number of ports"),
		.min = 2, .max = LBC_MAX_PORTS,
		.valid = "ports must be 2 to " __stringify(LBC_MAX_PORTS),
		.drains = true,
	}, {
		SETTING(rate, RATE, GIGA, "each port's rate"),
		.kind = LBC_SETTING_RATE, .min = MEGA, .max = 400 * GIGA,
		.valid = "rate must be 1mbit to 400gbit",
	}, {
		SETTING(cell, CELL, 256, "bytes in a cell"),
		RANGE(cell, 64, 16384, " bytes"),
		.drains = true,
	}, {
		SETTING(mode, MODE, LBC_MODE_ORDERED,
			"the schedule, and how order is kept"),
		CHOICE(lbc_modes,
		       "mode must be paper, ordered, balanced, gated, oq or ethernet"),
		.drains = true,
	}, {
		SETTING(central, CENTRAL, LBC_CENTRAL_VOMQ,
			"central queues by output module or by output port"),
		CHOICE(lbc_centrals, "central must be vomq or vopq"),
		.drains = true,
	}, {
		SETTING(voq_size, VOQ_SIZE, 1024, "most cells in one VOQ"),
		CELLS(voq_size, 1, 1073741824, ""),
	}, {
		SETTING(input_size, INPUT_SIZE, 16384,
			"most cells in all the VOQs of one input"),
		CELLS(input_size, 1, 1073741824, ""),
	}, {
		SETTING(vomq_pause, VOMQ_PAUSE, 128,
			"a VOMQ longer than this pauses its inputs"),
		CELLS(vomq_pause, 1, 16384, ""),
		.drains = true,
	}, {
		SETTING(vomq_resume, VOMQ_RESUME, 96,
			"a VOMQ shorter than this resumes its inputs"),
		CELLS(vomq_resume, 1, 16384, ""),
		.drains = true,
	}, {
		SETTING(cb_pause, CB_PAUSE, 128,
			"a CB longer than this pauses its inputs"),
		CELLS(cb_pause, 1, 16384, ""),
		.drains = true,
	}, {
		SETTING(cb_resume, CB_RESUME, 96,
			"a CB shorter than this resumes its inputs"),
		CELLS(cb_resume, 1, 16384, ""),
		.drains = true,
	}, {
		SETTING(vomq_size, VOMQ_SIZE, LBC_SIZE_AUTO,
			"most cells in a VOMQ"),
		CELLS(vomq_size, 2, 65536, ", or auto"),
		.word = "auto", .word_value = LBC_SIZE_AUTO,
		.drains = true,
	}, {
		SETTING(cb_size, CB_SIZE, LBC_SIZE_AUTO, "most cells in a CB"),
		CELLS(cb_size, 2, 4194304, ", or auto"),
		.word = "auto", .word_value = LBC_SIZE_AUTO,
		.drains = true,
	}, {
		SETTING(fc_delay, FC_DELAY, 0,
			"slots that a pause or resume takes to reach the inputs"),
		RANGE(fc_delay, 0, 1024, " slots"),
		.drains = true,
	}, {
		SETTING(ecn, ECN, LBC_ECN_OFF,
			"mark packets that find more cells than this queued for their output"),
		CELLS(ecn, 0, 1073741824, ", or off"),
		OR_OFF,
	}, {
		SETTING(memory_limit, MEMORY_LIMIT, 256ULL << 20,
			"most memory that frames in the fabric may hold"),
		.kind = LBC_SETTING_BYTES, .min = 1ULL << 20, .max = 64ULL << 30,
		.valid = "memory_limit must be 1mb to 64gb",
	}, {
		SETTING(fdb_size, FDB_SIZE, 1024,
			"most addresses learned on one port"),
		RANGE(fdb_size, 1, 16384, " addresses"),
	}, {
		SETTING(ageing_time, AGEING_TIME, 300,
			"seconds until a silent address is forgotten"),
		RANGE(ageing_time, 1, 1000000, " seconds"),
	}, {
		SETTING(tick_us, TICK_US, 64,
			"microseconds between timer expiries under load, or 0 for an exact clock"),
		RANGE(tick_us, 0, 500, " microseconds"),
	}, {
		SETTING(cpu, CPU, LBC_CPU_AUTO, "the CPU that runs the fabric"),
		RANGE(cpu, 0, 8191, ", or auto"),
		.word = "auto", .word_value = LBC_CPU_AUTO,
	}, {
		SETTING(delay, DELAY, 0, "time on a port's cable, each way"),
		.kind = LBC_SETTING_TIME, .max = 100 * MEGA,
		.valid = "delay must be 0 to 100ms",
	}, {
		SETTING(output_size, OUTPUT_SIZE, LBC_OFF,
			"most cells bound for one output, in all stages"),
		CELLS(output_size, 1, 1073741824, ", or off"), OR_OFF,
	}, {
		SETTING(buffer_size, BUFFER_SIZE, LBC_OFF,
			"most cells in the whole switch"),
		CELLS(buffer_size, 1, 1073741824, ", or off"), OR_OFF,
	}, {
		SETTING(buffer_alpha, BUFFER_ALPHA, LBC_OFF,
			"an output may hold this many times what is free of buffer_size"),
		.kind = LBC_SETTING_RATIO, .min = 1, .max = 128ULL * LBC_ALPHA_ONE,
		.valid = "buffer_alpha must be a power of two from 1/128 to 128, or off",
		OR_OFF,
	}, {
		SETTING(ecn_max, ECN_MAX, LBC_OFF,
			"RED: the chance of a mark rises from ecn up to this many cells"),
		CELLS(ecn_max, 1, 1073741824, ", or off"), OR_OFF,
	}, {
		SETTING(ecn_percent, ECN_PERCENT, 100,
			"RED: the chance of a mark at ecn_max"),
		RANGE(ecn_percent, 0, 100, ""),
	}, {
		SETTING(seed, SEED, 1,
			"where the random numbers of RED, loss, jitter and balance start"),
		RANGE(seed, 0, 4294967295, ""),
	}, {
		SETTING(overflow, OVERFLOW, LBC_OVERFLOW_DROP,
			"a frame that finds no room is lost, or holds its sender back"),
		CHOICE(lbc_overflows, "overflow must be drop or pause"),
	}, {
		SETTING(cable_memory, CABLE_MEMORY, 256ULL << 20,
			"most memory that frames on cables may hold"),
		.kind = LBC_SETTING_BYTES, .min = 1ULL << 20, .max = 64ULL << 30,
		.valid = "cable_memory must be 1mb to 64gb",
	}, {
		SETTING(multicast, MULTICAST, LBC_MULTICAST_FLOOD,
			"IP multicast goes to all ports, or to the group's members"),
		CHOICE(lbc_multicasts, "multicast must be flood or members"),
	}, {
		SETTING(receivers, RECEIVERS, LBC_RECEIVERS_SPREAD,
			"receivers' stacks run on other CPUs, or on the switch's"),
		CHOICE(lbc_receiver_places, "receivers must be spread or switch"),
	}, {
		SETTING(loss, LOSS, 0, "the chance that a cable loses a frame, each way"),
		.kind = LBC_SETTING_CHANCE, .max = LBC_CHANCE_ONE,
		.valid = "loss must be 0 to 100%",
	}, {
		SETTING(jitter, JITTER, 0,
			"a cable's delay varies by up to this much either way"),
		.kind = LBC_SETTING_TIME, .max = 100 * MEGA,
		.valid = "jitter must be 0 to 100ms",
	}, {
		SETTING(balance, BALANCE, LBC_BALANCE_ECMP,
			"how a frame chooses among the shortest paths"),
		CHOICE(lbc_balances, "balance must be ecmp, flowlet, spray or adaptive"),
	}, {
		SETTING(flowlet_gap, FLOWLET_GAP, 100 * KILO,
			"the silence after which a flow may change its path"),
		.kind = LBC_SETTING_TIME, .max = GIGA,
		.valid = "flowlet_gap must be 0 to 1s",
	}, {
		SETTING(reroute_delay, REROUTE_DELAY, 0,
			"how long the paths stay as they were after a trunk fails or returns"),
		.kind = LBC_SETTING_TIME, .max = 60 * GIGA,
		.valid = "reroute_delay must be 0 to 60s",
	}, {
		SETTING(classes, CLASSES, 1, "traffic classes, in mode ethernet"),
		RANGE(classes, 1, 8, ""),
		.drains = true,
	},
	{}
};

const struct lbc_setting *lbc_setting_find(const char *name)
{
	return lbc_table_find(lbc_setting_table, name);
}

void lbc_settings_init(struct lbc_settings *s)
{
	lbc_table_init(lbc_setting_table, s);
}

void lbc_settings_copy(struct lbc_settings *to, const struct lbc_settings *from)
{
	const struct lbc_setting *setting;

	for (setting = lbc_setting_table; setting->name; setting++)
		lbc_setting_put(setting, to, lbc_setting_get(setting, from));
}

/* The side of the smallest square fabric that has enough ports. */
u32 lbc_settings_k(const struct lbc_settings *s)
{
	u64 k = 2;

	while (k * k < s->ports)
		k++;
	return k;
}

/*
 * A VOMQ or CB gains at most a cell a slot. It pauses one cell past its
 * threshold, and that cell's slot is the first of the delay.
 */
static u32 lbc_least_size(const struct lbc_settings *s, u64 pause)
{
	return pause + max_t(u64, s->fc_delay, 1);
}

/*
 * When a CB pauses, its COM's k VOMQs may hold nothing but cells for it, and k
 * inputs add to them in each slot of the delay.
 */
static u32 lbc_unblocking_cb_size(const struct lbc_settings *s)
{
	return s->cb_pause + lbc_settings_k(s) *
	       (lbc_least_size(s, s->vomq_pause) + s->fc_delay);
}

u32 lbc_settings_vomq_size(const struct lbc_settings *s)
{
	if (s->vomq_size == LBC_SIZE_AUTO)
		return lbc_least_size(s, s->vomq_pause);
	return s->vomq_size;
}

u32 lbc_settings_cb_size(const struct lbc_settings *s)
{
	if (s->cb_size == LBC_SIZE_AUTO)
		return lbc_unblocking_cb_size(s);
	return s->cb_size;
}

u32 lbc_settings_output_size(const struct lbc_settings *s)
{
	if (s->mode == LBC_MODE_ETHERNET && s->output_size == LBC_OFF &&
	    s->buffer_size == LBC_OFF)
		return LBC_ETHERNET_OUTPUT_SIZE;
	return s->output_size;
}

static bool lbc_at_least(const char *name, u64 value, u64 least,
			 const char *message, struct lbc_settings_fault *fault)
{
	return value >= least ||
	       lbc_blame(lbc_setting_find(name), message, least, fault);
}

static bool lbc_buffer_check(const struct lbc_settings *s,
			     struct lbc_settings_fault *fault)
{
	if (s->buffer_alpha != LBC_OFF && s->buffer_size == LBC_OFF)
		return lbc_blame(lbc_setting_find("buffer_alpha"),
				 "buffer_alpha needs a buffer_size", 0, fault);
	if (s->ecn_max == LBC_OFF)
		return true;
	if (s->ecn == LBC_OFF)
		return lbc_blame(lbc_setting_find("ecn_max"),
				 "ecn_max needs ecn, where marking starts", 0, fault);
	return lbc_at_least("ecn_max", s->ecn_max, s->ecn,
			    "ecn_max must not be below ecn", fault);
}

/* Check each setting's range, and then that they fit together. */
bool lbc_settings_check(const struct lbc_settings *s,
			struct lbc_settings_fault *fault)
{
	if (!lbc_table_check(lbc_setting_table, s, fault) ||
	    !lbc_buffer_check(s, fault))
		return false;

	if (s->classes > 1 && s->mode != LBC_MODE_ETHERNET)
		return lbc_blame(lbc_setting_find("classes"),
				 "classes must be 1, except in mode ethernet", 0, fault);
	if (s->classes > 1 && s->overflow == LBC_OVERFLOW_PAUSE)
		return lbc_blame(lbc_setting_find("overflow"),
				 "overflow pause needs classes 1: make a class lossless with pfc",
				 0, fault);
	if (s->jitter > s->delay)
		return lbc_blame(lbc_setting_find("jitter"),
				 "jitter must not be above delay", 0, fault);

	if (!lbc_at_least("vomq_pause", s->vomq_pause, s->vomq_resume,
			  "vomq_pause must not be below vomq_resume", fault) ||
	    !lbc_at_least("cb_pause", s->cb_pause, s->cb_resume,
			  "cb_pause must not be below cb_resume", fault) ||
	    !lbc_at_least("vomq_size", lbc_settings_vomq_size(s),
			  lbc_least_size(s, s->vomq_pause),
			  "vomq_size must exceed vomq_pause, by fc_delay or more",
			  fault))
		return false;

	if (s->mode == LBC_MODE_PAPER)
		return lbc_at_least("cb_size", lbc_settings_cb_size(s),
				    lbc_least_size(s, s->cb_pause),
				    "cb_size must exceed cb_pause, by fc_delay or more",
				    fault);
	return lbc_at_least("cb_size", lbc_settings_cb_size(s),
			    lbc_unblocking_cb_size(s),
			    "cb_size lets a CB fill, which only mode paper allows",
			    fault);
}

bool lbc_settings_need_drain(const struct lbc_settings *from,
			     const struct lbc_settings *to)
{
	const struct lbc_setting *setting;

	for (setting = lbc_setting_table; setting->name; setting++)
		if (setting->drains && lbc_setting_get(setting, from) !=
				       lbc_setting_get(setting, to))
			return true;
	return false;
}
