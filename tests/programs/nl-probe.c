// SPDX-License-Identifier: GPL-2.0
/*
 * Send one request to the lbc family as it is given, and print the outcome as
 * JSON. Unlike lbcctl, it leaves every check to the kernel and never retries.
 *
 * Usage: nl-probe [-f N] [-t] [-w] COMMAND [NAME [port NUMBER] [peer PEER] [SETTING NUMBER]...]
 *   -f N  fail the Nth allocation that the request makes
 *   -t    print only the seconds that the request took, or fail if it did
 *   -w    after a dump's first batch, print "paused" and wait for end of input
 */

#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "lbc_ports.h"
#include "nl.h"

static const struct command {
	const char *name;
	uint8_t cmd;
	uint16_t flags;
} commands[] = {
	{ "get", LBC_CMD_SWITCH_GET, NLM_F_ACK },
	{ "new", LBC_CMD_SWITCH_NEW, NLM_F_ACK },
	{ "set", LBC_CMD_SWITCH_SET, NLM_F_ACK },
	{ "set-port", LBC_CMD_PORT_SET, NLM_F_ACK },
	{ "del", LBC_CMD_SWITCH_DEL, NLM_F_ACK },
	{ "stats", LBC_CMD_STATS_GET, NLM_F_ACK },
	{ "reset", LBC_CMD_PORT_RESET, NLM_F_ACK },
	{ "switches", LBC_CMD_SWITCH_GET, NLM_F_DUMP },
	{ "ports", LBC_CMD_PORT_GET, NLM_F_DUMP },
	{ "queues", LBC_CMD_QUEUE_GET, NLM_F_DUMP },
	{ "fdb", LBC_CMD_FDB_GET, NLM_F_DUMP },
	{}
};

static void put_settings(struct nlmsghdr *request, char **words, bool of_port)
{
	struct nlattr *nest = mnl_attr_nest_start(request, of_port ?
						  LBC_A_PORT_SETTINGS : LBC_A_SETTINGS);

	for (; words[0] && words[1]; words += 2) {
		const struct lbc_setting *setting = of_port ?
			lbc_port_setting_find(words[0]) : lbc_setting_find(words[0]);
		uint64_t value = strtoull(words[1], NULL, 0);

		if (!setting)
			errx(2, "no setting %s", words[0]);
		if (lbc_setting_is_wide(setting))
			mnl_attr_put_u64(request, setting->attr, value);
		else
			mnl_attr_put_u32(request, setting->attr, value);
	}
	mnl_attr_nest_end(request, nest);
}

/* SWITCH:PORT, or with no colon an empty nest. */
static void put_peer(struct nlmsghdr *request, char *text)
{
	struct nlattr *nest = mnl_attr_nest_start(request, LBC_A_PEER);
	const char *name = strsep(&text, ":");

	if (text) {
		mnl_attr_put_strz(request, LBC_A_PEER_IFNAME, name);
		mnl_attr_put_u32(request, LBC_A_PEER_PORT, strtoul(text, NULL, 0));
	}
	mnl_attr_nest_end(request, nest);
}

static struct nlmsghdr *build(void *buf, uint16_t family, char **words)
{
	const struct command *command = commands;
	struct nlmsghdr *request;

	while (command->name && (!words[0] || strcmp(command->name, words[0]) != 0))
		command++;
	if (!command->name)
		errx(2, "no such command");

	request = nl_genl_request(buf, family, command->cmd, command->flags);
	if (!words[1])
		return request;
	mnl_attr_put_strz(request, LBC_A_IFNAME, words[1]);
	if (words[2] && words[3] && !strcmp(words[2], "port")) {
		mnl_attr_put_u32(request, LBC_A_PORT, strtoul(words[3], NULL, 0));
		words += 2;
	}
	if (words[2] && words[3] && !strcmp(words[2], "peer")) {
		put_peer(request, words[3]);
		words += 2;
	}
	if (words[2])
		put_settings(request, words + 2, command->cmd == LBC_CMD_PORT_SET);
	return request;
}

/* Return 0, or why sending failed. *failed: there was an Nth allocation. */
static int send_failing(struct mnl_socket *nl, const struct nlmsghdr *request,
			const char *nth, bool *failed)
{
	int fd = open("/proc/self/fail-nth", O_RDWR), error = 0;
	char left = 0;

	if (fd < 0 || write(fd, nth, strlen(nth)) < 0)
		err(1, "fail-nth");
	if (mnl_socket_sendto(nl, request, request->nlmsg_len) < 0)
		error = errno;
	if (pread(fd, &left, 1, 0) != 1 || write(fd, "0", 1) != 1)
		err(1, "fail-nth");
	close(fd);
	*failed = left == '0';
	return error;
}

static double seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec + now.tv_nsec / 1e9;
}

int main(int argc, char **argv)
{
	static _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	struct mnl_socket *nl = nl_open(NETLINK_GENERIC);
	bool pause = false, timed = false, failed = false, done;
	struct nl_reply reply = {};
	struct nlmsghdr *request;
	const char *nth = NULL;
	double start;
	int option;

	while ((option = getopt(argc, argv, "+f:tw")) != -1) {
		if (option == 'f')
			nth = optarg;
		else if (option == 't')
			timed = true;
		else if (option == 'w')
			pause = true;
		else
			return 2;
	}

	request = build(buf, nl_lbc_family(nl), argv + optind);
	start = seconds();
	if (nth)
		reply.error = send_failing(nl, request, nth, &failed);
	else
		nl_send(nl, request);

	done = reply.error || nl_receive_batch(nl, &reply);
	if (pause) {
		fputs("paused\n", stderr);
		while (getchar() != EOF)
			;
	}
	while (!done)
		done = nl_receive_batch(nl, &reply);

	if (timed && reply.error)
		errx(1, "%s: %s", strerror(reply.error), reply.text);
	if (timed)
		return printf("%f\n", seconds() - start) < 0;

	printf("{\"error\": \"%s\", \"text\": \"%s\", \"messages\": %u, "
	       "\"interrupted\": %s, \"failed\": %s}\n",
	       reply.error ? strerrorname_np(reply.error) : "", reply.text,
	       reply.messages, reply.interrupted ? "true" : "false",
	       failed ? "true" : "false");
	return 0;
}
