// SPDX-License-Identifier: GPL-2.0
/*
 * Send seeded requests to the lbc family and link ops. Each starts out well
 * formed, and its attributes are then left out, repeated, cut short, unknown or
 * out of range. Print, as JSON, how many ended in each error, and how many
 * replies showed a trunk, or a class above 0.
 *
 * Usage: nl-fuzz SEED COUNT
 */

#include <err.h>
#include <linux/if_link.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lbc_classes.h"
#include "nl.h"
#include "random.h"

#define MAX_ERRNO	4096
#define PICK(array)	((array)[below(sizeof(array) / sizeof((array)[0]))])

static uint64_t seed;

/* Requests that take long are drawn this many times less often in a long run. */
static uint32_t thrift;

static unsigned int known_ifindex;
static unsigned long trunks_seen, classes_seen;

static uint32_t below(uint32_t limit)
{
	return random_below(&seed, limit);
}

static bool one_in(uint32_t n)
{
	return !below(n);
}

static void put_junk(struct nlmsghdr *request, uint16_t type, size_t len)
{
	uint64_t junk[8];

	for (size_t i = 0; i < 8; i++)
		junk[i] = random_next(&seed);
	mnl_attr_put(request, type, len, junk);
}

/* Put an attribute, or now and then something that is wrong in its place. */
static void put(struct nlmsghdr *request, uint16_t type, size_t len,
		const void *data)
{
	struct nlattr *attr = mnl_nlmsg_get_payload_tail(request);

	switch (below(48)) {
	case 0:
		return;
	case 1:
		mnl_attr_put(request, type, len, data);
		break;
	case 2:
		len = below(len + 1);
		break;
	case 3:
		put_junk(request, one_in(2) ? below(32) : below(65536), below(64));
		break;
	case 4:
		put_junk(request, type, below(64));
		return;
	case 5:
		type |= one_in(2) ? NLA_F_NESTED : NLA_F_NET_BYTEORDER;
		break;
	case 6:
		mnl_attr_put(request, type, len, data);
		attr->nla_len = below(2 * attr->nla_len);
		return;
	default:
		break;
	}
	mnl_attr_put(request, type, len, data);
}

static void put_u32(struct nlmsghdr *request, uint16_t type, uint32_t value)
{
	put(request, type, sizeof(value), &value);
}

static void put_name(struct nlmsghdr *request, uint16_t type)
{
	static const char *const odd[] = {
		"", ".", "lo", "fz0p0", "fz1p1", "fz%d", "%s%n", "a b", "a/b",
		"fz34567890123", "fz3456789012345", "fz34567890123456789",
	};
	static const char *const usual[] = { "fz0", "fz1", "fz2" };
	const char *name = one_in(8) ? PICK(odd) : PICK(usual);

	put(request, type, strlen(name) + 1, name);
}

static void put_setting(struct nlmsghdr *request, const struct lbc_setting *s)
{
	const uint64_t values[] = {
		s->min - 1, s->min, s->min + below(8), s->initial, s->max,
		s->max + 1, s->word_value, LBC_PORT_AUTO, random_next(&seed), UINT64_MAX,
		s->min + random_next(&seed) % (s->max - s->min + 1),
	};
	uint64_t value = PICK(values);

	if (s->drains && !one_in(thrift))
		value = s->max + 1 + below(1000);
	/* Many netdevs take long to make, and teach nothing here. */
	if (!strcmp(s->name, "ports") && (uint32_t)value >= s->min &&
	    (uint32_t)value <= s->max)
		value = 2 + one_in(16);
	if (lbc_setting_is_wide(s))
		put(request, s->attr, sizeof(value), &value);
	else
		put_u32(request, s->attr, value);
}

static void put_settings(struct nlmsghdr *request, uint16_t type,
			 const struct lbc_setting *table, uint32_t size)
{
	struct nlattr *nest = mnl_attr_nest_start(request, type);

	/* Classes need two settings to agree, which chance would seldom see to. */
	if (table == lbc_setting_table && one_in(8 * thrift)) {
		put_u32(request, LBC_A_SETTINGS_MODE, LBC_MODE_ETHERNET);
		put_u32(request, LBC_A_SETTINGS_CLASSES, below(LBC_MAX_CLASSES + 2));
	}
	for (uint32_t n = below(4); n; n--)
		put_setting(request, &table[below(size)]);
	mnl_attr_nest_end(request, nest);
	if (one_in(32))
		nest->nla_type = type;
}

static void put_port(struct nlmsghdr *request, uint16_t type)
{
	put_u32(request, type, one_in(8) ? 1023U << below(23) : below(one_in(2) ? 2 : 6));
}

static void put_switch(struct nlmsghdr *request, uint16_t ifindex, uint16_t ifname)
{
	if (one_in(8))
		put_u32(request, ifindex, one_in(2) ? known_ifindex : below(4) - 1);
	if (!one_in(8))
		put_name(request, ifname);
}

static void put_peer(struct nlmsghdr *request)
{
	struct nlattr *nest = mnl_attr_nest_start(request, LBC_A_PEER);

	if (!one_in(4)) {
		put_switch(request, LBC_A_PEER_IFINDEX, LBC_A_PEER_IFNAME);
		put_port(request, LBC_A_PEER_PORT);
	}
	mnl_attr_nest_end(request, nest);
	if (one_in(32))
		nest->nla_type = LBC_A_PEER;
}

static struct nlmsghdr *family_request(void *buf, uint16_t family)
{
	static const uint8_t cmds[] = {
		LBC_CMD_SWITCH_GET, LBC_CMD_SWITCH_NEW, LBC_CMD_SWITCH_SET,
		LBC_CMD_STATS_GET, LBC_CMD_PORT_GET, LBC_CMD_QUEUE_GET,
		LBC_CMD_FDB_GET, LBC_CMD_PORT_SET, LBC_CMD_PORT_SET,
		LBC_CMD_CLASS_GET, LBC_CMD_CLASS_SET,
	};
	/* Deleting and resetting are slow, and so left to the rare draw. */
	uint8_t cmd = one_in(64 * thrift) ? below(LBC_CMD_MAX + 2) : PICK(cmds);
	bool dump = cmd == LBC_CMD_QUEUE_GET || cmd == LBC_CMD_FDB_GET;
	bool peer = one_in(cmd == LBC_CMD_PORT_SET ? 1 + thrift : 32);
	struct nlmsghdr *request;

	request = nl_genl_request(buf, family, cmd,
				  dump != one_in(8) ? NLM_F_DUMP : NLM_F_ACK);

	put_switch(request, LBC_A_IFINDEX, LBC_A_IFNAME);
	if (cmd == LBC_CMD_PORT_GET || cmd == LBC_CMD_PORT_RESET ||
	    cmd == LBC_CMD_PORT_SET || one_in(32))
		put_port(request, LBC_A_PORT);
	if (peer)
		put_peer(request);
	if (one_in(cmd == LBC_CMD_QUEUE_GET ? 2 : 32))
		put(request, LBC_A_BUSY, 0, "");
	if (cmd == LBC_CMD_SWITCH_NEW || cmd == LBC_CMD_SWITCH_SET || one_in(32))
		put_settings(request, LBC_A_SETTINGS, lbc_setting_table,
			     LBC_A_SETTINGS_MAX - LBC_A_SETTINGS_PAD);
	if (cmd == LBC_CMD_PORT_SET ? !peer || one_in(2) : one_in(32))
		put_settings(request, LBC_A_PORT_SETTINGS, lbc_port_setting_table,
			     LBC_A_PORT_SETTINGS_MAX - LBC_A_PORT_SETTINGS_PAD);
	if (cmd == LBC_CMD_CLASS_GET || cmd == LBC_CMD_CLASS_SET || one_in(32))
		put_u32(request, LBC_A_CLASS, one_in(8) ? 7U << below(30) : below(1 + below(9)));
	if (cmd == LBC_CMD_CLASS_SET || one_in(32))
		put_settings(request, LBC_A_CLASS_SETTINGS, lbc_class_setting_table,
			     LBC_A_CLASS_SETTINGS_MAX - LBC_A_CLASS_SETTINGS_PAD);
	if (one_in(32))
		request->nlmsg_len = NLMSG_HDRLEN +
				     below(request->nlmsg_len - NLMSG_HDRLEN);
	return request;
}

static struct nlmsghdr *link_request(void *buf)
{
	static const uint16_t numbers[] = {
		IFLA_MTU, IFLA_TXQLEN, IFLA_LINK, IFLA_MASTER, IFLA_NET_NS_PID,
		IFLA_LINK_NETNSID, IFLA_NUM_TX_QUEUES, IFLA_NUM_RX_QUEUES,
		IFLA_GSO_MAX_SEGS, IFLA_GROUP,
	};
	static const uint16_t types[] = { RTM_NEWLINK, RTM_SETLINK, RTM_GETLINK };
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(request, sizeof(*link));
	struct nlattr *nest;

	request->nlmsg_type = one_in(256 * thrift) ? RTM_DELLINK : PICK(types);
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	if (request->nlmsg_type == RTM_NEWLINK)
		request->nlmsg_flags |= NLM_F_CREATE | (one_in(2) ? NLM_F_EXCL : 0);
	link->ifi_change = one_in(8 * thrift) ? IFF_UP : 0;
	link->ifi_flags = below(2) & link->ifi_change;

	/* Without a name, each request would make one more switch. */
	mnl_attr_put_strz(request, IFLA_IFNAME, one_in(2) ? "fz0" : "fz1p0");
	if (one_in(2))
		put_u32(request, PICK(numbers), one_in(2) ? below(4) : UINT32_MAX);
	if (one_in(8))
		put_junk(request, IFLA_ADDRESS, below(12));

	nest = mnl_attr_nest_start(request, IFLA_LINKINFO);
	put(request, IFLA_INFO_KIND, sizeof("lbc"), "lbc");
	if (one_in(4))
		put_junk(request, IFLA_INFO_DATA, below(64));
	mnl_attr_nest_end(request, nest);
	return request;
}

static void note_reply(const struct nlmsghdr *message)
{
	const struct nlattr *class = nl_find(message, LBC_A_CLASS);

	classes_seen += class && mnl_attr_get_u32(class);
	trunks_seen += !!nl_find(message, LBC_A_PEER);
}

int main(int argc, char **argv)
{
	static _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	static unsigned long outcomes[MAX_ERRNO];
	struct mnl_socket *genl, *route;
	unsigned long count;
	uint16_t family;

	if (argc != 3)
		errx(2, "usage: nl-fuzz SEED COUNT");
	seed = strtoull(argv[1], NULL, 0);
	count = strtoul(argv[2], NULL, 0);
	thrift = 1 + count / 100000;
	genl = nl_open(NETLINK_GENERIC);
	route = nl_open(NETLINK_ROUTE);
	family = nl_lbc_family(genl);

	for (unsigned long n = 0; n < count; n++) {
		struct nl_reply reply;

		if (n % 256 == 0)
			known_ifindex = if_nametoindex("fz0");
		reply = one_in(16) ? nl_ask(route, link_request(buf), NULL) :
				     nl_ask(genl, family_request(buf, family), note_reply);
		outcomes[(unsigned int)reply.error % MAX_ERRNO]++;
	}

	printf("{\"trunks_seen\": %lu, \"classes_seen\": %lu, \"ok\": %lu", trunks_seen,
	       classes_seen, outcomes[0]);
	for (int error = 1; error < MAX_ERRNO; error++)
		if (outcomes[error])
			printf(", \"%s\": %lu", strerrorname_np(error) ?: "unknown",
			       outcomes[error]);
	printf("}\n");
	return 0;
}
