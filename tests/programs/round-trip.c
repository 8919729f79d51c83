// SPDX-License-Identifier: GPL-2.0
/*
 * Print the mean round trip of some ICMP echoes, in nanoseconds. They are sent
 * one at a time and after random gaps, so that they fall anywhere in a slot.
 * ping rounds to microseconds, and spins between echoes that are close.
 *
 * Usage: round-trip [-q] ADDRESS COUNT [BYTES]
 *   -q     print the quickest, which no other work of the guest's has delayed
 *   BYTES  of payload, all zeros
 */

#include <arpa/inet.h>
#include <err.h>
#include <limits.h>
#include <netinet/ip.h>
#include <netinet/ip_icmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "random.h"

#define MAX_GAP_US	4096
#define PATIENCE_S	30
#define MAX_PAYLOAD	8972

static long long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static long long echo(int fd, uint16_t number, size_t bytes)
{
	static struct {
		struct icmphdr icmp;
		char payload[MAX_PAYLOAD];
	} request;
	struct {
		struct iphdr ip;
		struct icmphdr icmp;
	} reply;
	long long start = now();

	request.icmp = (struct icmphdr) {
		.type = ICMP_ECHO,
		.checksum = htons(~((ICMP_ECHO << 8) + number)),
		.un.echo.sequence = htons(number),
	};
	if (send(fd, &request, sizeof(request.icmp) + bytes, 0) < 0)
		err(1, "echo %u", number);
	do {
		if (recv(fd, &reply, sizeof(reply), 0) != sizeof(reply))
			err(1, "no reply to echo %u", number);
	} while (reply.icmp.type != ICMP_ECHOREPLY ||
		 reply.icmp.un.echo.sequence != htons(number));
	return now() - start;
}

int main(int argc, char **argv)
{
	struct sockaddr_in peer = { .sin_family = AF_INET };
	struct timeval patience = { .tv_sec = PATIENCE_S };
	int quickest = argc > 1 && !strcmp(argv[1], "-q"), words = argc - quickest;
	char **word = argv + quickest;
	long count = words == 3 || words == 4 ? strtol(word[2], NULL, 0) : 0;
	size_t bytes = words == 4 ? strtoul(word[3], NULL, 0) : 0;
	int fd = socket(AF_INET, SOCK_RAW, IPPROTO_ICMP);
	long long sum = 0, least = LLONG_MAX, ns;
	uint64_t seed = 0;

	if (count < 1 || count > 1000 || bytes > MAX_PAYLOAD ||
	    !inet_aton(word[1], &peer.sin_addr))
		errx(2, "usage: round-trip [-q] ADDRESS COUNT [BYTES]");
	if (fd < 0 || connect(fd, (struct sockaddr *)&peer, sizeof(peer)) ||
	    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience)))
		err(1, "%s", word[1]);

	for (long i = 0; i < count; i++) {
		if (i)
			usleep(random_below(&seed, MAX_GAP_US));
		ns = echo(fd, i, bytes);
		sum += ns;
		least = ns < least ? ns : least;
	}
	return printf("%lld\n", quickest ? least : sum / count) < 0;
}
