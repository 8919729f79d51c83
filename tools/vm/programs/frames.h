/* SPDX-License-Identifier: GPL-2.0 */
/* The numbered frames that frames-send makes and frames-recv checks. */
#ifndef FRAMES_H
#define FRAMES_H

#include <arpa/inet.h>
#include <err.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <stdint.h>
#include <sys/socket.h>

#define FRAME_TYPE	ETH_P_802_EX1
#define FRAME_FLOWS	64
#define FRAME_MAX	10000

struct frame {
	struct ethhdr eth;
	uint16_t ds;	/* where IPv4 has its version and DSCP */
	uint16_t len;
	uint16_t flow;
	uint32_t seq;
	uint64_t payload[FRAME_MAX / 8];
};

#define FRAME_MIN	offsetof(struct frame, payload)

/* Every word depends on the frame and on its place in it. */
static inline void frame_fill(struct frame *frame)
{
	uint64_t word = ((uint64_t)frame->flow << 32 | frame->seq) *
			0x9e3779b97f4a7c15;

	for (size_t i = 0; FRAME_MIN + 8 * i < frame->len; i++)
		frame->payload[i] = word + i;
}

/* A packet socket on @ifname that receives @protocol, if that is not 0. */
static inline int frame_socket(const char *ifname, uint16_t protocol)
{
	struct sockaddr_ll address = {
		.sll_family = AF_PACKET,
		.sll_protocol = htons(protocol),
		.sll_ifindex = (int)if_nametoindex(ifname),
	};
	int fd = socket(AF_PACKET, SOCK_RAW, 0);

	if (fd < 0 || !address.sll_ifindex ||
	    bind(fd, (struct sockaddr *)&address, sizeof(address)))
		err(1, "%s", ifname);
	return fd;
}

static inline void set_option(int fd, int option, int value)
{
	if (setsockopt(fd, SOL_SOCKET, option, &value, sizeof(value)))
		err(1, "socket option %d", option);
}

#endif
