// SPDX-License-Identifier: GPL-2.0
/* Take samples at an interval, and print their rows. */

#include <signal.h>
#include <time.h>

#include "commands.h"
#include "print.h"
#include "rows.h"

#define DEFAULT_INTERVAL_NS	(100 * NSEC_PER_MSEC)

static volatile sig_atomic_t stopped;

static void stop(int signal)
{
	stopped = signal;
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
	u32 classes = 0;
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
			classes = sample.classes.count;
			rows_header(classes);
		}
		rows_print(&sample, args->port, start_ns, classes);
		sample_free(&sample);
		err = print_flush();
		if (err || taken == args->count)
			break;
		await_next(start_ns, interval_ns);
	}
	return err;
}
