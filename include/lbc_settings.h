/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The settings of a switch and of a port: their names, defaults, ranges and
 * spellings. The module and every tool parse, check and print them from the two
 * tables here.
 */
#ifndef _LBC_SETTINGS_H
#define _LBC_SETTINGS_H

#include <linux/bitops.h>
#include <linux/compiler.h>
#include <linux/types.h>

#include "lbc_uapi.h"

/* lbcsim raises this. The fabric's bit masks stop at 4096. */
#ifndef LBC_MAX_PORTS
#define LBC_MAX_PORTS		1024
#endif

/* The most that trunks may join. */
#define LBC_MAX_SWITCHES	256

#define LBC_MAX_MTU		9216

/* Mode ethernet's output_size, while neither that nor buffer_size is set. */
#define LBC_ETHERNET_OUTPUT_SIZE	4096

/* Marks cells that were written as bytes, until lbc_setting_round() has them. */
#define LBC_IN_BYTES		BIT_ULL(63)

/* Room for any value that lbc_setting_format() writes. */
#define LBC_SETTING_TEXT_LEN	32
#define LBC_SETTING_DOUBT_LEN	192

struct lbc_settings {
	u64 ports;
	u64 rate;
	u64 cell;
	u64 mode;
	u64 central;
	u64 voq_size;
	u64 input_size;
	u64 vomq_pause;
	u64 vomq_resume;
	u64 cb_pause;
	u64 cb_resume;
	u64 vomq_size;
	u64 cb_size;
	u64 fc_delay;
	u64 ecn;
	u64 memory_limit;
	u64 fdb_size;
	u64 ageing_time;
	u64 tick_us;
	u64 cpu;
	u64 delay;
	u64 output_size;
	u64 buffer_size;
	u64 buffer_alpha;
	u64 ecn_max;
	u64 ecn_percent;
	u64 seed;
	u64 overflow;
	u64 cable_memory;
	u64 multicast;
	u64 receivers;
	u64 loss;
	u64 jitter;
	u64 balance;
	u64 flowlet_gap;
	u64 reroute_delay;
};

struct lbc_port_settings {
	u64 rate;
	u64 delay;
	u64 carrier;
	u64 loss;
	u64 jitter;
	u64 ecn;
	u64 ecn_max;
	u64 output_size;
};

enum lbc_setting_kind {
	LBC_SETTING_NUMBER,
	LBC_SETTING_CHOICE,
	LBC_SETTING_RATE,
	LBC_SETTING_BYTES,
	LBC_SETTING_TIME,	/* in nanoseconds */
	LBC_SETTING_RATIO,	/* a power of two, in units of 1 / LBC_ALPHA_ONE */
	LBC_SETTING_CELLS,	/* may be written as bytes */
	LBC_SETTING_CHANCE,	/* in units of 1 / LBC_CHANCE_ONE */
};

/**
 * struct lbc_setting - the description of one setting
 * @name: its name in lbcctl, JSON and lbcsim
 * @help: what it means, in a line
 * @valid: a sentence that gives the valid values
 * @choices: for a choice, the names of values 0 to @max
 * @word: if set, the name of @word_value, which is valid too
 * @word_value: a special value outside the range
 * @min: the least value
 * @max: the greatest value
 * @initial: the default
 * @offset: of its field in &struct lbc_settings or &struct lbc_port_settings
 * @attr: its LBC_A_SETTINGS_* or LBC_A_PORT_SETTINGS_* number
 * @kind: how it is spelled
 * @drains: a change needs an empty fabric
 * @inherits: "auto", or %LBC_PORT_AUTO, is valid too, for the switch's value
 */
struct lbc_setting {
	const char *name;
	const char *help;
	const char *valid;
	const char *const *choices;
	const char *word;
	u64 word_value;
	u64 min;
	u64 max;
	u64 initial;
	u16 offset;
	u16 attr;
	enum lbc_setting_kind kind;
	bool drains;
	bool inherits;
};

/**
 * struct lbc_settings_fault - why settings were refused
 * @setting: the one at fault
 * @message: the cause, as a static string that names the setting
 * @least: if not 0, the least value that the other settings allow
 */
struct lbc_settings_fault {
	const struct lbc_setting *setting;
	const char *message;
	u64 least;
};

/* The names of the modes, by enum lbc_mode. */
extern const char *const lbc_modes[LBC_MODE_ETHERNET + 1];

/* Each ends with an entry that has no name. */
extern const struct lbc_setting lbc_setting_table[];
extern const struct lbc_setting lbc_port_setting_table[];

/* @s is the struct that the setting's table describes. */
static inline u64 lbc_setting_get(const struct lbc_setting *setting, const void *s)
{
	return *(const u64 *)((const char *)s + setting->offset);
}

/* The module's senders read single fields without a lock. */
static inline void lbc_setting_put(const struct lbc_setting *setting, void *s,
				   u64 value)
{
	WRITE_ONCE(*(u64 *)((char *)s + setting->offset), value);
}

/* Whether netlink carries it as a u64 rather than a u32. */
static inline bool lbc_setting_is_wide(const struct lbc_setting *setting)
{
	return setting->max >> 32;
}

/* The word that stands for @value, or NULL if that is a number or a choice. */
static inline const char *lbc_setting_word(const struct lbc_setting *setting, u64 value)
{
	if (setting->inherits && value == LBC_PORT_AUTO)
		return "auto";
	return value == setting->word_value ? setting->word : NULL;
}

const struct lbc_setting *lbc_setting_find(const char *name);
const struct lbc_setting *lbc_port_setting_find(const char *name);
bool lbc_setting_parse(const struct lbc_setting *setting, const char *text,
		       u64 *value);
bool lbc_setting_round(const struct lbc_setting *setting, u64 cell, u64 *value);
void lbc_setting_format(const struct lbc_setting *setting, u64 value,
			char text[LBC_SETTING_TEXT_LEN]);
bool lbc_setting_doubt(const struct lbc_setting *setting, const char *text,
		       char doubt[LBC_SETTING_DOUBT_LEN]);

void lbc_settings_init(struct lbc_settings *s);
void lbc_settings_copy(struct lbc_settings *to, const struct lbc_settings *from);
bool lbc_settings_check(const struct lbc_settings *s,
			struct lbc_settings_fault *fault);
bool lbc_settings_need_drain(const struct lbc_settings *from,
			     const struct lbc_settings *to);
u32 lbc_settings_k(const struct lbc_settings *s);
u32 lbc_settings_vomq_size(const struct lbc_settings *s);
u32 lbc_settings_cb_size(const struct lbc_settings *s);
u32 lbc_settings_output_size(const struct lbc_settings *s);

void lbc_port_settings_init(struct lbc_port_settings *p);
bool lbc_port_settings_check(const struct lbc_port_settings *p,
			     const struct lbc_settings *s,
			     struct lbc_settings_fault *fault);
struct lbc_port_settings
lbc_port_settings_in_effect(const struct lbc_port_settings *p,
			    const struct lbc_settings *s);

#endif /* _LBC_SETTINGS_H */
