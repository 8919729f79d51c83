/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A table of settings describes a struct of u64 fields, and ends with an entry that
 * has no name. lbc_settings.h, lbc_ports.h and lbc_classes.h have the tables.
 */
#ifndef _LBC_TABLE_H
#define _LBC_TABLE_H

#include <linux/bitops.h>
#include <linux/compiler.h>
#include <linux/types.h>

#include "lbc_uapi.h"

#define LBC_MAX_CELL_BYTES	16384

/* Marks cells that were written as bytes, until lbc_setting_round() has them. */
#define LBC_IN_BYTES		BIT_ULL(63)

/* Room for any value that lbc_setting_format() writes. */
#define LBC_SETTING_TEXT_LEN	128
#define LBC_SETTING_DOUBT_LEN	192

enum lbc_setting_kind {
	LBC_SETTING_NUMBER,
	LBC_SETTING_CHOICE,
	LBC_SETTING_RATE,
	LBC_SETTING_BYTES,
	LBC_SETTING_TIME,	/* in nanoseconds */
	LBC_SETTING_RATIO,	/* a power of two, in units of 1 / LBC_ALPHA_ONE */
	LBC_SETTING_CELLS,	/* may be written as bytes */
	LBC_SETTING_CHANCE,	/* in units of 1 / LBC_CHANCE_ONE */
	LBC_SETTING_SET,	/* of numbers below 64, with a bit for each */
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
 * @offset: of its field in the struct that its table describes
 * @attr: its number in netlink, such as one of LBC_A_SETTINGS_*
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

/* The value in effect of a setting that inherits. */
static inline u64 lbc_inherit(u64 own, u64 inherited)
{
	return own == LBC_PORT_AUTO ? inherited : own;
}

bool lbc_setting_parse(const struct lbc_setting *setting, const char *text,
		       u64 *value);
bool lbc_setting_round(const struct lbc_setting *setting, u64 cell, u64 *value);
void lbc_setting_format(const struct lbc_setting *setting, u64 value,
			char text[LBC_SETTING_TEXT_LEN]);
bool lbc_setting_doubt(const struct lbc_setting *setting, const char *text,
		       char doubt[LBC_SETTING_DOUBT_LEN]);

const struct lbc_setting *lbc_table_find(const struct lbc_setting *setting, const char *name);
void lbc_table_init(const struct lbc_setting *setting, void *s);
bool lbc_table_check(const struct lbc_setting *setting, const void *s,
		     struct lbc_settings_fault *fault);
bool lbc_blame(const struct lbc_setting *setting, const char *message,
	       u64 least, struct lbc_settings_fault *fault);

#endif /* _LBC_TABLE_H */
