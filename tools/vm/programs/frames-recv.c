// SPDX-License-Identifier: GPL-2.0
/*
 * Check the frames of frames-send until SIGTERM, and then print a JSON object.
 * The process forks once it is listening, and the parent prints the child's id.
 *
 * Usage: frames-recv [-w | -c] IFNAME OUTPUT
 *   -w  leave the frames in the socket until the end, so as to use no CPU
 *   -c  likewise, but check the frames of frames-send -c
 */

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <time.h>
#include <unistd.h>

#include "frames.h"

#define RECEIVE_BUFFER	(400 << 20)
#define EARLY_NS	100000000
/* A repeat is told from a late frame within this many numbers. */
#define WINDOW		65536

struct flow {
	unsigned long frames;
	unsigned long bytes;
	unsigned long reordered;
	unsigned long repeated;
	uint32_t next;
	uint32_t seen[WINDOW];
};

/* The frames that came within some time of the first. */
struct span {
	unsigned long frames;
	long long ns;
};

static struct flow flows[FRAME_FLOWS];
static struct span whole, early;
static unsigned long corrupt;

static void check_frame(const struct frame *frame, size_t len)
{
	static struct frame expected;
	struct flow *flow;

	memcpy(&expected, frame, FRAME_MIN);
	if (len < FRAME_MIN || len > FRAME_MAX || frame->len != len ||
	    frame->flow >= FRAME_FLOWS) {
		corrupt++;
		return;
	}
	frame_fill(&expected);
	corrupt += memcmp(&expected, frame, len) != 0;

	flow = &flows[frame->flow];
	flow->frames++;
	flow->bytes += len;
	if (flow->seen[frame->seq % WINDOW] == frame->seq + 1)
		flow->repeated++;
	else if (frame->seq < flow->next)
		flow->reordered++;
	else
		flow->next = frame->seq + 1;
	flow->seen[frame->seq % WINDOW] = frame->seq + 1;
}

static void note_time(const struct cmsghdr *control)
{
	static long long first;
	struct timespec time;
	long long ns;

	memcpy(&time, CMSG_DATA(control), sizeof(time));
	ns = time.tv_sec * 1000000000LL + time.tv_nsec;
	if (!whole.frames++)
		first = ns;
	whole.ns = ns - first;
	if (whole.ns <= EARLY_NS)
		early = whole;
}

static bool receive(int fd)
{
	static struct frame frame;
	struct cmsghdr control[4];
	struct iovec iov = { &frame, sizeof(frame) };
	struct msghdr message = {
		.msg_iov = &iov, .msg_iovlen = 1,
		.msg_control = control, .msg_controllen = sizeof(control),
	};
	ssize_t len = recvmsg(fd, &message, MSG_DONTWAIT);

	if (len < 0)
		return errno == ENETDOWN;
	check_frame(&frame, len);
	if (message.msg_controllen)
		note_time(control);
	return true;
}

static void report(int fd)
{
	struct tpacket_stats stats;
	socklen_t len = sizeof(stats);
	const char *comma = "";

	if (getsockopt(fd, SOL_PACKET, PACKET_STATISTICS, &stats, &len))
		err(1, "PACKET_STATISTICS");
	printf("{\"frames\": %lu, \"span_ns\": %lld, \"early_frames\": %lu, "
	       "\"early_span_ns\": %lld, \"corrupt\": %lu, \"overruns\": %u, "
	       "\"flows\": {", whole.frames, whole.ns, early.frames, early.ns,
	       corrupt, stats.tp_drops);
	for (int i = 0; i < FRAME_FLOWS; i++) {
		if (!flows[i].frames)
			continue;
		printf("%s\"%d\": {\"frames\": %lu, \"bytes\": %lu, "
		       "\"reordered\": %lu, \"repeated\": %lu}", comma, i,
		       flows[i].frames, flows[i].bytes, flows[i].reordered,
		       flows[i].repeated);
		comma = ", ";
	}
	printf("}}\n");
}

int main(int argc, char **argv)
{
	bool ip = argc > 1 && !strcmp(argv[1], "-c");
	bool wait = ip || (argc > 1 && !strcmp(argv[1], "-w"));
	struct pollfd fds[2] = { { .events = POLLIN }, { .events = POLLIN } };
	sigset_t term;
	pid_t child;

	if (argc != 3 + wait)
		errx(2, "usage: frames-recv [-w | -c] IFNAME OUTPUT");
	fds[1].fd = frame_socket(argv[argc - 2], ip ? ETH_P_IP : FRAME_TYPE);
	set_option(fds[1].fd, SO_RCVBUFFORCE, RECEIVE_BUFFER);
	set_option(fds[1].fd, SO_TIMESTAMPNS, 1);

	sigemptyset(&term);
	sigaddset(&term, SIGTERM);
	sigprocmask(SIG_BLOCK, &term, NULL);
	child = fork();
	if (child < 0)
		err(1, "fork");
	if (child)
		return printf("%d\n", child) < 0;

	fds[0].fd = signalfd(-1, &term, 0);
	if (fds[0].fd < 0 || !freopen(argv[argc - 1], "w", stdout))
		err(1, "%s", argv[argc - 1]);
	do {
		if (poll(fds, wait ? 1 : 2, -1) < 0)
			err(1, "poll");
		while (receive(fds[1].fd))
			;
	} while (!fds[0].revents);

	report(fds[1].fd);
	return 0;
}
