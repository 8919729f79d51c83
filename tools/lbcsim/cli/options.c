// SPDX-License-Identifier: GPL-2.0
/*
 * The options, in one table for parsing, help and reports. The settings that
 * lbcsim shares with the module take their ranges and help from its table.
 */

#include <float.h>
#include <linux/kernel.h>
#include <math.h>
#include <string.h>

#include "cli/options.h"
#include "fabric/modes.h"
#include "measure/report.h"
#include "util.h"

#define FOR_POINTS	(FOR_RUN | FOR_SWEEP)
#define FOR_SWITCH	(FOR_POINTS | FOR_REPLAY)
#define FOR_PATTERN	(FOR_POINTS | FOR_ANALYZE)
#define FOR_ALL		(FOR_SWITCH | FOR_ANALYZE)

#define HELP_COLUMN	20

static const char *const switch_names[] = {
	[SWITCH_LBC]		= "lbc",
	[SWITCH_OQ]		= "oq",
	[SWITCH_MMM]		= "mmm",
	[SWITCH_MMEM]		= "mmem",
};

static const char *const traffic_names[] = {
	[TRAFFIC_UNIFORM]	= "uniform",
	[TRAFFIC_BURSTY]	= "bursty",
	[TRAFFIC_UNBALANCED]	= "unbalanced",
	[TRAFFIC_HOTSPOT]	= "hotspot",
	[TRAFFIC_SHARED]	= "shared",
	[TRAFFIC_MODULE]	= "module",
	[TRAFFIC_PERMUTATION]	= "permutation",
	[TRAFFIC_COLLIDE]	= "collide",
	[TRAFFIC_LOGDIAG]	= "logdiag",
	[TRAFFIC_TWO]		= "two",
	[TRAFFIC_MATRIX]	= "matrix",
	[TRAFFIC_TRACE]		= "trace",
};

static const char *const scope_names[] = {
	[SCOPE_LBC]		= "--switch lbc",
	[SCOPE_CLOS]		= "--switch lbc, in a mode other than oq",
	[SCOPE_FABRIC]		= "--switch lbc or oq",
	[SCOPE_RED]		= "--switch lbc and --ecn-max",
	[SCOPE_MMM]		= "--switch mmm or mmem",
	[SCOPE_VOQS]		= "--switch lbc, mmm or mmem",
	[SCOPE_RANDOM]		= "a pattern or a matrix",
	[SCOPE_SEEDED]		= "a pattern, a matrix or --ecn-max",
	[SCOPE_BURSTY]		= "--traffic bursty",
	[SCOPE_UNBALANCED]	= "--traffic unbalanced",
	[SCOPE_MATRIX]		= "--traffic matrix",
	[SCOPE_TRACE]		= "--traffic trace",
};

/* Every command takes every setting, so that scripts can share one list. */
#define SETTING(id, where) \
	{ .own.name = #id, .scope = SCOPE_##where, .commands = FOR_ALL }

#define TRAILING_SETTING(id, where)					\
	{ .own.name = #id, .scope = SCOPE_##where, .commands = FOR_ALL,	\
	  .trailing = true }

#define OPTION(id, field, users, where, text)				\
	.own.name = #id, .own.offset = offsetof(struct values, field),	\
	.own.help = (text), .commands = (users), .scope = SCOPE_##where

#define WHOLE(id, value, lo, hi, unit)					\
	.own.initial = (value), .own.min = (lo), .own.max = (hi),	\
	.own.valid = __stringify(id must be lo to hi) unit

#define REAL(id, value, lo, hi)						\
	.kind = OPTION_REAL, .initial = (value), .least = (lo),		\
	.most = (hi), .own.valid = __stringify(id must be lo to hi)

#define CHOICE(names)							\
	.own.kind = LBC_SETTING_CHOICE, .own.choices = (names),		\
	.own.max = ARRAY_SIZE(names) - 1

#define OR_AUTO		.own.word = "auto", .own.word_value = POINT_AUTO

const struct sim_option option_table[] = {
	{
		OPTION(switch, point.switch_type, FOR_SWITCH, ALL,
		       "the LBC, or one of the paper's baselines"),
		CHOICE(switch_names),
	}, {
		/* Mode ethernet has no slots to simulate. */
		OPTION(mode, point.settings.mode, FOR_ALL, LBC,
		       "the schedule, and how order is kept"),
		.own.kind = LBC_SETTING_CHOICE, .own.choices = lbc_modes,
		.own.initial = LBC_MODE_ORDERED, .own.max = LBC_MODE_OQ,
	},
	SETTING(ports, ALL),
	{
		OPTION(traffic, point.traffic, FOR_PATTERN, ALL,
		       "where the cells go"),
		CHOICE(traffic_names),
	}, {
		OPTION(load, point.load, FOR_PATTERN, RANDOM,
		       "cells a slot at each input, or a factor on the matrix"),
		REAL(load, 1, 1e-12, 4096),
	}, {
		OPTION(burst, point.burst, FOR_PATTERN, BURSTY,
		       "mean cells in a burst"),
		REAL(burst, 10, 1, 1000000),
	}, {
		OPTION(omega, point.omega, FOR_PATTERN, UNBALANCED,
		       "the share that goes to an input's own output"),
		REAL(omega, 0.6, 0, 1),
	}, {
		OPTION(matrix, point.matrix, FOR_PATTERN, MATRIX,
		       "take the rates from this file"),
		.kind = OPTION_FILE,
	}, {
		OPTION(trace, point.trace, FOR_POINTS, TRACE,
		       "take the arrivals from this file"),
		.kind = OPTION_FILE,
	}, {
		OPTION(slots, point.slots, FOR_POINTS, RANDOM,
		       "length of the run, with the warm-up"),
		WHOLE(slots, 100000, 40, 4000000000, ""),
	}, {
		OPTION(warmup, point.warmup, FOR_POINTS, RANDOM,
		       "slots that are not measured; auto is half"),
		WHOLE(warmup, POINT_AUTO, 0, 4000000000, " slots, or auto"),
		OR_AUTO,
	}, {
		OPTION(seed, point.seed, FOR_ALL, SEEDED,
		       "the same seed gives the same output"),
		WHOLE(seed, 1, 0, 4294967295, ""),
	}, {
		OPTION(max_cells, point.max_cells, FOR_SWITCH, ALL,
		       "stop when the switch holds more cells than this"),
		WHOLE(max_cells, POINT_AUTO, 1, 1000000000, ", or auto"),
		OR_AUTO,
	}, {
		OPTION(depth, point.depth, FOR_SWITCH, MMM,
		       "most cells in each queue of an MMM or MMeM"),
		WHOLE(depth, 4, 1, 1000000000, " cells"),
	},
	SETTING(central, CLOS),
	SETTING(voq_size, VOQS),
	SETTING(input_size, VOQS),
	SETTING(vomq_pause, CLOS),
	SETTING(vomq_resume, CLOS),
	SETTING(cb_pause, CLOS),
	SETTING(cb_resume, CLOS),
	SETTING(vomq_size, CLOS),
	SETTING(cb_size, CLOS),
	SETTING(fc_delay, CLOS),
	SETTING(ecn, LBC),
	TRAILING_SETTING(ecn_max, LBC),
	TRAILING_SETTING(ecn_percent, RED),
	TRAILING_SETTING(output_size, FABRIC),
	TRAILING_SETTING(buffer_size, FABRIC),
	TRAILING_SETTING(buffer_alpha, FABRIC),
	SETTING(rate, ALL),
	SETTING(cell, ALL),
	{
		OPTION(jobs, jobs, FOR_SWEEP, ALL,
		       "points to run at once; auto uses every core"),
		WHOLE(jobs, POINT_AUTO, 1, 4096, ", or auto"),
		OR_AUTO,
	}, {
		OPTION(json, json, FOR_RUN | FOR_ANALYZE, ALL,
		       "print one JSON object"),
		.kind = OPTION_FLAG,
	}, {
		OPTION(csv, csv, FOR_ANALYZE, ALL,
		       "print a row for every queue and link"),
		.kind = OPTION_FLAG,
	}, {
		OPTION(html, html, FOR_REPLAY, ALL,
		       "write a page that steps through the trace, in place of the CSV"),
		.kind = OPTION_FILE,
	},
	{}
};

const struct sim_option *option_find(const char *name)
{
	const struct sim_option *option;

	for_each_option(option)
		if (!strcmp(option->own.name, name))
			return option;
	return NULL;
}

const struct lbc_setting *option_setting(const struct sim_option *option)
{
	return option->own.help ? &option->own :
				  lbc_setting_find(option->own.name);
}

static void *option_field(const struct sim_option *option, const void *values)
{
	/* So one offset serves a setting, a point and the values. */
	BUILD_BUG_ON(offsetof(struct values, point.settings));
	return (char *)values + option_setting(option)->offset;
}

/* Write a name as the command line has it: voq-size for voq_size. */
char *option_spell(const char *name, char spelled[OPTION_NAME_LEN])
{
	char *c;

	snprintf(spelled, OPTION_NAME_LEN, "%s", name);
	while ((c = strchr(spelled, '_')))
		*c = '-';
	return spelled;
}

bool option_parse_real(const char *text, double *value)
{
	char *end;

	*value = strtod(text, &end);
	return end != text && !*end && isfinite(*value);
}

static bool option_parse(const struct sim_option *option, const char *text,
			 void *field)
{
	double *real = field;

	switch (option->kind) {
	case OPTION_REAL:
		return option_parse_real(text, real) &&
		       *real >= option->least && *real <= option->most;
	case OPTION_FILE:
		*(const char **)field = text;
		return true;
	case OPTION_FLAG:
		*(bool *)field = true;
		return true;
	default:
		/* Its cells have no size, so no limit can be given in bytes. */
		if (option->scope != SCOPE_VOQS || strcmp(text, "unlimited") != 0)
			return lbc_setting_parse(option_setting(option), text, field) &&
			       !(option_setting(option)->kind == LBC_SETTING_CELLS &&
				 *(u64 *)field & LBC_IN_BYTES);
		*(u64 *)field = POINT_UNLIMITED;
		return true;
	}
}

/* Once is enough, though a sweep sets a value for each of its points. */
static void warn_of_doubt(const struct lbc_setting *setting, const char *text)
{
	char doubt[LBC_SETTING_DOUBT_LEN];
	static bool warned;

	if (!warned && lbc_setting_doubt(setting, text, doubt)) {
		warnx("warning: %s", doubt);
		warned = true;
	}
}

/* Exits if @text is not a valid value. */
void option_set(const struct sim_option *option, struct values *values,
		const char *text)
{
	const struct lbc_setting *setting = option_setting(option);
	char name[OPTION_NAME_LEN];
	u64 i;

	warn_of_doubt(setting, text);
	if (option_parse(option, text, option_field(option, values)))
		return;

	fprintf(stderr, "lbcsim: --%s '%s': ", option_spell(setting->name, name),
		text);
	if (setting->valid) {
		fprintf(stderr, "%s%s\n", setting->valid,
			option->scope == SCOPE_VOQS ? ", or unlimited" : "");
	} else {
		fprintf(stderr, "%s must be ", name);
		for (i = 0; i < setting->max; i++)
			fprintf(stderr, i ? ", %s" : "%s", setting->choices[i]);
		fprintf(stderr, " or %s\n", setting->choices[i]);
	}
	exit(EXIT_USAGE);
}

static bool has_red(const struct point *point)
{
	return point_marks(point) && point->settings.ecn_max != LBC_OFF;
}

bool option_applies(const struct sim_option *option, const struct point *point)
{
	switch (option->scope) {
	case SCOPE_LBC:
		return point->switch_type == SWITCH_LBC;
	case SCOPE_CLOS:
		return point->switch_type == SWITCH_LBC &&
		       !lbc_rules_of(point->settings.mode)->ideal;
	case SCOPE_FABRIC:
		return point_has_fabric(point);
	case SCOPE_RED:
		return has_red(point);
	case SCOPE_MMM:
		return !point_has_fabric(point);
	case SCOPE_VOQS:
		return point->switch_type != SWITCH_OQ;
	case SCOPE_RANDOM:
		return point->traffic != TRAFFIC_TRACE;
	case SCOPE_SEEDED:
		return point->traffic != TRAFFIC_TRACE || has_red(point);
	case SCOPE_BURSTY:
		return point->traffic == TRAFFIC_BURSTY;
	case SCOPE_UNBALANCED:
		return point->traffic == TRAFFIC_UNBALANCED;
	case SCOPE_MATRIX:
		return point->traffic == TRAFFIC_MATRIX;
	case SCOPE_TRACE:
		return point->traffic == TRAFFIC_TRACE;
	default:
		return true;
	}
}

void option_warn_idle(const struct sim_option *option)
{
	char name[OPTION_NAME_LEN];

	warnx("warning: --%s has an effect only with %s",
	      option_spell(option->own.name, name), scope_names[option->scope]);
}

void options_init(struct values *values)
{
	const struct sim_option *option;

	*values = (struct values) {};
	lbc_settings_init(&values->point.settings);
	for_each_option(option) {
		void *field = option_field(option, values);

		if (option->kind == OPTION_REAL)
			*(double *)field = option->initial;
		else if (option->scope == SCOPE_VOQS)
			*(u64 *)field = POINT_UNLIMITED;
		else if (option->kind == OPTION_WHOLE)
			*(u64 *)field = option_setting(option)->initial;
	}
}

static struct json_object *option_to_json(const struct sim_option *option,
					  const struct point *point)
{
	const struct lbc_setting *setting = option_setting(option);
	const void *field = option_field(option, point);
	u64 value;

	if (!option_applies(option, point))
		return NULL;
	if (option->kind == OPTION_REAL)
		return report_number(*(const double *)field, DBL_DIG);
	if (option->kind == OPTION_FILE)
		return must(json_object_new_string(*(const char *const *)field));

	value = *(const u64 *)field;
	if (setting->choices)
		return must(json_object_new_string(setting->choices[value]));
	if ((setting->word && value == setting->word_value) ||
	    (option->scope == SCOPE_VOQS && value == POINT_UNLIMITED))
		return NULL;
	if (setting->kind == LBC_SETTING_RATIO)
		return report_number((double)value / LBC_ALPHA_ONE, DBL_DIG);
	return must(json_object_new_uint64(value));
}

/* Add the options in the first @size bytes of @point. */
static void report_options(struct json_object *report, const struct point *point,
			   size_t size, bool trailing)
{
	const struct sim_option *option;
	struct point shown = *point;

	shown.settings.vomq_size = lbc_settings_vomq_size(&point->settings);
	shown.settings.cb_size = lbc_settings_cb_size(&point->settings);
	for_each_option(option)
		if (option_setting(option)->offset < size &&
		    option->trailing == trailing)
			report_add(report, option->own.name,
				   option_to_json(option, &shown));
}

/* Add the options that make up @point: null if off, unlimited or idle. */
void options_report(struct json_object *report, const struct point *point,
		    bool trailing)
{
	report_options(report, point, sizeof(*point), trailing);
}

/* The same, for just those that are settings of the module. */
void options_report_settings(struct json_object *report,
			     const struct point *point)
{
	report_options(report, point, sizeof(point->settings), false);
	report_options(report, point, sizeof(point->settings), true);
}

static void print_default(const struct sim_option *option)
{
	const struct lbc_setting *setting = option_setting(option);
	char text[LBC_SETTING_TEXT_LEN];

	if (option->kind == OPTION_REAL) {
		if (setting->offset != offsetof(struct point, load))
			printf(" [%g]", option->initial);
	} else if (option->scope == SCOPE_VOQS) {
		printf(" [unlimited]");
	} else if (option->kind == OPTION_WHOLE) {
		lbc_setting_format(setting, setting->initial, text);
		printf(" [%s]", text);
	}
}

/* The shell's completion reads the names and the choices from this. */
void options_print_help(unsigned int command)
{
	static const char *const arguments[] = {
		[OPTION_WHOLE] = " N", [OPTION_REAL] = " X",
		[OPTION_FILE] = " FILE", [OPTION_FLAG] = "",
	};
	const struct sim_option *option;

	for_each_option(option) {
		const struct lbc_setting *setting = option_setting(option);
		char name[OPTION_NAME_LEN];
		int width;
		u64 i;

		if (!(option->commands & command))
			continue;
		width = printf("  --%s", option_spell(setting->name, name));
		for (i = 0; setting->choices && i <= setting->max; i++)
			width += printf(i ? "|%s" : " %s", setting->choices[i]);
		if (!setting->choices)
			width += printf("%s", arguments[option->kind]);
		if (width >= HELP_COLUMN) {
			putchar('\n');
			width = 0;
		}
		printf("%*s%s", HELP_COLUMN - width, "", setting->help);
		print_default(option);
		putchar('\n');
	}
}
