// SPDX-License-Identifier: GPL-2.0

#include <linux/kernel.h>

#include "row.h"

#define MICRO	1000000

/*
 * The columns after the depths, as runs of attribute numbers. Programs read
 * them by position, so whatever is new needs a run at the end. The run with no
 * table is the sum of the drops.
 */
static const struct run {
	const struct lbc_counter *table;
	u16 first;
	u16 last;
} runs[] = {
	{ lbc_counter_table, LBC_A_STATS_FRAMES_IN, LBC_A_STATS_TIMER_FIRES },
	{},
	{ lbc_drop_table, LBC_A_DROPS_VOQ_FULL, LBC_A_DROPS_TOO_BIG },
	{ lbc_counter_table, LBC_A_STATS_QDISC_DROPS, LBC_A_STATS_CABLE_BYTES },
	{ lbc_drop_table, LBC_A_DROPS_OUTPUT_FULL, LBC_A_DROPS_HEADROOM_FULL },
	{ lbc_counter_table, LBC_A_STATS_OUTPUT_PEAK, LBC_A_STATS_OUTPUT_PEAK },
};

/* What each class has, after the switch's name. */
static const struct run class_run = {
	lbc_class_counter_table, LBC_A_CLASS_STATS_FRAMES_OUT, LBC_A_CLASS_STATS_PAUSED_NS
};

static bool is_in_run(const struct lbc_counter *counter, const struct run *run)
{
	return counter->attr >= run->first && counter->attr <= run->last;
}

static char *put_text(char *text, const char *word)
{
	while (*word)
		*text++ = *word++;
	return text;
}

/* With at least @width digits. printf() would take most of a row's time. */
static char *put_number(char *text, u64 value, int width)
{
	char digits[20];
	int count = 0;

	do {
		digits[count++] = (char)('0' + value % 10);
		value /= 10;
	} while (value || count < width);
	while (count)
		*text++ = digits[--count];
	return text;
}

static char *put_class_headings(char *text, u32 class)
{
	const struct lbc_counter *counter;

	for (counter = class_run.table; is_in_run(counter, &class_run); counter++) {
		text = put_number(put_text(text, ",class"), class, 1);
		text = put_text(put_text(text, "_"), counter->name);
	}
	return text;
}

static char *put_class(char *text, const struct lbc_snapshot *snapshot, u32 class)
{
	const struct lbc_class_counters *c = &snapshot->classes[class];
	const struct lbc_counter *counter;

	for (counter = class_run.table; is_in_run(counter, &class_run); counter++) {
		*text++ = ',';
		if (class < snapshot->class_count)
			text = put_number(text, lbc_counter_get(counter, c), 1);
	}
	return text;
}

char *row_header(char *text, u32 classes)
{
	const struct lbc_counter *counter;
	const struct run *run;
	u32 class;

	text = put_text(text, "time,port,ifname,voq_cells,vomq_cells,cb_cells,resequencer_cells");
	for (run = runs; run < runs + ARRAY_SIZE(runs); run++) {
		if (!run->table)
			text = put_text(text, ",drops");
		for (counter = run->table; counter && counter->name; counter++) {
			if (!is_in_run(counter, run))
				continue;
			text = put_text(text, run->table == lbc_drop_table ? ",drops_" : ",");
			text = put_text(text, counter->name);
		}
	}
	text = put_text(text, ",switch");
	for (class = 0; classes > 1 && class < classes; class++)
		text = put_class_headings(text, class);
	return put_text(text, "\n");
}

static char *put_counters(char *text, const struct lbc_counters *c, bool of_port)
{
	const struct lbc_counter *counter;
	const struct run *run;
	u64 value;

	for (run = runs; run < runs + ARRAY_SIZE(runs); run++) {
		if (!run->table)
			text = put_number(put_text(text, ","), lbc_drops_total(c->drops), 1);
		for (counter = run->table; counter && counter->name; counter++) {
			if (!is_in_run(counter, run))
				continue;
			*text++ = ',';
			value = lbc_counter_get(counter, c);
			if (value != LBC_COUNTER_ABSENT && !(of_port && counter->switch_only))
				text = put_number(text, value, 1);
		}
	}
	return text;
}

char *row_format(char *text, u64 time_ns, u32 port, const char *name,
		 const char *switch_name, const struct lbc_snapshot *snapshot, u32 classes)
{
	u64 us = (time_ns + 500) / 1000;
	u32 class;
	int type;

	text = put_text(put_number(text, us / MICRO, 1), ".");
	text = put_text(put_number(text, us % MICRO, 6), ",");
	text = port == ROW_SWITCH ? put_text(text, "all") : put_number(text, port, 1);
	text = put_text(put_text(text, ","), name);
	for (type = 0; type < LBC_QUEUE_TYPES; type++)
		text = put_number(put_text(text, ","), snapshot->cells[type], 1);
	text = put_counters(text, &snapshot->counters, port != ROW_SWITCH);
	text = put_text(put_text(text, ","), switch_name);
	for (class = 0; classes > 1 && class < classes; class++)
		text = put_class(text, snapshot, class);
	return put_text(text, "\n");
}
