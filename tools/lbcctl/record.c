// SPDX-License-Identifier: GPL-2.0
/* CSV: for each sample, a row for the whole switch and a row for each port. */

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "commands.h"
#include "counters.h"
#include "print.h"
#include "sample.h"
#include "text.h"

#define DEFAULT_INTERVAL_NS	(100 * NSEC_PER_MSEC)

static volatile sig_atomic_t stopped;

static void stop(int signal)
{
	stopped = signal;
}

static void print_header(void)
{
	const struct lbc_counter *counter;
	int type;

	printf("time,port,ifname");
	for (type = 0; type < QUEUE_TYPES; type++)
		printf(",%s_cells", queue_type_names[type]);
	for (counter = lbc_counter_table; counter->name; counter++)
		printf(",%s", counter->name);
	printf(",drops");
	for (counter = lbc_drop_table; counter->name; counter++)
		printf(",drops_%s", counter->name);
	putchar('\n');
}

/* No name needs quotes, or starts as a spreadsheet's formula does. */
static void print_name(const char *name)
{
	char *text = text_escape(name, TEXT_FILE);
	const char *c;

	for (c = text; *c; c++)
		printf(strchr(c == text ? ",;\"=+-@" : ",;\"", *c) ? "%%%02X" : "%c", *c);
	free(text);
}

/* With no @port, the row of the whole switch. */
static void print_row(const struct sample *sample, const struct port_info *port,
		      u64 start_ns)
{
	const struct lbc_counters *c = port ? &port->counters : &sample->totals;
	const struct lbc_counter *counter;
	u64 cells[QUEUE_TYPES];
	int type;

	printf("%.6f,", (double)(sample->time_ns - start_ns) / NSEC_PER_SEC);
	if (port)
		printf("%u,", port->port);
	else
		printf("all,");
	print_name(port ? port->ifname : sample->sw.name);

	sample_depths(sample, port ? port->port : PORT_ANY, cells);
	for (type = 0; type < QUEUE_TYPES; type++)
		printf(",%llu", cells[type]);
	for (counter = lbc_counter_table; counter->name; counter++) {
		putchar(',');
		if (!port || !counter->switch_only)
			printf("%llu", lbc_counter_get(counter, c));
	}
	printf(",%llu", drops_total(c->drops));
	for (counter = lbc_drop_table; counter->name; counter++)
		printf(",%llu", lbc_counter_get(counter, c));
	putchar('\n');
}

static void print_sample(const struct sample *sample, u32 only, u64 start_ns)
{
	int i;

	print_row(sample, NULL, start_ns);
	for (i = 0; i < sample->port_count; i++)
		if (only == PORT_ANY || only == sample->ports[i].port)
			print_row(sample, &sample->ports[i], start_ns);
}

/* Samples keep to a grid from the first. One that is too late is left out. */
static void await_next(u64 start_ns, u64 interval_ns)
{
	u64 next = start_ns + ((now_ns() - start_ns) / interval_ns + 1) * interval_ns;
	struct timespec when = { next / NSEC_PER_SEC, next % NSEC_PER_SEC };

	if (!stopped)
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
}

int cmd_record(struct client *client, const struct args *args)
{
	struct sigaction action = { .sa_handler = stop, .sa_flags = SA_RESTART | SA_RESETHAND };
	u64 interval_ns = args->interval_ns ? args->interval_ns : DEFAULT_INTERVAL_NS;
	u64 start_ns = 0, taken = 0;
	struct port_info port;
	struct sample sample;
	int err = 0;

	if (args->port != PORT_ANY)
		err = client_port(client, args->name, args->port, &port);

	/* The first signal lets the sample in hand finish. */
	sigaction(SIGINT, &action, NULL);
	sigaction(SIGTERM, &action, NULL);
	while (!err && !stopped) {
		err = sample_take(client, args->name, &sample);
		if (err)
			break;
		if (!taken++) {
			start_ns = sample.time_ns;
			print_header();
		}
		print_sample(&sample, args->port, start_ns);
		sample_free(&sample);
		err = print_flush();
		if (err || taken == args->count)
			break;
		await_next(start_ns, interval_ns);
	}
	return err;
}
