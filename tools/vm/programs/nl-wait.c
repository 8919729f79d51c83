// SPDX-License-Identifier: GPL-2.0
/*
 * Wait for a counter of a switch or a port to reach a value, and print it. The
 * counter "drops" is the sum over all reasons.
 *
 * With no counter, wait until the switch is empty, nothing more enters it, and
 * what left it has been received. With no switch, wait only for the last.
 *
 * Usage: nl-wait [SWITCH [[port P] COUNTER VALUE]]
 */

#include <err.h>
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "lbc_counters.h"
#include "nl.h"
#include "softirqs.h"

#define TRIES		2000
#define PAUSE_US	50000

static uint64_t values[LBC_A_STATS_MAX + 1];

static void read_stats(const struct nlmsghdr *message)
{
	nl_read_stats(message, values);
}

/* Renew values[] from the switch, or from its @port if that is not NULL. */
static void fetch(const char *name, const char *port)
{
	static _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	static struct nlmsghdr *request;
	static struct mnl_socket *nl;

	if (!nl) {
		nl = nl_open(NETLINK_GENERIC);
		request = nl_genl_request(buf, nl_lbc_family(nl),
					  port ? LBC_CMD_PORT_GET : LBC_CMD_STATS_GET,
					  NLM_F_ACK);
		mnl_attr_put_strz(request, LBC_A_IFNAME, name);
		if (port)
			mnl_attr_put_u32(request, LBC_A_PORT, strtoul(port, NULL, 0));
	}
	errno = nl_ask(nl, request, read_stats).error;
	if (errno)
		err(1, "%s", name);
}

static uint16_t attr_of(const char *name)
{
	const struct lbc_counter *counter;

	if (!strcmp(name, "drops"))
		return LBC_A_STATS_DROPS;
	for (counter = lbc_counter_table; counter->name; counter++)
		if (!strcmp(counter->name, name))
			return counter->attr;
	errx(2, "no counter %s", name);
}

static void await(const char *name, const char *port, const char *counter,
		  const char *least)
{
	const uint64_t *value = &values[attr_of(counter)];

	for (int tries = 0; tries < TRIES; tries++, usleep(PAUSE_US)) {
		fetch(name, port);
		if (*value >= strtoull(least, NULL, 0)) {
			printf("%llu\n", (u64)*value);
			return;
		}
	}
	errx(1, "gave up waiting for %s to reach %s: it is %llu", counter, least,
	     (u64)*value);
}

static void settle(const char *name)
{
	uint64_t entered = UINT64_MAX;

	for (int tries = 0; tries < TRIES; tries++, usleep(PAUSE_US)) {
		fetch(name, NULL);
		if (!values[LBC_A_STATS_FRAMES_QUEUED] &&
		    values[LBC_A_STATS_FRAMES_IN] == entered) {
			softirqs_flush();
			return;
		}
		entered = values[LBC_A_STATS_FRAMES_IN];
	}
	errx(1, "gave up waiting for an empty switch");
}

int main(int argc, char **argv)
{
	if (argc == 1)
		softirqs_flush();
	else if (argc == 2)
		settle(argv[1]);
	else if (argc == 4)
		await(argv[1], NULL, argv[2], argv[3]);
	else if (argc == 6 && !strcmp(argv[2], "port"))
		await(argv[1], argv[3], argv[4], argv[5]);
	else
		errx(2, "usage: nl-wait [SWITCH [[port P] COUNTER VALUE]]");
	return 0;
}
