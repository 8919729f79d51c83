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
	{ lbc_drop_table, LBC_A_DROPS_OUTPUT_FULL, LBC_A_DROPS_NO_ROUTE },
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

char *row_header(char *text)
{
	const struct lbc_counter *counter;
	const struct run *run;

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
	return put_text(text, ",switch\n");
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
		 const char *switch_name, const struct lbc_snapshot *snapshot)
{
	u64 us = (time_ns + 500) / 1000;
	int type;

	text = put_text(put_number(text, us / MICRO, 1), ".");
	text = put_text(put_number(text, us % MICRO, 6), ",");
	text = port == ROW_SWITCH ? put_text(text, "all") : put_number(text, port, 1);
	text = put_text(put_text(text, ","), name);
	for (type = 0; type < LBC_QUEUE_TYPES; type++)
		text = put_number(put_text(text, ","), snapshot->cells[type], 1);
	text = put_counters(text, &snapshot->counters, port != ROW_SWITCH);
	text = put_text(put_text(text, ","), switch_name);
	return put_text(text, "\n");
}
