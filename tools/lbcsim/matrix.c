// SPDX-License-Identifier: GPL-2.0
/*
 * Rate matrices: a row for each input, and a column for each output.
 *
 * The block of numbers starts at the first line that ends in two or more. What
 * is left of it labels the rows, and the line above may label the columns.
 * Labels that are bare numbers land inside the block. They show once it is read,
 * as one row or column too many that counts the ports.
 */

#include <math.h>
#include <string.h>

#include "labels.h"
#include "lbc_settings.h"
#include "matrix.h"
#include "sheet.h"

/* Below this, the scale at which a matrix saturates could overflow. */
#define MATRIX_NO_RATE	1e-100

/**
 * struct block - the numbers in a file
 * @sheet: the file
 * @first_line: the line of the first row
 * @indent: the fields before each row's numbers
 * @width: the numbers in each row
 * @height: the rows
 * @top: 1 if the first row turned out to be labels
 * @left: 1 if the first column did
 * @numbers: [row * width + column]
 * @mark: the decimal mark, once one has been seen
 * @rows: the label of each row, which may be empty
 * @columns: the labels above the columns, if any
 */
struct block {
	struct sheet sheet;
	u64 first_line;
	size_t indent;
	size_t width;
	size_t height;
	size_t top;
	size_t left;
	double *numbers;
	char mark;
	struct labels rows;
	struct labels columns;
};

/* How many fields at the end of the row are numbers. */
static size_t count_numbers(const struct sheet *s)
{
	double value;
	size_t n = 0;

	while (n < s->n_fields &&
	       sheet_number(sheet_field(s, s->n_fields - 1 - n), &value))
		n++;
	return n;
}

/* Words and numbers with only spaces between, as in "Run 3 2024", are a title. */
static bool starts_block(const struct sheet *s)
{
	size_t n = count_numbers(s);

	if (s->separator == ' ')
		return n >= 2 && s->n_fields - n <= (n > 2);
	return n >= 2;
}

static void read_column_labels(struct block *b, const char *header)
{
	size_t i;

	sheet_split(&b->sheet, sheet_comment(header) ?: header);
	for (i = 0; i < b->sheet.n_fields; i++)
		labels_add(&b->columns, sheet_field(&b->sheet, i));
}

/* Leaves the block's first row in the sheet. */
static bool find_block(struct block *b)
{
	struct text *text = &b->sheet.text;
	char *header = NULL;
	bool found = false;

	while (!found && text->number < SHEET_MAX_PREAMBLE && text_read(text)) {
		if (sheet_is_blank(text->line))
			continue;
		found = !sheet_comment(text->line) &&
			sheet_try(&b->sheet, text->line, starts_block);
		if (!found) {
			free(header);
			header = must(strdup(text->line));
		}
	}
	if (found && header) {
		read_column_labels(b, header);
		sheet_split(&b->sheet, text->line);
	}
	free(header);
	if (!found)
		return text_fail(text,
				 "no row of rates up to here; a matrix has N rows of N numbers, for N from 2");

	b->first_line = text->number;
	b->width = count_numbers(&b->sheet);
	b->indent = b->sheet.n_fields - b->width;
	if (b->width > LBC_MAX_PORTS + 1)
		return text_fail(text, "%zu columns, but a matrix may have at most %d",
				 b->width, LBC_MAX_PORTS);
	b->numbers = zalloc((b->width + 1) * b->width, sizeof(*b->numbers));
	return true;
}

static bool read_rate(struct block *b, size_t field, double *rate)
{
	const char *number = sheet_field(&b->sheet, field);
	const char *mark = strpbrk(number, ".,");
	struct text *text = &b->sheet.text;

	if (!*number)
		return text_fail(text,
				 "column %zu is empty; write 0 for no traffic",
				 field + 1);
	if (!sheet_number(number, rate) || *rate < 0 || *rate > MATRIX_MAX_RATE)
		return text_fail(text, "column %zu: '%.40s' is not a rate from 0 to %g",
				 field + 1, number, MATRIX_MAX_RATE);
	if (mark && b->mark && *mark != b->mark)
		return text_fail(text,
				 "column %zu: '%.40s' has a '%c', but the decimal mark so far was '%c'",
				 field + 1, number, *mark, b->mark);
	if (mark)
		b->mark = *mark;
	return true;
}

static bool read_row(struct block *b)
{
	const struct sheet *s = &b->sheet;
	size_t i;

	if (s->n_fields != b->indent + b->width)
		return text_fail(&b->sheet.text,
				 "%zu columns, but line %llu has %zu",
				 s->n_fields, b->first_line, b->indent + b->width);
	if (b->height > b->width)
		return text_fail(&b->sheet.text,
				 "more rows than the %zu columns of line %llu; a matrix must be square",
				 b->width, b->first_line);

	for (i = 0; i < b->width; i++)
		if (!read_rate(b, b->indent + i,
			       &b->numbers[b->height * b->width + i]))
			return false;
	labels_add(&b->rows, b->indent ? sheet_field(s, b->indent - 1) : "");
	b->height++;
	return true;
}

/* If @n numbers, @stride apart, count the ports, make them the labels. */
static bool take_labels(struct labels *labels, const double *numbers, size_t n,
			size_t stride)
{
	u32 *ports = zalloc(n + 1, sizeof(*ports));
	struct labels found = {};
	char name[32];
	bool counts;

	for (; found.n < n && *numbers == floor(*numbers); numbers += stride) {
		snprintf(name, sizeof(name), "%.0f", *numbers);
		labels_add(&found, name);
	}
	counts = found.n == n && labels_number_ports(&found, ports);
	free(ports);

	labels_clear(counts ? labels : &found);
	if (counts)
		*labels = found;
	return counts;
}

static bool check_shape(struct block *b)
{
	struct text *text = &b->sheet.text;
	const char *total;
	size_t ports;

	/* No rates count 0, 1, 2, so such a row is labels whatever the shape. */
	if (b->height > b->width || b->width > 2)
		b->top = take_labels(&b->columns, b->numbers, b->width, 1);
	if (!b->top && b->height + 1 == b->width)
		b->left = take_labels(&b->rows, b->numbers, b->height, b->width);

	total = labels_find_total(&b->rows);
	if (total)
		return text_fail(text, "'%.40s' is no port; take out the sums",
				 total);

	ports = b->width - b->left;
	if (b->height - b->top != ports)
		return text_fail(text,
				 "the rates from line %llu on have %zu rows and %zu columns; a matrix must be square, with a number in every place",
				 b->first_line + b->top, b->height - b->top, ports);
	if (ports < 2 || ports > LBC_MAX_PORTS)
		return text_fail(text, "a matrix must have 2 to %d ports, not %zu",
				 LBC_MAX_PORTS, ports);
	return true;
}

/* The last @n labels, or none if there are too few. Borrows from @l. */
static struct labels last_labels(const struct labels *l, size_t n)
{
	if (l->n < n)
		return (struct labels) {};
	return (struct labels) { .names = l->names + l->n - n, .n = n };
}

/* Go by the labels' numbers; else by equal names; else by position. */
static void assign_ports(const struct block *b, u32 n, u32 *inputs,
			 u32 *outputs)
{
	struct labels columns = last_labels(&b->columns, n);
	struct labels rows = last_labels(&b->rows, n);
	bool matched;
	u32 i;

	if (!labels_number_ports(&rows, inputs))
		for (i = 0; i < n; i++)
			inputs[i] = i;

	if (columns.n && labels_number_ports(&columns, outputs))
		return;
	matched = labels_match(&columns, &rows, outputs);
	for (i = 0; i < n; i++)
		outputs[i] = matched ? inputs[outputs[i]] : i;
}

static bool fill_matrix(struct block *b, struct matrix *m)
{
	u32 n = b->width - b->left, row, column;
	u32 *inputs = zalloc(2 * n, sizeof(*inputs)), *outputs = inputs + n;
	double *rates = zalloc(n * n, sizeof(*rates));
	bool any = false;

	assign_ports(b, n, inputs, outputs);
	for (row = 0; row < n; row++) {
		const double *from = &b->numbers[(b->top + row) * b->width];

		for (column = 0; column < n; column++) {
			double rate = from[b->left + column];

			rates[inputs[row] * n + outputs[column]] = rate;
			any |= rate > MATRIX_NO_RATE;
		}
	}
	free(inputs);

	if (!any) {
		free(rates);
		return text_fail(&b->sheet.text, "every rate is 0");
	}
	*m = (struct matrix) { .ports = n, .rate = rates };
	return true;
}

/* Takes over @file. On a fault, prints the cause and leaves @m alone. */
bool matrix_read(struct matrix *m, FILE *file, const char *path)
{
	struct block b = {};
	bool valid;

	sheet_init(&b.sheet, file, path);
	valid = find_block(&b);
	while (valid && read_row(&b))
		valid = sheet_read(&b.sheet);
	valid = !b.sheet.text.failed && check_shape(&b) && fill_matrix(&b, m);

	labels_clear(&b.rows);
	labels_clear(&b.columns);
	free(b.numbers);
	sheet_exit(&b.sheet);
	return valid;
}
