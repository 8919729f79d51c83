// SPDX-License-Identifier: GPL-2.0
/*
 * A flow starts with its connect(), and ends when the receiver has its last
 * byte. No byte is ever copied: senders lend the pages of one file of zeros,
 * and receivers discard.
 */

#include <fcntl.h>
#include <netinet/tcp.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "clock.h"
#include "flows.h"
#include "hosts.h"
#include "plan.h"
#include "share.h"

#define ZEROS		(1 << 20)

/* A receiver lets this part of what it has had so far gather between reads. */
#define GATHER_PART	16

/* In the order of their starts. engines/plan.py packs them. */
struct planned_flow {
	u64 start_ns;
	u64 size;
	u16 src;
	u16 dst;
	u16 port;
	u16 congestion;
};

/* engines/handover.py unpacks these. */
struct flow_result {
	u64 start_ns;
	u64 end_ns;
	u64 bytes;
	u64 retransmits;
};

/* The key is what the receiver can tell of a connection. */
struct flow {
	u64 key;
	u64 sent;
	int sender;
	int receiver;
	int gather;
	bool over;
};

enum end { LISTENER, SENDER, RECEIVER, ENDS };

static const struct planned_flow *planned;
static struct flow_result *results;
static struct flow *flows;
static size_t count, started, over;
static char **congestions;
static void *connecting;
static int epoll, zeros;
static u64 most_gathered;

static void watch(int operation, int fd, u32 events, enum end end, u64 index)
{
	struct epoll_event event = {
		.events = events,
		.data.u64 = FLOWS_FIRST_EVENT + index * ENDS + end,
	};

	sys(epoll_ctl(epoll, operation, fd, &event), "epoll_ctl");
}

static int make_socket(u32 host, u32 congestion)
{
	const char *name = congestions[congestion];
	int fd;

	host_enter(host);
	fd = sys(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "socket");
	if (*name)
		sys(setsockopt(fd, IPPROTO_TCP, TCP_CONGESTION, name, strlen(name)), name);
	return fd;
}

static struct sockaddr_in endpoint(u32 host, u16 port)
{
	return (struct sockaddr_in){ AF_INET, htons(port), host_address(host), {} };
}

static void start_listener(struct json_object *wanted)
{
	u32 host = number(wanted, "host"), port = number(wanted, "port");
	int fd = make_socket(host, number(wanted, "congestion"));
	struct sockaddr_in address = endpoint(host, port);

	sys(bind(fd, (struct sockaddr *)&address, sizeof(address)), "bind");
	sys(listen(fd, SOMAXCONN), "listen");
	watch(EPOLL_CTL_ADD, fd, EPOLLIN, LISTENER, fd);
}

void flows_prepare(int epoll_fd)
{
	int fd = sys(open("/flows", O_RDONLY | O_CLOEXEC), "/flows");
	struct json_object *listener;

	count = number(plan, "flows");
	planned = mmap(NULL, count * sizeof(*planned) + 1, PROT_READ, MAP_PRIVATE, fd, 0);
	if (planned == MAP_FAILED)
		sys(-1, "/flows");
	close(fd);
	flows = must(calloc(count + 1, sizeof(*flows)));
	results = must(calloc(count + 1, sizeof(*results)));
	congestions = strings(member(plan, "congestions"));
	most_gathered = number(plan, "most_gathered");
	epoll = epoll_fd;

	zeros = sys(memfd_create("zeros", MFD_CLOEXEC), "memfd_create");
	sys(ftruncate(zeros, ZEROS), "ftruncate");
	for_each_item(listener, plan, "listeners")
		start_listener(listener);
	host_enter(HOME);
}

static int compare_keys(const void *a, const void *b)
{
	u64 left = *(const u64 *)a, right = *(const u64 *)b;

	return (left > right) - (left < right);
}

/* Hosts differ only in the lower half of their addresses. */
static u64 key_of(const struct sockaddr_in *from, const struct sockaddr_in *to)
{
	return (u64)(u16)ntohl(from->sin_addr.s_addr) << 48 | (u64)from->sin_port << 32 |
	       (u64)(u16)ntohl(to->sin_addr.s_addr) << 16 | to->sin_port;
}

static struct sockaddr_in own_endpoint(int fd)
{
	struct sockaddr_in address = {};
	socklen_t length = sizeof(address);

	sys(getsockname(fd, (struct sockaddr *)&address, &length), "getsockname");
	return address;
}

static void start_flow(size_t i, u64 now)
{
	struct sockaddr_in to = endpoint(planned[i].dst, planned[i].port), from;
	struct flow *flow = &flows[i];

	results[i] = (struct flow_result){ .start_ns = now, .end_ns = NEVER };
	flow->sender = make_socket(planned[i].src, planned[i].congestion);
	flow->receiver = -1;
	flow->gather = 1;
	if (connect(flow->sender, (struct sockaddr *)&to, sizeof(to)) && errno != EINPROGRESS)
		die("h%u cannot start another flow to h%u: %m", planned[i].src, planned[i].dst);

	from = own_endpoint(flow->sender);
	flow->key = key_of(&from, &to);
	must(tsearch(flow, &connecting, compare_keys));
	watch(EPOLL_CTL_ADD, flow->sender, EPOLLOUT, SENDER, i);
}

u64 flows_next_start(void)
{
	return started < count ? planned[started].start_ns : NEVER;
}

void flows_start(u64 now)
{
	if (flows_next_start() > now)
		return;
	while (flows_next_start() <= now)
		start_flow(started++, now);
	host_enter(HOME);
}

static void count_retransmits(size_t i)
{
	struct tcp_info info = {};
	socklen_t length = sizeof(info);

	sys(getsockopt(flows[i].sender, IPPROTO_TCP, TCP_INFO, &info, &length), "TCP_INFO");
	results[i].retransmits = info.tcpi_total_retrans;
}

/* A command that is yet to exec may have the socket too, so leave epoll first. */
static void hang_up(int *fd)
{
	if (*fd < 0)
		return;
	epoll_ctl(epoll, EPOLL_CTL_DEL, *fd, NULL);
	close(*fd);
	*fd = -1;
}

/* It is complete, or TCP has given up. The sender closes on hearing of it. */
static void end_flow(size_t i)
{
	if (flows[i].over)
		return;
	count_retransmits(i);
	if (flows[i].receiver < 0)
		tdelete(&flows[i], &connecting, compare_keys);
	hang_up(&flows[i].receiver);
	flows[i].over = true;
	over++;
}

static void accept_flow(int listener)
{
	struct sockaddr_in from = {}, to = own_endpoint(listener);
	socklen_t length = sizeof(from);
	struct flow **found, *flow;
	u64 key;
	int fd;

	fd = sys(accept4(listener, (struct sockaddr *)&from, &length,
			 SOCK_NONBLOCK | SOCK_CLOEXEC), "accept");
	key = key_of(&from, &to);
	found = tfind(&key, &connecting, compare_keys);
	if (!found) {
		close(fd);
		return;
	}
	flow = *found;
	tdelete(flow, &connecting, compare_keys);
	flow->receiver = fd;
	watch(EPOLL_CTL_ADD, fd, EPOLLIN, RECEIVER, flow - flows);
}

static void send_more(size_t i)
{
	struct flow *flow = &flows[i];
	u64 size = planned[i].size;
	ssize_t sent = 0;

	while (flow->sent < size) {
		off_t offset = 0;

		sent = sendfile(flow->sender, zeros, &offset, earlier(size - flow->sent, ZEROS));
		if (sent < 0)
			break;
		flow->sent += sent;
		if (flow->sent == size)
			watch(EPOLL_CTL_MOD, flow->sender, EPOLLRDHUP, SENDER, i);
		if (sent < ZEROS)
			return;
	}
	/* With nothing left to send, only the connection's end wakes it. */
	if (!sent || (sent < 0 && errno != EAGAIN)) {
		end_flow(i);
		hang_up(&flow->sender);
	}
}

static ssize_t take(size_t i)
{
	ssize_t length = recv(flows[i].receiver, NULL, 1 << 30, MSG_TRUNC);

	if (length > 0) {
		results[i].bytes += length;
		share->delivered += length;
	}
	return length;
}

/* Waking for each frame would double the work, and TCP cannot tell. */
static void gather(size_t i)
{
	u64 left = planned[i].size - results[i].bytes;
	int bytes = earlier(earlier(results[i].bytes / GATHER_PART, most_gathered), left);
	struct flow *flow = &flows[i];

	if (bytes < 2 * flow->gather && left >= (u64)flow->gather)
		return;
	flow->gather = bytes;
	sys(setsockopt(flow->receiver, SOL_SOCKET, SO_RCVLOWAT, &bytes, sizeof(bytes)),
	    "SO_RCVLOWAT");
}

static void receive(size_t i)
{
	ssize_t length = take(i);

	if (results[i].bytes == planned[i].size) {
		results[i].end_ns = clock_now();
		end_flow(i);
	} else if (length > 0) {
		gather(i);
	} else if (!length || errno != EAGAIN) {
		end_flow(i);
	}
}

void flows_handle(u64 event)
{
	u64 index = (event - FLOWS_FIRST_EVENT) / ENDS;

	switch ((event - FLOWS_FIRST_EVENT) % ENDS) {
	case LISTENER:
		accept_flow((int)index);
		break;
	case SENDER:
		send_more(index);
		break;
	default:
		if (flows[index].receiver >= 0)
			receive(index);
	}
}

bool flows_are_over(void)
{
	return over == count;
}

/* The results of those that have started. */
void flows_report(void)
{
	FILE *file = share_file("flows");

	for (size_t i = 0; i < started; i++) {
		if (flows[i].over)
			continue;
		if (flows[i].receiver >= 0)
			take(i);
		if (results[i].bytes == planned[i].size)
			results[i].end_ns = clock_now();
		count_retransmits(i);
	}
	fwrite(results, sizeof(*results), started, file);
	fclose(file);
}

void flows_abort(void)
{
	struct linger reset = { .l_onoff = 1 };

	for (size_t i = 0; i < started; i++) {
		if (flows[i].sender >= 0)
			setsockopt(flows[i].sender, SOL_SOCKET, SO_LINGER, &reset, sizeof(reset));
		hang_up(&flows[i].sender);
	}
}
