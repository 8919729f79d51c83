// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "print.h"
#include "text.h"

static __printf(1, 0) char *format_escaped(const char *format, va_list args)
{
	char *text, *escaped;

	if (vasprintf(&text, format, args) < 0)
		text = NULL;
	escaped = text_escape(must(text), TEXT_TERMINAL);
	free(text);
	return escaped;
}

void print_line(FILE *stream, const char *format, ...)
{
	va_list args;
	char *line;

	va_start(args, format);
	line = format_escaped(format, args);
	va_end(args);
	fprintf(stream, "%s\n", line);
	free(line);
}

int print_flush(void)
{
	if (fflush(stdout) || ferror(stdout))
		return fail_errno("cannot write the output");
	return 0;
}

void table_cell(struct table *table, const char *format, ...)
{
	size_t column = table->count % table->columns;
	va_list args;
	char *cell;

	va_start(args, format);
	cell = format_escaped(format, args);
	va_end(args);

	if (table->count == table->room) {
		table->room = 2 * table->room + 1;
		table->cells = must(reallocarray(table->cells, table->room, sizeof(cell)));
	}
	table->cells[table->count++] = cell;
	if (table->widths[column] < text_columns(cell))
		table->widths[column] = text_columns(cell);
}

/* Add a column, headed in capitals, whose cells keep to the right or the left. */
void table_heading(struct table *table, const char *heading, bool right)
{
	char *c;

	table->widths = must(reallocarray(table->widths, table->columns + 1, sizeof(int)));
	table->right = must(reallocarray(table->right, table->columns + 1, sizeof(bool)));
	table->widths[table->columns] = 0;
	table->right[table->columns++] = right;
	table_cell(table, "%s", heading);
	for (c = table->cells[table->count - 1]; *c; c++)
		*c = (char)toupper((u8)*c);
}

/* Add a column for each word. One that starts with > keeps to the right. */
void table_headings(struct table *table, const char *headings)
{
	char *words = must(strdup(headings)), *rest = words, *word;

	while ((word = strsep(&rest, " ")))
		table_heading(table, word + (*word == '>'), *word == '>');
	free(words);
}

/* Print the table and free it. */
void table_print(struct table *table)
{
	size_t i;

	for (i = 0; i < table->count; i++) {
		size_t column = i % table->columns;
		int pad = table->widths[column] - text_columns(table->cells[i]);

		printf("%*s%s", table->right[column] ? pad : 0, "", table->cells[i]);
		if (column == table->columns - 1)
			putchar('\n');
		else
			printf("%*s", 2 + (table->right[column] ? 0 : pad), "");
		free(table->cells[i]);
	}
	free(table->cells);
	free(table->widths);
	free(table->right);
	*table = (struct table){};
}

/* Scale *@value to a unit from @units, each 1000 times the last, and return that. */
static const char *const *scale(double *value, const char *const *units)
{
	for (; *value >= 999.5 && units[1]; units++)
		*value /= 1000;
	return units;
}

/* Two or three digits. */
const char *brief_count(double count, char text[BRIEF_LEN])
{
	static const char *const units[] = { "", "k", "M", "G", "T", "P", "E", NULL };
	const char *const *unit = scale(&count, units);

	snprintf(text, BRIEF_LEN, "%.*f%s", count < 9.95 && unit != units, count, *unit);
	return text;
}

static const char *const time_units[] = { "ns", "us", "ms", "s", NULL };

/* Three digits, so that rounding adds at most 0.5 %. */
const char *brief_time(double ns, char text[BRIEF_LEN])
{
	const char *const *unit = scale(&ns, time_units);
	int decimals = unit == time_units ? 0 : (ns < 9.995) + (ns < 99.95);

	snprintf(text, BRIEF_LEN, "%.*f%s", decimals, ns, *unit);
	return text;
}

/* A time that is not exceeded: two or three digits, rounded up. */
const char *brief_bound(double ns, char text[BRIEF_LEN])
{
	const char *const *unit = scale(&ns, time_units);
	bool tenths = ns < 9.9;

	snprintf(text, BRIEF_LEN, "<%.*f%s", tenths, ns + (tenths ? 0.05 : 0.5), *unit);
	return text;
}
