// SPDX-License-Identifier: GPL-2.0
/*
 * Send numbered frames as fast as the device takes them, or one given frame,
 * and print how many. SIGTERM ends the sending early.
 *
 * It exits once the device has completed them all. None is then left in a
 * port's qdisc or ring, where the switch's counters do not show it.
 */

#include <errno.h>
#include <getopt.h>
#include <linux/sockios.h>
#include <netinet/ether.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

#include "frames.h"
#include "random.h"

/* Less than a qdisc holds, so that the sender blocks before that drops. */
#define SEND_BUFFER	200000
#define PAUSE_US	5000

static const char usage[] =
	"usage: frames-send [-d MAC] [-s MAC|random] [-f FLOW] [-n COUNT]\n"
	"       [-t SECONDS] [-l LEN[-LEN]] [-g GAP_US] [-x HEX] [-c DSCP] [-q] [-a | -m] IFNAME\n"
	"  -c  send as IPv4 with this code point, and a header that no stack takes\n"
	"  -q  exit at once, with frames still waiting in the port\n"
	"  -a  send with a type that frames-recv ignores\n"
	"  -m  only print the device's address";

struct options {
	bool random_source;
	bool literal;
	bool quit;
	unsigned long count;
	unsigned long seconds;
	unsigned long gap_us;
	unsigned long min_len;
	unsigned long max_len;
};

static volatile sig_atomic_t stopped;

static void stop(int number)
{
	stopped = number;
}

static void parse_mac(const char *text, unsigned char *mac)
{
	const struct ether_addr *address = ether_aton(text);

	if (!address)
		errx(2, "%s is no MAC address", text);
	memcpy(mac, address, ETH_ALEN);
}

static size_t parse_hex(const char *hex, unsigned char *bytes)
{
	size_t len;

	for (len = 0; hex[0] && hex[1] && len < FRAME_MAX; hex += 2) {
		const char digits[] = { hex[0], hex[1], 0 };

		bytes[len++] = strtoul(digits, NULL, 16);
	}
	return len;
}

static void own_address(int fd, const char *ifname, unsigned char *mac)
{
	struct ifreq request = {};

	snprintf(request.ifr_name, IFNAMSIZ, "%s", ifname);
	if (ioctl(fd, SIOCGIFHWADDR, &request))
		err(1, "%s", ifname);
	memcpy(mac, request.ifr_hwaddr.sa_data, ETH_ALEN);
}

static int parse_options(int argc, char **argv, struct options *o,
			 struct frame *frame)
{
	int fd, option;
	char *end;

	if (argc < 2)
		errx(2, usage);
	fd = frame_socket(argv[argc - 1], 0);
	own_address(fd, argv[argc - 1], frame->eth.h_source);
	memset(frame->eth.h_dest, 0xff, ETH_ALEN);
	frame->eth.h_proto = htons(FRAME_TYPE);

	while ((option = getopt(argc, argv, "amqc:d:s:f:n:t:l:g:x:")) != -1) {
		switch (option) {
		case 'a':
			frame->eth.h_proto = htons(FRAME_TYPE + 1);
			break;
		case 'm':
			for (int i = 0; i < ETH_ALEN; i++)
				printf("%02x%c", frame->eth.h_source[i],
				       i < ETH_ALEN - 1 ? ':' : '\n');
			exit(0);
		case 'q':
			o->quit = true;
			break;
		case 'c':
			frame->eth.h_proto = htons(ETH_P_IP);
			frame->ds = htons(0x4000 | strtoul(optarg, NULL, 0) << 2);
			break;
		case 'd':
			parse_mac(optarg, frame->eth.h_dest);
			break;
		case 's':
			o->random_source = !strcmp(optarg, "random");
			if (!o->random_source)
				parse_mac(optarg, frame->eth.h_source);
			break;
		case 'f':
			frame->flow = strtoul(optarg, NULL, 0) % FRAME_FLOWS;
			break;
		case 'n':
			o->count = strtoul(optarg, NULL, 0);
			break;
		case 't':
			o->seconds = strtoul(optarg, NULL, 0);
			break;
		case 'g':
			o->gap_us = strtoul(optarg, NULL, 0);
			break;
		case 'l':
			o->min_len = strtoul(optarg, &end, 0);
			o->max_len = *end ? strtoul(end + 1, NULL, 0) : o->min_len;
			if (o->min_len < FRAME_MIN || o->max_len < o->min_len ||
			    o->max_len > FRAME_MAX)
				errx(2, "%s is no valid length", optarg);
			break;
		case 'x':
			o->literal = true;
			o->min_len = parse_hex(optarg, (unsigned char *)frame);
			o->max_len = o->min_len;
			break;
		default:
			errx(2, usage);
		}
	}
	return fd;
}

static void await_completion(int fd)
{
	int bytes;

	for (;; usleep(PAUSE_US)) {
		if (ioctl(fd, SIOCOUTQ, &bytes))
			err(1, "SIOCOUTQ");
		if (!bytes)
			return;
	}
}

int main(int argc, char **argv)
{
	struct options o = {
		.count = 1, .seconds = 600, .min_len = 64, .max_len = 64,
	};
	static struct frame frame;
	int fd = parse_options(argc, argv, &o, &frame);
	time_t end = time(NULL) + (time_t)o.seconds;
	uint64_t seed = frame.flow;
	unsigned long sent = 0;

	set_option(fd, SO_SNDBUFFORCE, SEND_BUFFER);
	sigaction(SIGTERM, &(struct sigaction){ .sa_handler = stop }, NULL);
	while (!stopped && sent < o.count && time(NULL) <= end) {
		size_t len = o.min_len +
			     random_below(&seed, o.max_len - o.min_len + 1);

		if (o.random_source) {
			uint64_t source = random_next(&seed);

			memcpy(frame.eth.h_source, &source, ETH_ALEN);
			frame.eth.h_source[0] = 0x02;
		}
		if (!o.literal) {
			frame.len = len;
			frame.seq = sent;
			frame_fill(&frame);
		}

		if (send(fd, &frame, len, 0) >= 0)
			sent++;
		else if (errno != ENOBUFS && errno != ENOMEM && errno != EINTR)
			err(1, "after %lu frames", sent);
		if (o.gap_us)
			usleep(o.gap_us);
	}
	if (!o.quit)
		await_completion(fd);
	printf("%lu\n", sent);
	return 0;
}
