/* SPDX-License-Identifier: GPL-2.0 */
/* Lines and tables for the terminal. All text passes through text_escape(). */
#ifndef _LBCCTL_PRINT_H
#define _LBCCTL_PRINT_H

#include <linux/types.h>
#include <stdio.h>

#include "fail.h"

#define BRIEF_LEN		16

/* Start with {}. The headings come first, and then the cells, row by row. */
struct table {
	char **cells;
	size_t count;
	size_t room;
	size_t columns;
	int *widths;
	bool *right;
};

void table_heading(struct table *table, const char *heading, bool right);
void table_headings(struct table *table, const char *headings);
__printf(2, 3) void table_cell(struct table *table, const char *format, ...);
void table_print(struct table *table);

__printf(2, 3) void print_line(FILE *stream, const char *format, ...);
int print_flush(void);

const char *brief_count(double count, char text[BRIEF_LEN]);
const char *brief_bound(double ns, char text[BRIEF_LEN]);
const char *brief_time(double ns, char text[BRIEF_LEN]);

#endif
