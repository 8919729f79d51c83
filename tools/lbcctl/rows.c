// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "row.h"
#include "rows.h"
#include "text.h"

void rows_header(u32 classes)
{
	char text[ROW_LEN];

	fwrite(text, 1, row_header(text, classes) - text, stdout);
}

/* No name needs quotes, or starts as a spreadsheet's formula does. */
static void escape_name(const char *name, char *field)
{
	char *text = text_escape(name, TEXT_FILE);
	const char *c;

	*field = '\0';
	for (c = text; *c; c++)
		field += sprintf(field, strchr(c == text ? ",;\"=+-@" : ",;\"", *c) ?
				 "%%%02X" : "%c", *c);
	free(text);
}

/* With no @port, the row of the whole switch. */
static void print_row(const struct sample *sample, const struct port_info *port,
		      u64 start_ns, u32 classes)
{
	const struct class_stats *by_class = port ? &port->classes : &sample->classes;
	struct lbc_snapshot snapshot = {
		.counters = port ? port->counters : sample->totals,
		.class_count = by_class->count,
	};
	char name[3 * IFNAMSIZ], switch_name[3 * IFNAMSIZ], text[ROW_LEN], *end;

	escape_name(port ? port->ifname : sample->sw.name, name);
	escape_name(sample->sw.name, switch_name);
	memcpy(snapshot.classes, by_class->of, sizeof(snapshot.classes));
	sample_depths(sample, port ? port->port : PORT_ANY, snapshot.cells);
	end = row_format(text, sample->time_ns - start_ns, port ? port->port : ROW_SWITCH, name,
			 switch_name, &snapshot, classes);
	fwrite(text, 1, end - text, stdout);
}

/* A row for the whole switch, and one for port @only, or with PORT_ANY for each. */
void rows_print(const struct sample *sample, u32 only, u64 start_ns, u32 classes)
{
	int i;

	print_row(sample, NULL, start_ns, classes);
	for (i = 0; i < sample->port_count; i++)
		if (only == PORT_ANY || only == sample->ports[i].port)
			print_row(sample, &sample->ports[i], start_ns, classes);
}
