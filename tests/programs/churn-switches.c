// SPDX-License-Identifier: GPL-2.0
/* nl-churn's requests to the switches. */

#include <err.h>
#include <linux/genetlink.h>

#include "churn.h"
#include "lbc_uapi.h"
#include "nl.h"
#include "random.h"

atomic_ulong frames_seen, trunks_seen, pauses_seen;

/* Switch n lives in namespace n % HOMES. */
static const char *const switch_names[SWITCHES] = { "A", "B", "C", "D", "E" };
static _Thread_local uint32_t asked;	/* the switch of the request in hand */

/* Send a request to one of the switches, and return whether it succeeded. */
static bool ask(uint8_t cmd, uint16_t flags, void (*fill)(struct nlmsghdr *),
		void (*read)(const struct nlmsghdr *))
{
	_Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	struct nlmsghdr *request;
	struct mnl_socket *nl;
	bool done = false;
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
		done = !nl_ask(nl, request, read).error;
	}
	mnl_socket_close(nl);
	return done;
}

/* Chance seldom brings together all that a pause needs, so help it until one is seen. */
static bool invites_pause(void)
{
	return !pauses_seen && below(4);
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
	bool inviting = invites_pause();
	uint32_t overflow = inviting ? LBC_OVERFLOW_DROP : below(2);

	if (((struct genlmsghdr *)mnl_nlmsg_get_payload(request))->cmd ==
	    LBC_CMD_SWITCH_NEW) {
		mnl_attr_put_u32(request, LBC_A_SETTINGS_PORTS, PORTS);
		for (int attr = LBC_A_SETTINGS_VOMQ_PAUSE;
		     attr <= LBC_A_SETTINGS_CB_RESUME; attr++)
			mnl_attr_put_u32(request, attr, 3);
	}
	mnl_attr_put_u64(request, LBC_A_SETTINGS_RATE, inviting ? rates[0] : PICK(rates));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_OVERFLOW, overflow);
	mnl_attr_put_u32(request, LBC_A_SETTINGS_MULTICAST, below(2));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_RECEIVERS, below(2));
	mnl_attr_put_u32(request, LBC_A_SETTINGS_BALANCE, below(LBC_BALANCE_ADAPTIVE + 1));
	mnl_attr_put_u64(request, LBC_A_SETTINGS_REROUTE_DELAY, PICK(reroute_delays));
	mnl_attr_put_u32(request, choice->attr, choice->least + below(choice->span));
	if (overflow == LBC_OVERFLOW_PAUSE || choice->attr == LBC_A_SETTINGS_MODE) {
		mnl_attr_put_u32(request, LBC_A_SETTINGS_CLASSES, 1);
	} else if (inviting || below(3)) {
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
	bool inviting = invites_pause();
	uint32_t xoff = inviting ? 1 : below(8) ? 1 + below(30) : LBC_PORT_AUTO;
	struct nlattr *nest;

	mnl_attr_put_u32(request, LBC_A_CLASS,
			 inviting ? 0 : below(below(4) ? 2 : LBC_MAX_CLASSES));
	nest = mnl_attr_nest_start(request, LBC_A_CLASS_SETTINGS);
	mnl_attr_put_u64(request, LBC_A_CLASS_SETTINGS_DSCP,
			 below(4) ? LBC_DSCP_AUTO : random_next(&seed));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_WEIGHT, below(2) * below(1001));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_ECN, PICK(limits));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_OUTPUT_SIZE, PICK(limits));
	mnl_attr_put_u32(request, LBC_A_CLASS_SETTINGS_PFC, inviting || below(4));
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

struct step switch_steps[] = {
	STEP(MAKER, 60, create), STEP(MAKER, 2, delete),
	STEP(SETTER, 6, change), STEP(SETTER, 4, change_port), STEP(SETTER, 1, detach),
	STEP(READER, 1, snapshot), STEP(READER, 1, dump),
	STEP(CABLER, 8, join), STEP(CABLER, 1, part), STEP(CABLER, 2, flap),
	STEP(CABLER, 8, change_class),
	{}
};
