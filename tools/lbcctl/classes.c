// SPDX-License-Identifier: GPL-2.0

#include "classes.h"
#include "print.h"
#include "text.h"

/* A lone class without pfc says nothing that the port's counters do not. */
bool classes_in_use(const struct class_stats *classes)
{
	return classes->count > 1 || classes->of->xoff_cells || classes->of->pauses;
}

/* A table with a column for each class, after an empty line. */
void classes_print(const struct class_stats *classes)
{
	const struct lbc_counter *counter;
	char heading[BRIEF_LEN + 1];
	struct table table = {};
	u32 n;

	if (!classes_in_use(classes))
		return;
	table_heading(&table, "counter", false);
	for (n = 0; n < classes->count; n++) {
		snprintf(heading, sizeof(heading), "class %u", n);
		table_heading(&table, heading, true);
	}
	for (counter = lbc_class_counter_table; counter->name; counter++) {
		table_cell(&table, "%s", counter->name);
		for (n = 0; n < classes->count; n++)
			table_cell(&table, "%llu", lbc_counter_get(counter, &classes->of[n]));
	}
	putchar('\n');
	table_print(&table);
}

/* The first class that a circle of pauses has stopped, or -1. */
int classes_deadlocked(const struct class_stats *classes)
{
	u32 n;

	for (n = 0; n < classes->count; n++)
		if (classes->of[n].deadlocked)
			return (int)n;
	return -1;
}

static void warn_of_class(const struct port_info *port, u32 n)
{
	const struct lbc_class_counters *c = &port->classes.of[n];
	char peer[PEER_TEXT_LEN];

	if (c->deadlocked)
		print_line(stderr,
			   "lbcctl: warning: PFC deadlock: a circle of pauses has stopped class %u on the trunk from %s:%u to %s; 'lbcctl set %s class %u pfc off' ends it",
			   n, port->switch_name, port->port, peer_text(&port->peer, peer),
			   port->peer.name, n);
	else if (c->deadlocks)
		print_line(stderr,
			   "lbcctl: warning: class %u has been in a PFC deadlock, a circle of pauses, at port %u of %s; that is over",
			   n, port->port, port->switch_name);
}

/* Tell of the circles of pauses that pass through @ports, or once did. */
void classes_warn(const struct port_info *ports, int count)
{
	const struct port_info *port;
	u32 n;

	fflush(stdout);
	for (port = ports; port < ports + count; port++)
		for (n = 0; n < port->classes.count; n++)
			warn_of_class(port, n);
}
