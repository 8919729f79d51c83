// SPDX-License-Identifier: GPL-2.0
/* Reading, writing and checking the values that a table of settings describes. */

#include <linux/ctype.h>
#include <linux/kernel.h>
#include <linux/math64.h>
#include <linux/overflow.h>
#include <linux/string.h>

#include "lbc_rows.h"
#include "lbc_table.h"

struct lbc_unit {
	const char *name;
	u64 scale;
};

/* tc's units. A value is printed in the first that divides it. */
static const struct lbc_unit lbc_rate_units[] = {
	{ "tbit", KILO * GIGA }, { "gbit", GIGA }, { "mbit", MEGA },
	{ "kbit", KILO }, { "bit", 1 }, { "", 1 },
	{ "tibit", 1ULL << 40 }, { "gibit", 1 << 30 }, { "mibit", 1 << 20 },
	{ "kibit", 1 << 10 },
	{ "tbps", 8 * KILO * GIGA }, { "gbps", 8 * GIGA }, { "mbps", 8 * MEGA },
	{ "kbps", 8 * KILO }, { "bps", 8 },
	{ "tibps", 8ULL << 40 }, { "gibps", 8ULL << 30 }, { "mibps", 8 << 20 },
	{ "kibps", 8 << 10 },
	{}
};

static const struct lbc_unit lbc_byte_units[] = {
	{ "gb", 1 << 30 }, { "mb", 1 << 20 }, { "kb", 1 << 10 }, { "b", 1 },
	{ "g", 1 << 30 }, { "m", 1 << 20 }, { "k", 1 << 10 }, { "", 1 },
	{}
};

static const struct lbc_unit lbc_time_units[] = {
	{ "s", GIGA }, { "ms", MEGA }, { "us", KILO }, { "ns", 1 },
	{ "sec", GIGA }, { "msec", MEGA }, { "usec", KILO }, { "nsec", 1 },
	{ "secs", GIGA }, { "msecs", MEGA }, { "usecs", KILO }, { "nsecs", 1 },
	{ "", KILO },
	{}
};

static const struct lbc_unit lbc_chance_units[] = {
	{ "%", LBC_CHANCE_ONE / 100 }, { "", LBC_CHANCE_ONE }, {}
};

static const struct lbc_unit lbc_ratio_units[] = { { "", LBC_ALPHA_ONE }, {} };
static const struct lbc_unit lbc_no_units[] = { { "", 1 }, {} };

static const struct lbc_unit *lbc_units(const struct lbc_setting *setting)
{
	if (setting->kind == LBC_SETTING_RATE)
		return lbc_rate_units;
	if (setting->kind == LBC_SETTING_BYTES)
		return lbc_byte_units;
	if (setting->kind == LBC_SETTING_TIME)
		return lbc_time_units;
	if (setting->kind == LBC_SETTING_RATIO)
		return lbc_ratio_units;
	if (setting->kind == LBC_SETTING_CHANCE)
		return lbc_chance_units;
	return lbc_no_units;
}

/* Append the digits at *text to *number, and return how many there were. */
static int lbc_parse_digits(const char **text, u64 *number)
{
	int digits;

	for (digits = 0; isdigit((unsigned char)**text); digits++, (*text)++) {
		if (check_mul_overflow(*number, (u64)10, number) ||
		    check_add_overflow(*number, (u64)(**text - '0'), number))
			return 0;
	}
	return digits;
}

/*
 * A decimal number and a unit. Only a scaled number may have a fraction, which
 * is rounded down unless it must be @exact. An exact one may be written as JSON
 * writes small numbers: 1e-05.
 */
static bool lbc_parse_number(const char *text, const struct lbc_unit *unit,
			     bool exact, u64 *value)
{
	int decimals = 0;
	u64 number = 0, places = 0;

	if (!lbc_parse_digits(&text, &number))
		return false;
	if (*text == '.') {
		text++;
		decimals = lbc_parse_digits(&text, &number);
		if (!decimals)
			return false;
	}
	if (exact && !strncmp(text, "e-", 2)) {
		text += 2;
		if (!lbc_parse_digits(&text, &places) || places > 20)
			return false;
		decimals += (int)places;
	}

	while (unit->name && strcasecmp(text, unit->name) != 0)
		unit++;
	if (!unit->name || (decimals && unit->scale == 1) ||
	    check_mul_overflow(number, unit->scale, value))
		return false;

	while (decimals--) {
		number = *value;
		*value = div64_u64(number, 10);
		if (exact && *value * 10 != number)
			return false;
	}
	return true;
}

/* 2, 0.5 or 1/2. */
static bool lbc_parse_ratio(const char *text, u64 *value)
{
	u64 divisor;

	if (strncmp(text, "1/", 2) != 0)
		return lbc_parse_number(text, lbc_ratio_units, true, value);
	if (!lbc_parse_number(text + 2, lbc_no_units, true, &divisor) || !divisor)
		return false;
	*value = div64_u64(LBC_ALPHA_ONE, divisor);
	return *value * divisor == LBC_ALPHA_ONE;
}

/* A size with its unit, which must be within the range for cells of some size. */
static bool lbc_parse_bytes(const struct lbc_setting *setting, const char *text,
			    u64 *value)
{
	u64 bytes;

	if (!lbc_parse_number(text, lbc_byte_units, false, &bytes) ||
	    bytes > setting->max * LBC_MAX_CELL_BYTES || (setting->min && !bytes))
		return false;
	*value = bytes | LBC_IN_BYTES;
	return true;
}

/* A number below 64, with any spaces around it. */
static bool lbc_parse_member(const char **text, u64 *member)
{
	*member = 0;
	*text += strspn(*text, " ");
	if (!lbc_parse_digits(text, member))
		return false;
	*text += strspn(*text, " ");
	return *member < 64;
}

/* Numbers and ranges, such as 8-15,46. */
static bool lbc_parse_set(const char *text, u64 *set)
{
	u64 first, last;

	do {
		if (!lbc_parse_member(&text, &first))
			return false;
		last = first;
		if (*text == '-') {
			text++;
			if (!lbc_parse_member(&text, &last) || last < first)
				return false;
		}
		while (first <= last)
			*set |= BIT_ULL(first++);
	} while (*text++ == ',');
	return !text[-1];
}

static bool lbc_in_range(const struct lbc_setting *setting, u64 value)
{
	if (setting->kind == LBC_SETTING_RATIO && (value & (value - 1)))
		return false;
	return value >= setting->min && value <= setting->max;
}

const struct lbc_setting *lbc_table_find(const struct lbc_setting *setting, const char *name)
{
	for (; setting->name; setting++)
		if (!strcmp(setting->name, name))
			return setting;
	return NULL;
}

/*
 * On failure *value is untouched, and setting->valid says what would do. Cells
 * that are written as bytes must go through lbc_setting_round().
 */
bool lbc_setting_parse(const struct lbc_setting *setting, const char *text,
		       u64 *value)
{
	u64 parsed = 0;

	if (setting->word && !strcmp(text, setting->word)) {
		*value = setting->word_value;
		return true;
	}
	if (setting->inherits && !strcmp(text, "auto")) {
		*value = LBC_PORT_AUTO;
		return true;
	}

	if (setting->kind == LBC_SETTING_CHOICE) {
		while (parsed <= setting->max &&
		       strcmp(text, setting->choices[parsed]) != 0)
			parsed++;
	} else if (setting->kind == LBC_SETTING_RATIO) {
		if (!lbc_parse_ratio(text, &parsed))
			return false;
	} else if (setting->kind == LBC_SETTING_SET) {
		if (!lbc_parse_set(text, &parsed))
			return false;
	} else if (!lbc_parse_number(text, lbc_units(setting),
				     setting->kind == LBC_SETTING_CHANCE, &parsed)) {
		return setting->kind == LBC_SETTING_CELLS &&
		       lbc_parse_bytes(setting, text, value);
	}

	if (!lbc_in_range(setting, parsed))
		return false;
	*value = parsed;
	return true;
}

/* Turn bytes into cells of @cell bytes, rounding up. Fail if they are out of range. */
bool lbc_setting_round(const struct lbc_setting *setting, u64 cell, u64 *value)
{
	u64 cells;

	if (setting->kind != LBC_SETTING_CELLS || !(*value & LBC_IN_BYTES))
		return true;
	cells = div64_u64((*value ^ LBC_IN_BYTES) + cell - 1, cell);
	if (!lbc_in_range(setting, cells))
		return false;
	*value = cells;
	return true;
}

/* In percent, with as many decimals as it needs. */
static void lbc_format_chance(u64 value, char text[LBC_SETTING_TEXT_LEN])
{
	u32 rest;
	u64 whole = div_u64_rem(value, LBC_CHANCE_ONE / 100, &rest);
	int len = snprintf(text, LBC_SETTING_TEXT_LEN, "%llu.%07u", whole, rest);

	while (text[len - 1] == '0')
		len--;
	len -= text[len - 1] == '.';
	text[len++] = '%';
	text[len] = '\0';
}

/* Three or more members in a row are written as a range. */
static void lbc_format_set(u64 set, char text[LBC_SETTING_TEXT_LEN])
{
	u32 member, len = 0;

	for (member = 0; member < 64; member++) {
		bool follows = member && set & BIT_ULL(member - 1);
		bool ends_range = follows && member > 1 && set & BIT_ULL(member - 2);

		if (!(set & BIT_ULL(member)) || (follows && set >> member & 2))
			continue;
		if (len)
			text[len++] = ends_range ? '-' : ',';
		len += snprintf(text + len, LBC_SETTING_TEXT_LEN - len, "%u", member);
	}
}

/* Write @value as lbc_setting_parse() reads it. */
void lbc_setting_format(const struct lbc_setting *setting, u64 value,
			char text[LBC_SETTING_TEXT_LEN])
{
	const struct lbc_unit *unit = lbc_units(setting);

	if (setting->kind == LBC_SETTING_CELLS && value & LBC_IN_BYTES) {
		snprintf(text, LBC_SETTING_TEXT_LEN, "%llub", value ^ LBC_IN_BYTES);
	} else if (lbc_setting_word(setting, value)) {
		snprintf(text, LBC_SETTING_TEXT_LEN, "%s", lbc_setting_word(setting, value));
	} else if (setting->choices && lbc_in_range(setting, value)) {
		snprintf(text, LBC_SETTING_TEXT_LEN, "%s",
			 setting->choices[value]);
	} else if (setting->kind == LBC_SETTING_RATIO && value % LBC_ALPHA_ONE) {
		snprintf(text, LBC_SETTING_TEXT_LEN, "1/%llu",
			 div64_u64(LBC_ALPHA_ONE, value));
	} else if (!value) {
		snprintf(text, LBC_SETTING_TEXT_LEN, "0");
	} else if (setting->kind == LBC_SETTING_SET) {
		lbc_format_set(value, text);
	} else if (setting->kind == LBC_SETTING_CHANCE) {
		lbc_format_chance(value, text);
	} else {
		while (div64_u64(value, unit->scale) * unit->scale != value)
			unit++;
		snprintf(text, LBC_SETTING_TEXT_LEN, "%llu%s",
			 div64_u64(value, unit->scale), unit->name);
	}
}

/*
 * To tc, 10Gbps is bytes a second; to most people it is bits. If @text is such a
 * rate, in range or not, write a sentence with both readings and return true.
 */
bool lbc_setting_doubt(const struct lbc_setting *setting, const char *text,
		       char doubt[LBC_SETTING_DOUBT_LEN])
{
	char bytes[LBC_SETTING_TEXT_LEN], bits[LBC_SETTING_TEXT_LEN];
	size_t len = strlen(text);
	u64 value;

	if (setting->kind != LBC_SETTING_RATE || len < 3 ||
	    strcasecmp(text + len - 3, "bps") != 0 ||
	    !lbc_parse_number(text, lbc_rate_units, false, &value) || value < 8)
		return false;
	lbc_setting_format(setting, value, bytes);
	lbc_setting_format(setting, value / 8, bits);
	snprintf(doubt, LBC_SETTING_DOUBT_LEN,
		 "%.32s is bytes a second, as in tc, and so %.32s; for bits a second, write %.32s",
		 text, bytes, bits);
	return true;
}

void lbc_table_init(const struct lbc_setting *setting, void *s)
{
	for (; setting->name; setting++)
		lbc_setting_put(setting, s, setting->initial);
}

/* Fill in @fault, and return false. */
bool lbc_blame(const struct lbc_setting *setting, const char *message,
	       u64 least, struct lbc_settings_fault *fault)
{
	*fault = (struct lbc_settings_fault) { setting, message, least };
	return false;
}

bool lbc_table_check(const struct lbc_setting *setting, const void *s,
		     struct lbc_settings_fault *fault)
{
	for (; setting->name; setting++) {
		u64 value = lbc_setting_get(setting, s);

		if (!lbc_in_range(setting, value) && !lbc_setting_word(setting, value))
			return lbc_blame(setting, setting->valid, 0, fault);
	}
	return true;
}
