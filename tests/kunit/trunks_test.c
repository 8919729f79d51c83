// SPDX-License-Identifier: GPL-2.0
/* Switches in random graphs, against a plain model of their paths and times. */

#include <linux/delay.h>
#include <linux/rtnetlink.h>

#include "device/change.h"
#include "device/trunks.h"
#include "network.h"

#define ROUNDS		8
#define MBIT		1000000ULL
#define CELLS_RATE	(70 * MBIT)
#define K		2

/* Each rounding to nanoseconds may add or lose under one. */
#define ROUNDING_NS	1

/* With @cells, some have a fabric. Those are the slowest, so their outputs are not slow. */
static void configure_at_random(struct net_rig *net, u32 round, bool cells)
{
	static const u64 rates[] = { 100 * MBIT, 333 * MBIT, 1000 * MBIT, 400000 * MBIT };
	struct lbc_settings s;
	u32 i;

	for (i = 0; i < NET_SWITCHES; i++) {
		s = net->sw[i]->settings;
		s.mode = cells ? rig_below(&net->rnd, LBC_MODE_ETHERNET + 1) : LBC_MODE_ETHERNET;
		s.rate = s.mode == LBC_MODE_ETHERNET ?
			 rates[rig_below(&net->rnd, ARRAY_SIZE(rates))] : CELLS_RATE;
		s.cell = 64 + rig_below(&net->rnd, 400);
		s.balance = round % (LBC_BALANCE_ADAPTIVE + 1);
		s.tick_us = round % 3 * 250;
		net_set(net, i, &s);
	}
}

/* Up to @most_gap apart. One in @floods is for all, unless that is 0. */
static void plan_frames(struct net_rig *net, u32 least_gap, u32 most_gap, u32 floods)
{
	struct net_frame *frame;
	s64 time = 0;

	for (frame = net->frames; frame < net->frames + NET_FRAMES; frame++) {
		time += least_gap + rig_below(&net->rnd, most_gap - least_gap);
		frame->from = rig_below(&net->rnd, NET_SWITCHES);
		frame->to = (frame->from + 1 + rig_below(&net->rnd, NET_SWITCHES - 1)) %
			    NET_SWITCHES;
		if (floods && !rig_below(&net->rnd, floods))
			frame->to = NET_ALL;
		frame->len = ETH_HLEN + rig_below(&net->rnd, 1200);
		frame->arrives = time;
	}
}

/* Where a frame is, by the model. */
struct whereabouts {
	u32 sw;
	u32 port;
	s64 arrives;
	bool delivered;
};

/* An output's last frame. */
struct model_output {
	s64 arrived;
	s64 left;
};

struct model {
	u32 distance[NET_SWITCHES][NET_SWITCHES];
	struct whereabouts frames[NET_FRAMES];
	struct model_output outputs[NET_SWITCHES][NET_PORTS];
	u32 ecmp_port[NET_SWITCHES][NET_SWITCHES][NET_SWITCHES];
};

static u64 rate_of(const struct lbc_port *port)
{
	u64 rate = port->sw->settings.rate;

	return port->trunk.peer ? min(rate, port->trunk.peer->sw->settings.rate) : rate;
}

/* When a frame leaves. In a fabric, it must have met no other. */
static s64 model_leaves(const struct lbc_port *to, const struct model_output *out,
			const struct whereabouts *at, u32 len)
{
	const struct lbc_settings *s = &to->sw->settings;
	u64 slots = DIV_ROUND_UP(len, (u32)s->cell);

	if (s->mode == LBC_MODE_ETHERNET)
		return max(at->arrives, out->left) +
		       div64_u64((max(len, 60U) + 24) * 8ULL * NSEC_PER_SEC, rate_of(to));
	if (s->mode != LBC_MODE_OQ)
		slots += ((at->port / K + K - to->index / K) % K ?: K) + 1;
	return at->arrives + div64_u64(slots * s->cell * 8 * NSEC_PER_SEC, s->rate);
}

static void check_hop(struct net_rig *net, struct model *m, const struct net_hop *hop)
{
	const struct net_frame *frame = &net->frames[hop->frame];
	const struct lbc_port *to = net->sw[hop->sw]->ports[hop->port];
	struct model_output *out = &m->outputs[hop->sw][hop->port];
	u32 next, *ecmp = &m->ecmp_port[hop->sw][frame->from][frame->to];
	struct whereabouts *at = &m->frames[hop->frame];
	s64 due = model_leaves(to, out, at, frame->len);
	struct kunit *test = net->test;

	RIG_CHECK(test, at->sw == hop->sw && !at->delivered);
	RIG_CHECK(test, at->arrives >= out->arrived);
	KUNIT_ASSERT_LE_MSG(test, abs(hop->left - due), ROUNDING_NS, "frame %u in mode %llu",
			    hop->frame, to->sw->settings.mode);
	*out = (struct model_output) { at->arrives, hop->left };

	if (!to->trunk.peer) {
		RIG_CHECK(test, hop->sw == frame->to);
		at->delivered = true;
		return;
	}
	next = net_number(net, to->trunk.peer->sw);
	RIG_CHECK(test, m->distance[next][frame->to] + 1 == m->distance[hop->sw][frame->to]);
	if (to->sw->settings.balance == LBC_BALANCE_ECMP)
		RIG_CHECK(test, !*ecmp || *ecmp == hop->port);
	*ecmp = hop->port;
	*at = (struct whereabouts) { next, to->trunk.peer->index, hop->left + to->settings.delay };
}

/* Return how many frames had no path. */
static u32 check_unicast(struct net_rig *net, struct model *m)
{
	u32 i, cut_off = 0;

	memset(m, 0, sizeof(*m));
	net_distances(net, m->distance);
	for (i = 0; i < NET_FRAMES; i++)
		m->frames[i] = (struct whereabouts) {
			.sw = net->frames[i].from, .arrives = net->frames[i].arrives,
		};
	for (i = 0; i < atomic_read(&net->n_hops); i++)
		check_hop(net, m, &net->hops[i]);
	for (i = 0; i < NET_FRAMES; i++) {
		bool reachable = m->distance[net->frames[i].from][net->frames[i].to] < NET_FAR;

		RIG_CHECK(net->test, m->frames[i].delivered == reachable);
		cut_off += !reachable;
	}
	return cut_off;
}

/* The first rounds have frames that queue; the others fabrics, and one frame at a time. */
static void unicast_takes_a_shortest_path_on_time(struct kunit *test)
{
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	struct net_rig *net = net_create(test);
	u64 drops = net_drops(net, 0), cut_off = 0;
	u32 round, i;

	KUNIT_ASSERT_NOT_NULL(test, m);
	for (round = 0; round < ROUNDS; round++) {
		bool cells = round >= ROUNDS / 2;

		configure_at_random(net, round, cells);
		/* With no quicker trunk, a switch can run ahead of the others. */
		net_cable_at_random(net, round % 4 * 400, (1 + round % 2 * 50) * 2 * NSEC_PER_USEC);
		for (i = 0; i < round % 2 * 5; i++)
			net_set_carrier(net_random_trunk(net), false);
		if (cells)
			plan_frames(net, 2500 * NSEC_PER_USEC, 2600 * NSEC_PER_USEC, 0);
		else
			plan_frames(net, 1, 10 * NSEC_PER_USEC, 0);
		net_begin(net, NET_FRAMES);
		net_finish(net);
		cut_off += check_unicast(net, m);
	}
	KUNIT_EXPECT_GT(test, cut_off, 0);
	KUNIT_EXPECT_EQ(test, net_drops(net, LBC_A_DROPS_NO_ROUTE), cut_off);
	KUNIT_EXPECT_EQ(test, net_drops(net, 0) - drops, cut_off);
}

/* How often a frame left a switch, toward its host or with @trunks toward others. */
static u32 times_left(const struct net_rig *net, u32 frame, u32 sw, bool trunks)
{
	const struct net_hop *hop;
	u32 times = 0;

	for (hop = net->hops; hop < net->hops + atomic_read(&net->n_hops); hop++)
		times += hop->frame == frame && hop->sw == sw && !!hop->port == trunks;
	return times;
}

static void a_flood_reaches_each_host_once(struct kunit *test)
{
	u32 round, i, sw, distance[NET_SWITCHES][NET_SWITCHES];
	struct net_rig *net = net_create(test);

	configure_at_random(net, 1, true);
	for (round = 0; round < ROUNDS / 2; round++) {
		net_cable_at_random(net, 0, 50 * NSEC_PER_USEC);
		for (i = 0; i < round * 2; i++)
			net_set_carrier(net_random_trunk(net), false);
		net_distances(net, distance);
		plan_frames(net, 1, 500 * NSEC_PER_USEC, 1);
		net_begin(net, NET_FRAMES / 3);
		net_finish(net);

		for (i = 0; i < NET_FRAMES / 3; i++) {
			u32 *far = distance[net->frames[i].from];

			for (sw = 0; sw < NET_SWITCHES; sw++)
				RIG_CHECK(test, times_left(net, i, sw, false) ==
						(far[sw] && far[sw] < NET_FAR));
		}
	}
}

/* The trunks are so long that they change many times while a frame is under way. */
static void no_frame_circles_or_arrives_twice_as_trunks_flap(struct kunit *test)
{
	struct net_rig *net = net_create(test);
	u32 round, i, sw, delivered;
	struct lbc_port *port;
	u64 drops;

	for (round = 0; round < ROUNDS / 2; round++) {
		bool floods = round % 2;

		configure_at_random(net, round, false);
		net_cable_at_random(net, 10 * NSEC_PER_MSEC, 40 * NSEC_PER_MSEC);
		plan_frames(net, 1, 6 * NSEC_PER_MSEC, floods);
		drops = net_drops(net, 0);
		net_begin(net, NET_FRAMES);
		for (i = 0; i < 12; i++) {
			port = net_random_trunk(net);
			net_set_carrier(port, false);
			msleep(20);
			net_set_carrier(port, true);
		}
		net_finish(net);

		for (i = 0, delivered = 0; i < NET_FRAMES; i++) {
			for (sw = 0; sw < NET_SWITCHES; sw++) {
				RIG_CHECK(test, times_left(net, i, sw, false) <= 1);
				RIG_CHECK(test, floods || times_left(net, i, sw, true) <= 1);
				delivered += times_left(net, i, sw, false);
			}
		}
		KUNIT_EXPECT_GT(test, delivered, 0);
		/* One that a cable had as it failed is lost, and any other is dropped. */
		if (!floods)
			KUNIT_EXPECT_EQ(test, delivered + net_drops(net, 0) - drops, NET_FRAMES);
	}
}

static void cable_ring(struct net_rig *net, u32 switches)
{
	u32 i;

	for (i = 0; i < switches; i++)
		net_join(net, net->sw[i]->ports[1], net->sw[(i + 1) % switches]->ports[2], 0);
}

/* Send a frame from switch 0 to @to, and flip a trunk's carrier when it has reached 1. */
static void flip_on_the_way(struct net_rig *net, u32 to, struct lbc_port *trunk)
{
	u32 i;

	lbc_switch_hold(net->sw[1], true);
	net->frames[0] = (struct net_frame) { 0, to, ETH_ZLEN };
	net_begin(net, 1);
	for (i = 0; i < 2000 && !atomic_read(&net->n_hops); i++)
		msleep(20);
	net_set_carrier(trunk, !lbc_port_has_carrier(trunk));
	lbc_switch_hold(net->sw[1], false);
	net_finish(net);
}

static void a_frame_does_not_turn_back(struct kunit *test)
{
	struct net_rig *net = net_create(test);

	cable_ring(net, 5);
	flip_on_the_way(net, 2, net->sw[1]->ports[1]);
	KUNIT_EXPECT_EQ(test, atomic_read(&net->n_hops), 1);
	KUNIT_EXPECT_EQ(test, net_drops(net, LBC_A_DROPS_NO_ROUTE), 1);
}

/* The way back through switch 0 becomes as short as the way on, and would be dealt first. */
static void a_frame_keeps_its_way_when_a_short_cut_returns(struct kunit *test)
{
	struct net_rig *net = net_create(test);
	struct lbc_settings s = net->sw[1]->settings;

	s.balance = LBC_BALANCE_SPRAY;
	net_set(net, 1, &s);
	cable_ring(net, 4);
	net_set_carrier(net->sw[3]->ports[1], false);
	flip_on_the_way(net, 3, net->sw[3]->ports[1]);
	KUNIT_EXPECT_EQ(test, times_left(net, 0, 2, true), 1);
	KUNIT_EXPECT_EQ(test, times_left(net, 0, 3, false), 1);

	/* The next one takes the short cut. */
	net_begin(net, 1);
	net_finish(net);
	KUNIT_EXPECT_EQ(test, atomic_read(&net->n_hops), 2);
	KUNIT_EXPECT_EQ(test, times_left(net, 0, 3, false), 1);
}

/* In a triangle, the trunk from switch 0 to 1 fails. The way round is by port 2. */
static void the_paths_change_after_reroute_delay(struct kunit *test)
{
	struct net_rig *net = net_create(test);
	struct lbc_settings s = net->sw[1]->settings;
	struct lbc_port *port = net->sw[0]->ports[1];
	ktime_t before, after, failed;
	u32 i;

	s.reroute_delay = 60 * NSEC_PER_SEC;
	net_set(net, 1, &s);
	cable_ring(net, 3);

	before = lbc_switch_time(port->sw, ktime_get());
	net_set_carrier(port, false);
	after = lbc_switch_time(port->sw, ktime_get());
	failed = port->trunk.noticed_at - s.reroute_delay;
	KUNIT_EXPECT_TRUE(test, before <= failed && failed <= after);

	/* The round's start is not yet known, so aim the frames at the change afterwards. */
	for (i = 0; i < 2; i++)
		net->frames[i] = (struct net_frame) { 0, 1, ETH_ZLEN, 1000 * NSEC_PER_SEC };
	net_begin(net, 2);
	lbc_lock(port->sw);
	lbc_cable_cb(port->sw->ports[0]->link.cable.frames.head)->arrives =
		failed + s.reroute_delay - 1;
	lbc_cable_cb(port->sw->ports[0]->link.cable.frames.tail)->arrives =
		failed + s.reroute_delay;

	/* Rather than wait for it. */
	for (i = 0; i < 3; i++)
		net->sw[i]->slipped_ns -= s.reroute_delay;
	port->sw->lan->routes.due -= s.reroute_delay;
	lbc_clock_replan(port->sw->lan);
	lbc_links_retime(port->sw);
	lbc_unlock(port->sw);
	lbc_clock_poke(port->sw);
	net_finish(net);

	KUNIT_EXPECT_EQ(test, net_drops(net, LBC_A_DROPS_NO_CARRIER), 1);
	KUNIT_EXPECT_EQ(test, times_left(net, 0, 1, false), 0);
	KUNIT_EXPECT_EQ(test, times_left(net, 1, 2, true), 1);
	KUNIT_EXPECT_EQ(test, times_left(net, 1, 1, false), 1);
}

/* Others join and leave, one of them the switch that brought the LAN. */
static void frames_keep_their_times_as_switches_come_and_go(struct kunit *test)
{
	struct model *m = kunit_kzalloc(test, sizeof(*m), GFP_KERNEL);
	struct net_rig *net = net_create(test);
	u32 i;

	KUNIT_ASSERT_NOT_NULL(test, m);
	for (i = 2; i < 5; i++)
		net_join(net, net->sw[i]->ports[1], net->sw[i + 1]->ports[2], 0);
	net_join(net, net->sw[0]->ports[1], net->sw[1]->ports[1], 80 * NSEC_PER_MSEC);
	plan_frames(net, 1, 20 * NSEC_PER_MSEC, 0);
	for (i = 0; i < NET_FRAMES; i++) {
		net->frames[i].from = i % 2;
		net->frames[i].to = 1 - i % 2;
	}

	net_begin(net, NET_FRAMES);
	for (i = 0; i < 6; i++) {
		net_join(net, net->sw[i % 2]->ports[3], net->sw[2 + i % 4]->ports[3], 0);
		KUNIT_EXPECT_EQ(test, net->sw[0]->lan->count, NET_SWITCHES);
		msleep(30);
		rtnl_lock();
		lbc_trunk_part(net->sw[i % 2]->ports[3]);
		rtnl_unlock();
		KUNIT_EXPECT_EQ(test, net->sw[0]->lan->count, 2);
		msleep(30);
	}
	net_finish(net);
	KUNIT_EXPECT_EQ(test, check_unicast(net, m), 0);
}

static u32 hash_of(struct kunit *test, const u8 *frame, u32 len, u32 senders_hash)
{
	struct sk_buff *skb = alloc_skb(len, GFP_KERNEL);
	u32 hash;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_put_data(skb, frame, len);
	skb_set_hash(skb, senders_hash, PKT_HASH_TYPE_L4);
	lbc_balance_hash(skb);
	hash = skb_get_hash_raw(skb);
	kfree_skb(skb);
	return hash;
}

/* @counts has a character for each byte: + if that is hashed, - if not, else a dot. */
static void check_hash(struct kunit *test, u8 *frame, const char *counts)
{
	u32 i, len = strlen(counts), hash = hash_of(test, frame, len, 1);

	KUNIT_EXPECT_EQ(test, hash_of(test, frame, len, 2), hash);
	for (i = 0; i < len; i++) {
		if (counts[i] == '.')
			continue;
		frame[i] ^= 1;
		KUNIT_EXPECT_EQ_MSG(test, hash_of(test, frame, len, 1) != hash, counts[i] == '+',
				    "byte %u of %u", i, len);
		frame[i] ^= 1;
	}
}

#define MACS		"------------"
#define IPV4		".-----..-+--++++++++"
#define IPV6		".+++--+-++++++++++++++++++++++++++++++++"
#define UDP		"++++------"

static void the_hash_is_of_a_flows_headers(struct kunit *test)
{
	u8 v4[44] = { [12] = 0x08, [14] = 0x45, [23] = IPPROTO_UDP };
	u8 tagged[48] = { [12] = 0x81, [16] = 0x08, [18] = 0x45, [27] = IPPROTO_UDP };
	u8 v6[64] = { [12] = 0x86, 0xdd, 0x60, [20] = IPPROTO_UDP };
	u8 other[16] = { [12] = 0x88, 0xb5 };

	check_hash(test, v4, MACS ".." IPV4 UDP);
	check_hash(test, tagged, MACS "..--.." IPV4 UDP);
	check_hash(test, v6, MACS ".." IPV6 UDP);
	check_hash(test, other, "++++++++++++++--");
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(unicast_takes_a_shortest_path_on_time),
	KUNIT_CASE_SLOW(a_flood_reaches_each_host_once),
	KUNIT_CASE_SLOW(no_frame_circles_or_arrives_twice_as_trunks_flap),
	KUNIT_CASE_SLOW(a_frame_does_not_turn_back),
	KUNIT_CASE_SLOW(a_frame_keeps_its_way_when_a_short_cut_returns),
	KUNIT_CASE_SLOW(the_paths_change_after_reroute_delay),
	KUNIT_CASE_SLOW(frames_keep_their_times_as_switches_come_and_go),
	KUNIT_CASE(the_hash_is_of_a_flows_headers),
	{}
};

static struct kunit_suite suite = {
	.name = "lbc-trunks",
	.exit = net_destroy,
	.test_cases = cases,
};

kunit_test_suite(suite);
