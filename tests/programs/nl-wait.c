// SPDX-License-Identifier: GPL-2.0
/*
 * Wait for a switch's counter to reach a value, and print it. With no counter,
 * wait until the switch is empty and nothing more enters it.
 *
 * Usage: nl-wait SWITCH [COUNTER VALUE]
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

#define TRIES		2000
#define PAUSE_US	50000

static uint64_t values[LBC_A_STATS_MAX + 1];

static void read_stats(const struct nlmsghdr *message)
{
	nl_read_stats(message, values);
}

int main(int argc, char **argv)
{
	static _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	const struct lbc_counter *counter = lbc_counter_table;
	struct mnl_socket *nl = nl_open(NETLINK_GENERIC);
	uint64_t entered = UINT64_MAX;
	struct nlmsghdr *request;

	while (argc == 4 && counter->name && strcmp(counter->name, argv[2]) != 0)
		counter++;
	if ((argc != 2 && argc != 4) || !counter->name)
		errx(2, "usage: nl-wait SWITCH [COUNTER VALUE]");
	request = nl_genl_request(buf, nl_lbc_family(nl), LBC_CMD_STATS_GET,
				  NLM_F_ACK);
	mnl_attr_put_strz(request, LBC_A_IFNAME, argv[1]);

	for (int tries = 0; tries < TRIES; tries++, usleep(PAUSE_US)) {
		struct nl_reply reply = { .read = read_stats };

		nl_send(nl, request);
		while (!nl_receive_batch(nl, &reply))
			;
		errno = reply.error;
		if (errno)
			err(1, "%s", argv[1]);

		if (argc == 4 && values[counter->attr] >= strtoull(argv[3], NULL, 0))
			return printf("%llu\n", (u64)values[counter->attr]) < 0;
		if (argc == 2 && !values[LBC_A_STATS_FRAMES_QUEUED] &&
		    values[LBC_A_STATS_FRAMES_IN] == entered)
			return 0;
		entered = values[LBC_A_STATS_FRAMES_IN];
	}
	errx(1, "gave up waiting for %s", argc == 4 ? argv[2] : "an empty switch");
}
