// SPDX-License-Identifier: GPL-2.0
/*
 * Do everything at once, and at random, to switches under traffic. Any step
 * may fail, since another may just have removed what it works on. Every snapshot
 * of the counters must add up. Print, as JSON, how often each step succeeded.
 *
 * Three switches live in namespace 0, the first one, and two in namespace 1. The
 * others hold only ports. All but the first are replaced now and then, which
 * kills them. A switch's first ports are mostly hosts' and the rest mostly
 * trunks, which form loops.
 *
 * Usage: nl-churn MODULE SEED SECONDS
 */

#include <fcntl.h>
#include <linux/ethtool.h>
#include <linux/genetlink.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <net/if_arp.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#include "frames.h"
#include "lbc_settings.h"
#include "nl.h"
#include "random.h"

#define SWITCHES	5
#define HOMES		2	/* the namespaces that have switches */
#define NAMESPACES	4
#define HOST_PORTS	3
#define PORTS		5
#define PICK(array)	((array)[below(sizeof(array) / sizeof((array)[0]))])

/* Switch n lives in namespace n % HOMES. */
static const char *const switch_names[SWITCHES] = { "A", "B", "C", "D", "E" };
static const char *module_path;
static int namespaces[NAMESPACES];
static atomic_ulong frames_seen, trunks_seen, pauses_seen;
static time_t late, end;

static _Thread_local _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
static _Thread_local uint64_t seed;
static _Thread_local uint32_t asked;	/* the switch of the request in hand */

static uint32_t below(uint32_t limit)
{
	return random_below(&seed, limit);
}

static void enter(uint32_t n)
{
	if (setns(namespaces[n], CLONE_NEWNET))
		err(1, "setns");
}

/* Put a new namespace under the same descriptor. */
static void renew(uint32_t n)
{
	int fd;

	if (unshare(CLONE_NEWNET))
		err(1, "unshare");
	fd = open("/proc/thread-self/ns/net", O_RDONLY);
	if (fd < 0 || dup2(fd, namespaces[n]) < 0)
		err(1, "namespace");
	close(fd);
}

/* Requests to a switch */

/* Send a request to one of the switches, and return whether it succeeded. */
static bool ask(uint8_t cmd, uint16_t flags, void (*fill)(struct nlmsghdr *),
		void (*read)(const struct nlmsghdr *))
{
	struct nl_reply reply = { .read = read };
	struct nlmsghdr *request;
	struct mnl_socket *nl;
	uint16_t family;

	asked = below(SWITCHES);
	enter(asked % HOMES);
	nl = nl_open(NETLINK_GENERIC);
	family = nl_lbc_family(nl);
	if (family) {
		request = nl_genl_request(buf, family, cmd, flags);
		mnl_attr_put_strz(request, LBC_A_IFNAME, switch_names[asked]);
		if (fill)
			fill(request);
		nl_send(nl, request);
		while (!nl_receive_batch(nl, &reply))
			;
	}
	mnl_socket_close(nl);
	return family && !reply.error;
}

static void fill_settings(struct nlmsghdr *request)
{
	static const struct {
		uint16_t attr;
		uint32_t least;
		uint32_t span;
	} choices[] = {
		{ LBC_A_SETTINGS_MODE, 0, 6 }, { LBC_A_SETTINGS_CENTRAL, 0, 2 },
		{ LBC_A_SETTINGS_CELL, 64, 512 }, { LBC_A_SETTINGS_FC_DELAY, 0, 8 },
		{ LBC_A_SETTINGS_VOQ_SIZE, 10, 200 }, { LBC_A_SETTINGS_ECN, 0, 20 },
		{ LBC_A_SETTINGS_FDB_SIZE, 1, 20 }, { LBC_A_SETTINGS_CPU, 0, 2 },
		{ LBC_A_SETTINGS_AGEING_TIME, 1, 3 }, { LBC_A_SETTINGS_PORTS, PORTS - 1, 3 },
		{ LBC_A_SETTINGS_DELAY, 0, 20000000 }, { LBC_A_SETTINGS_DELAY, 0, 1 },
		{ LBC_A_SETTINGS_OUTPUT_SIZE, 1, 100 }, { LBC_A_SETTINGS_SEED, 0, 9 },
		{ LBC_A_SETTINGS_BUFFER_SIZE, 1, 200 }, { LBC_A_SETTINGS_ECN_MAX, 10, 40 },
		{ LBC_A_SETTINGS_BUFFER_ALPHA, 64, 1 }, { LBC_A_SETTINGS_TICK_US, 1, 100 },
		{ LBC_A_SETTINGS_TICK_US, 0, 1 }, { LBC_A_SETTINGS_MODE, LBC_MODE_ETHERNET, 1 },
		{ LBC_A_SETTINGS_LOSS, 0, LBC_CHANCE_ONE / 4 }, { LBC_A_SETTINGS_JITTER, 0, 1000 },
		{ LBC_A_SETTINGS_ECN_PERCENT, 0, 101 }, { LBC_A_SETTINGS_FLOWLET_GAP, 0, 5000000 },
	};
	static const uint64_t rates[] = { 1000000, 2000000, 10000000, 400000000000 };
	static const uint64_t reroute_delays[] = { 0, 0, 1000, 50000000, 60000000000 };
	struct nlattr *nest = mnl_attr_nest_start(request, LBC_A_SETTINGS);
	const typeof(choices[0]) *choice = &PICK(choices);
	uint32_t overflow = below(2);

	if (((struct genlmsghdr *)mnl_nlmsg_get_payload(request))->cmd ==
	    LBC_CMD_SWITCH_NEW) {
		mnl_attr_put_u32(request, LBC_A_SETTINGS_PORTS, PORTS);
		for (int attr = LBC_A_SETTINGS_VOMQ_PAUSE;
		     attr <= LBC_A_SETTINGS_CB_RESUME; attr++)
			mnl_attr_put_u32(request, attr, 3);
	}
	mnl_attr_put_u64(request, LBC_A_SETTINGS_RATE, PICK(rates));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_OVERFLOW, overflow);
	mnl_attr_put_u32(request, LBC_A_SETTINGS_MULTICAST, below(2));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_RECEIVERS, below(2));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_BALANCE, below(LBC_BALANCE_ADAPTIVE + 1));
	mnl_attr_put_u64(request, LBC_A_SETTINGS_REROUTE_DELAY, PICK(reroute_delays));
	mnl_attr_put_u32(request, choice->attr, choice->least + below(choice->span));
	if (overflow == LBC_OVERFLOW_PAUSE || choice->attr == LBC_A_SETTINGS_MODE) {
		mnl_attr_put_u32(request, LBC_A_SETTINGS_CLASSES, 1);
	} else if (below(3)) {
		mnl_attr_put_u32(request, LBC_A_SETTINGS_MODE, LBC_MODE_ETHERNET);
		mnl_attr_put_u32(request, LBC_A_SETTINGS_CLASSES,
				 1 + below(below(4) ? 3 : LBC_MAX_CLASSES));
	}
	mnl_attr_nest_end(request, nest);
}

static void fill_port(struct nlmsghdr *request)
{
	mnl_attr_put_u32(request, LBC_A_PORT, below(PORTS));
}

static void put_port_settings(struct nlmsghdr *request)
{
	static const uint64_t rates[] = { LBC_RATE_AUTO, LBC_RATE_AUTO, 1000000 };
	static const uint32_t delays[] = { LBC_DELAY_AUTO, 0, 1000, 30000000 };
	static const uint32_t limits[] = { LBC_PORT_AUTO, LBC_OFF, 1, 30 };
	static const uint32_t losses[] = { LBC_PORT_AUTO, 0, LBC_CHANCE_ONE / 3 };
	uint32_t delay = PICK(delays), ecn = PICK(limits);
	struct nlattr *nest;

	nest = mnl_attr_nest_start(request, LBC_A_PORT_SETTINGS);
	mnl_attr_put_u64(request, LBC_A_PORT_SETTINGS_RATE, PICK(rates));
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_DELAY, delay);
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_JITTER,
			 delay == LBC_DELAY_AUTO ? LBC_PORT_AUTO : below(delay + 1));
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_LOSS, PICK(losses));
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_OUTPUT_SIZE, PICK(limits));
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_ECN, ecn);
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_ECN_MAX,
			 ecn < LBC_PORT_AUTO ? ecn + below(20) : LBC_PORT_AUTO);
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_CARRIER, !!below(5));
	mnl_attr_nest_end(request, nest);
}

static void fill_port_settings(struct nlmsghdr *request)
{
	fill_port(request);
	put_port_settings(request);
}

static uint32_t trunk_port(void)
{
	return below(16) ? HOST_PORTS + below(PORTS - HOST_PORTS) : below(PORTS);
}

/* Now and then the far switch is this one, or is in the other namespace. */
static void fill_trunk(struct nlmsghdr *request)
{
	uint32_t far = below(SWITCHES);
	struct nlattr *nest;

	while ((far == asked || far % HOMES != asked % HOMES) && below(32))
		far = below(SWITCHES);
	mnl_attr_put_u32(request, LBC_A_PORT, trunk_port());
	nest = mnl_attr_nest_start(request, LBC_A_PEER);
	mnl_attr_put_strz(request, LBC_A_PEER_IFNAME, switch_names[far]);
	mnl_attr_put_u32(request, LBC_A_PEER_PORT, trunk_port());
	mnl_attr_nest_end(request, nest);
	if (below(2))
		put_port_settings(request);
}

static void fill_no_trunk(struct nlmsghdr *request)
{
	mnl_attr_put_u32(request, LBC_A_PORT, trunk_port());
	mnl_attr_nest_end(request, mnl_attr_nest_start(request, LBC_A_PEER));
	if (!below(4))
		put_port_settings(request);
}

static void fill_carrier(struct nlmsghdr *request)
{
	struct nlattr *nest;

	mnl_attr_put_u32(request, LBC_A_PORT, trunk_port());
	nest = mnl_attr_nest_start(request, LBC_A_PORT_SETTINGS);
	mnl_attr_put_u32(request, LBC_A_PORT_SETTINGS_CARRIER, !!below(3));
	mnl_attr_nest_end(request, nest);
}

static void fill_class_settings(struct nlmsghdr *request)
{
	static const uint32_t limits[] = { LBC_PORT_AUTO, LBC_OFF, 1, 30 };
	static const uint32_t headrooms[] = { LBC_PORT_AUTO, LBC_PORT_AUTO, 0, 10 };
	uint32_t xoff = below(8) ? 1 + below(30) : LBC_PORT_AUTO;
	struct nlattr *nest;

	mnl_attr_put_u32(request, LBC_A_CLASS, below(below(4) ? 2 : LBC_MAX_CLASSES));
	nest = mnl_attr_nest_start(request, LBC_A_CLASS_SETTINGS);
	mnl_attr_put_u64(request, LBC_A_CLASS_SETTINGS_DSCP,
			 below(4) ? LBC_DSCP_AUTO : random_next(&seed));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_WEIGHT, below(2) * below(1001));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_ECN, PICK(limits));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_OUTPUT_SIZE, PICK(limits));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_PFC, !!below(4));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_XOFF, xoff);
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_XON,
			 xoff == LBC_PORT_AUTO ? xoff : 1 + below(xoff));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_HEADROOM, PICK(headrooms));
	mnl_attr_nest_end(request, nest);
}

/* Count the trunks that have brought frames, and the classes that have been paused. */
static void note_port(const struct nlmsghdr *message)
{
	uint64_t n[LBC_A_STATS_MAX + 1] = {};
	const struct nlattr *class, *attr;

	mnl_attr_for_each(class, message, GENL_HDRLEN) {
		if (mnl_attr_get_type(class) != LBC_A_CLASS_STATS)
			continue;
		mnl_attr_for_each_nested(attr, class)
			pauses_seen += mnl_attr_get_type(attr) == LBC_A_CLASS_STATS_PAUSES &&
				       mnl_attr_get_u64(attr);
	}

	nl_read_stats(message, n);
	trunks_seen += nl_find(message, LBC_A_PEER) && n[LBC_A_STATS_FRAMES_IN] &&
		       mnl_attr_get_u32(nl_find(message, LBC_A_PORT)) >= HOST_PORTS;
}

static void check_snapshot(const struct nlmsghdr *message)
{
	uint64_t n[LBC_A_STATS_MAX + 1] = {};

	nl_read_stats(message, n);
	if (n[LBC_A_STATS_FRAMES_IN] != n[LBC_A_STATS_FRAMES_OUT] +
	    n[LBC_A_STATS_FRAMES_QUEUED] + n[LBC_A_STATS_DROPS] ||
	    !n[LBC_A_STATS_FRAMES_QUEUED] !=
	    !(n[LBC_A_STATS_MEMORY_BYTES] + n[LBC_A_STATS_CABLE_BYTES]))
		errx(1, "a snapshot does not add up");
	frames_seen += n[LBC_A_STATS_FRAMES_QUEUED];
}

static bool create(void)
{
	return ask(LBC_CMD_SWITCH_NEW, NLM_F_ACK, fill_settings, NULL);
}

static bool delete(void)
{
	return ask(LBC_CMD_SWITCH_DEL, NLM_F_ACK, NULL, NULL);
}

static bool change(void)
{
	return ask(LBC_CMD_SWITCH_SET, NLM_F_ACK, fill_settings, NULL);
}

static bool change_port(void)
{
	return ask(LBC_CMD_PORT_SET, NLM_F_ACK, fill_port_settings, NULL);
}

static bool change_class(void)
{
	return ask(LBC_CMD_CLASS_SET, NLM_F_ACK, fill_class_settings, NULL);
}

static bool join(void)
{
	return ask(LBC_CMD_PORT_SET, NLM_F_ACK, fill_trunk, NULL);
}

static bool part(void)
{
	return ask(LBC_CMD_PORT_SET, NLM_F_ACK, fill_no_trunk, NULL);
}

static bool flap(void)
{
	return ask(LBC_CMD_PORT_SET, NLM_F_ACK, fill_carrier, NULL);
}

static bool detach(void)
{
	return ask(LBC_CMD_PORT_RESET, NLM_F_ACK, fill_port, NULL);
}

static bool snapshot(void)
{
	return ask(LBC_CMD_STATS_GET, NLM_F_ACK, NULL, check_snapshot);
}

static bool dump(void)
{
	static const uint8_t cmds[] = {
		LBC_CMD_PORT_GET, LBC_CMD_PORT_GET, LBC_CMD_QUEUE_GET, LBC_CMD_FDB_GET,
		LBC_CMD_CLASS_GET,
	};

	return ask(PICK(cmds), NLM_F_DUMP, NULL, note_port);
}

/* The module and the namespaces */

static bool reload(void)
{
	int fd;

	/* It is busy while a dump is under way. */
	if (syscall(SYS_delete_module, "lbc", O_NONBLOCK))
		return false;
	fd = open(module_path, O_RDONLY);
	if (fd < 0 || syscall(SYS_finit_module, fd, "ports=0", 0))
		err(1, "%s", module_path);
	close(fd);
	return true;
}

static bool kill_host(void)
{
	renew(HOMES + below(NAMESPACES - HOMES));
	return true;
}

static bool kill_switch_namespace(void)
{
	renew(1);
	return true;
}

/* Ports */

/* Enter a namespace and name one of the ports there, if it has any. */
static bool find_port(struct ifreq *request)
{
	struct if_nameindex *links;
	uint32_t found = 0;

	enter(below(NAMESPACES));
	links = if_nameindex();
	*request = (struct ifreq) {};
	for (struct if_nameindex *link = links; link && link->if_name; link++) {
		/* Ports have a p and a number, before and after a rename. */
		const char *p = strchr(link->if_name, 'p');

		if (p && p != link->if_name && p[1] - '0' >= HOST_PORTS && below(16))
			continue;
		if (p && !below(++found)) {
			snprintf(request->ifr_name, IFNAMSIZ, "%s", link->if_name);
			request->ifr_ifindex = (int)link->if_index;
		}
	}
	if (links)
		if_freenameindex(links);
	return found;
}

static bool control(unsigned long what, struct ifreq *request)
{
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	bool done = !ioctl(fd, what, request);

	close(fd);
	return done;
}

static bool set_flags(struct ifreq request, short flags)
{
	request.ifr_flags = flags;
	return control(SIOCSIFFLAGS, &request);
}

static bool up(void)
{
	struct ifreq request;

	return find_port(&request) && set_flags(request, IFF_UP | IFF_MULTICAST);
}

static bool down_and_rename(void)
{
	struct ifreq request;

	if (!find_port(&request) || !set_flags(request, 0))
		return false;
	snprintf(request.ifr_newname, IFNAMSIZ, "p%u", below(1000));
	return control(SIOCSIFNAME, &request);
}

static bool mtu(void)
{
	static const int mtus[] = { 68, 1500, 1500, 9216 };
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_mtu = PICK(mtus);
	return control(SIOCSIFMTU, &request);
}

static bool address(void)
{
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_hwaddr = (struct sockaddr) {
		ARPHRD_ETHER, { 2, 0, 0, 0, 0, (char)below(8) }
	};
	return control(SIOCSIFHWADDR, &request);
}

static bool join_or_leave(void)
{
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_hwaddr = (struct sockaddr) {
		AF_UNSPEC, { 0x33, 0x33, 0, 0, 0, (char)below(8) }
	};
	return control(below(3) ? SIOCADDMULTI : SIOCDELMULTI, &request);
}

static bool gro(void)
{
	struct ethtool_value value = { ETHTOOL_SGRO, below(2) };
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_data = (char *)&value;
	return control(SIOCETHTOOL, &request);
}

static bool move(void)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(request, sizeof(*link));
	struct mnl_socket *nl;
	struct ifreq port;
	int error;

	if (!find_port(&port))
		return false;
	request->nlmsg_type = RTM_SETLINK;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	*link = (struct ifinfomsg) {
		.ifi_index = port.ifr_ifindex,
		.ifi_flags = IFF_UP, .ifi_change = IFF_UP,
	};
	mnl_attr_put_u32(request, IFLA_NET_NS_FD, PICK(namespaces));

	nl = nl_open(NETLINK_ROUTE);
	nl_send(nl, request);
	error = nl_receive(nl).error;
	mnl_socket_close(nl);
	return !error;
}

/* Headers of chance, but for the first bytes, for the switch to hash and classify. */
static void fill_headers(unsigned char *frame)
{
	static const unsigned char starts[][7] = {
		{ 0x88, 0xb5 }, { 0x08, 0x00, 0x45 }, { 0x86, 0xdd, 0x60 },
		{ 0x81, 0x00, 0, 1, 0x08, 0x00, 0x45 },
	};
	const unsigned char *start = PICK(starts);

	for (int i = 2 * ETH_ALEN; i < ETH_ZLEN; i++)
		frame[i] = below(256);
	memcpy(frame + 2 * (size_t)ETH_ALEN, start, start[0] == 0x81 ? sizeof(starts[0]) : 3);
}

static int send_burst(int fd, const struct sockaddr_ll *to)
{
	unsigned char frame[ETH_FRAME_LEN] = { 2, 0, 0, 0, 0, below(8), 2, 0, 0, 0, 0, below(8) };
	int sent = 0;

	if (!below(4))
		memset(frame, 0x33, 2);
	fill_headers(frame);
	while (sent < 40 && sendto(fd, frame, ETH_ZLEN + below(1400), 0,
				   (const struct sockaddr *)to, sizeof(*to)) > 0)
		sent++;
	return sent;
}

/*
 * Finding a port waits for RTNL, as the changes do, so only the later bursts can meet one.
 * The socket is closed at once, so the last frames outlive it and may outlive more.
 */
static bool send_frames(void)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET };
	int fd, sent = 0, bypass = !below(4);
	struct ifreq port;

	if (!find_port(&port) || !set_flags(port, IFF_UP | IFF_MULTICAST))
		return false;
	to.sll_ifindex = port.ifr_ifindex;
	fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK, 0);
	setsockopt(fd, SOL_PACKET, PACKET_QDISC_BYPASS, &bypass, sizeof(bypass));
	for (uint32_t bursts = 1 + below(16); bursts; bursts--) {
		usleep(below(60000));
		sent += send_burst(fd, &to);
	}
	close(fd);
	return sent;
}

/* Each worker is a thread that draws from its own steps, by their weights. */
static struct step {
	const char *name;
	bool (*run)(void);
	uint32_t worker;
	uint32_t weight;
	atomic_ulong done;
} steps[] = {
#define STEP(worker, weight, run)	{ #run, run, worker, weight, 0 }
	STEP(0, 60, create), STEP(0, 2, delete), STEP(0, 1, reload),
	STEP(0, 3, kill_host), STEP(0, 1, kill_switch_namespace),
	STEP(1, 6, change), STEP(1, 4, change_port), STEP(1, 1, detach),
	STEP(2, 2, up), STEP(2, 3, move), STEP(2, 1, down_and_rename),
	STEP(2, 1, mtu), STEP(2, 1, address), STEP(2, 1, gro),
	STEP(2, 2, join_or_leave),
	STEP(3, 1, snapshot), STEP(3, 1, dump),
	STEP(4, 8, join), STEP(4, 1, part), STEP(4, 2, flap), STEP(4, 8, change_class),
	STEP(5, 1, send_frames), STEP(6, 1, send_frames),
};

#define STEPS	(sizeof(steps) / sizeof(steps[0]))
#define WORKERS	7

/* Late in a run, a step that has yet to succeed is favoured. */
static uint32_t weight_of(const struct step *step)
{
	return !step->done && time(NULL) >= late ? 64 * step->weight : step->weight;
}

static void *work(void *first_seed)
{
	uint32_t worker = *(uint64_t *)first_seed % WORKERS;

	seed = *(uint64_t *)first_seed;
	while (time(NULL) < end) {
		struct step *step = NULL;
		uint32_t total = 0;

		for (size_t i = 0; i < STEPS; i++) {
			uint32_t weight = weight_of(&steps[i]);

			if (steps[i].worker != worker)
				continue;
			total += weight;
			if (!step || below(total) < weight)
				step = &steps[i];
		}
		if (step && step->run())
			step->done++;
		/* Let go of a namespace that may be waiting to die. */
		enter(0);
		usleep(below(40000));
	}
	return NULL;
}

int main(int argc, char **argv)
{
	pthread_t threads[WORKERS];
	uint64_t seeds[WORKERS];

	if (argc != 4)
		errx(2, "usage: nl-churn MODULE SEED SECONDS");
	module_path = argv[1];
	end = time(NULL) + strtol(argv[3], NULL, 0);
	late = end - (end - time(NULL)) / 3;

	for (uint32_t n = 0; n < NAMESPACES; n++) {
		namespaces[n] = open("/proc/thread-self/ns/net", O_RDONLY);
		if (n)
			renew(n);
	}
	enter(0);

	for (size_t i = 0; i < WORKERS; i++) {
		seeds[i] = strtoull(argv[2], NULL, 0) * WORKERS + i;
		if (pthread_create(&threads[i], NULL, work, &seeds[i]))
			errx(1, "cannot start a thread");
	}
	for (size_t i = 0; i < WORKERS; i++)
		pthread_join(threads[i], NULL);

	steps[STEPS - 2].done += steps[STEPS - 1].done;
	printf("{\"frames_seen_queued\": %lu, \"trunks_seen_used\": %lu, \"pauses_seen\": %lu",
	       frames_seen, trunks_seen, pauses_seen);
	for (size_t i = 0; i < STEPS - 1; i++)
		printf(", \"%s\": %lu", steps[i].name, steps[i].done);
	printf("}\n");
	return 0;
}
