// SPDX-License-Identifier: GPL-2.0

#include <linux/delay.h>
#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>

#include "datapath/count.h"
#include "datapath/turn.h"
#include "device/change.h"
#include "device/registry.h"
#include "device/stats.h"
#include "device/trunks.h"
#include "netlink/link_ops.h"
#include "network.h"

/* Too small for IPv6, which would send frames of its own. */
#define NET_MTU	1279

static void net_see(struct lbc_watcher *watcher, const struct lbc_sighting *seen)
{
	struct net_watcher *w = container_of(watcher, struct net_watcher, watcher);
	struct net_rig *net = w->net;
	u32 i = atomic_fetch_inc(&net->n_hops);

	if (i < NET_HOPS)
		net->hops[i] = (struct net_hop) {
			seen->skb->mark, w->sw, w->port,
			lbc_switch_time(net->sw[w->sw], seen->time) - net->start[w->sw],
		};
}

static int net_add_switch(struct net_rig *net, u32 i)
{
	struct lbc_settings s;
	char name[IFNAMSIZ];
	u32 port;
	int err;

	lbc_settings_init(&s);
	s.ports = NET_PORTS;
	s.mode = LBC_MODE_ETHERNET;
	snprintf(name, sizeof(name), "kunit%u", i);
	err = lbc_switch_add(&init_net, name, &s, NULL);
	if (err)
		return err;

	net->sw[i] = list_last_entry(&lbc_switches, struct lbc_switch, list);
	for (port = 0; port < NET_PORTS && !err; port++) {
		net->watchers[i][port] = (struct net_watcher) { { net_see }, net, i, port };
		err = lbc_watch(net->sw[i]->dev, port, &net->watchers[i][port].watcher);
	}
	return err ?: dev_set_mtu(net->sw[i]->ports[0]->dev, NET_MTU) ?:
	       dev_open(net->sw[i]->ports[0]->dev, NULL);
}

/* Each switch knows its own host, and has slipped by a time of its own. */
struct net_rig *net_create(struct kunit *test)
{
	struct net_rig *net = kunit_kzalloc(test, sizeof(*net), GFP_KERNEL);
	int err = 0;
	u32 i;

	KUNIT_ASSERT_NOT_NULL(test, net);
	test->priv = net;
	net->test = test;
	prandom_seed_state(&net->rnd, 1);
	rtnl_lock();
	for (i = 0; i < NET_SWITCHES && !err; i++)
		err = net_add_switch(net, i);
	rtnl_unlock();
	KUNIT_ASSERT_EQ(test, err, 0);

	for (i = 0; i < NET_SWITCHES; i++) {
		lbc_lock(net->sw[i]);
		net->sw[i]->slipped_ns -= i * 1234567891LL;
		lbc_unlock(net->sw[i]);
		net->frames[i] = (struct net_frame) { i, NET_ALL, ETH_ZLEN };
	}
	net_begin(net, NET_SWITCHES);
	net_finish(net);
	return net;
}

void net_destroy(struct kunit *test)
{
	struct net_rig *net = test->priv;
	LIST_HEAD(dead);
	u32 i;

	rtnl_lock();
	for (i = 0; net && i < NET_SWITCHES && net->sw[i]; i++)
		lbc_switch_delete(net->sw[i]->dev, &dead);
	unregister_netdevice_many(&dead);
	rtnl_unlock();
}

void net_set(struct net_rig *net, u32 sw, const struct lbc_settings *s)
{
	int err;

	mutex_lock(&net->sw[sw]->change_lock);
	err = lbc_switch_change(net->sw[sw], s, NULL);
	mutex_unlock(&net->sw[sw]->change_lock);
	KUNIT_ASSERT_EQ(net->test, err, 0);
}

void net_join(struct net_rig *net, struct lbc_port *port, struct lbc_port *peer, u32 delay)
{
	struct lbc_port_settings s;
	int err;

	lbc_port_settings_init(&s);
	s.delay = delay;
	rtnl_lock();
	err = lbc_trunk_join(port, peer, &s, NULL);
	rtnl_unlock();
	KUNIT_ASSERT_EQ(net->test, err, 0);
}

static struct lbc_port *net_port(const struct net_rig *net, u32 i)
{
	return net->sw[i / NET_PORTS]->ports[i % NET_PORTS];
}

void net_part_all(struct net_rig *net)
{
	u32 i;

	rtnl_lock();
	for (i = 0; i < NET_SWITCHES * NET_PORTS; i++)
		if (net_port(net, i)->trunk.peer)
			lbc_trunk_part(net_port(net, i));
	rtnl_unlock();
}

static struct lbc_port *net_random_port(struct net_rig *net, u32 sw)
{
	return net->sw[sw]->ports[1 + rig_below(&net->rnd, NET_PORTS - 1)];
}

static bool net_try_join(struct net_rig *net, u32 a, u32 b, u32 least_delay, u32 most_delay)
{
	struct lbc_port *port = net_random_port(net, a), *peer = net_random_port(net, b);

	if (a == b || port->trunk.peer || peer->trunk.peer)
		return false;
	/* One trunk in four has the least. */
	if (rig_below(&net->rnd, 4))
		least_delay += rig_below(&net->rnd, most_delay - least_delay);
	net_join(net, port, peer, least_delay);
	return true;
}

/* A random tree, and then whatever trunks fit: loops, and pairs side by side. */
void net_cable_at_random(struct net_rig *net, u32 least_delay, u32 most_delay)
{
	u32 i;

	net_part_all(net);
	for (i = 1; i < NET_SWITCHES;)
		i += net_try_join(net, i, rig_below(&net->rnd, i), least_delay, most_delay);
	for (i = 0; i < 40; i++)
		net_try_join(net, i % NET_SWITCHES, rig_below(&net->rnd, NET_SWITCHES),
			     least_delay, most_delay);
}

void net_set_carrier(struct lbc_port *port, bool on)
{
	struct lbc_port_settings s = port->settings;

	s.carrier = on ? LBC_CARRIER_ON : LBC_CARRIER_OFF;
	rtnl_lock();
	lbc_trunk_change(port, &s);
	rtnl_unlock();
}

struct lbc_port *net_random_trunk(struct net_rig *net)
{
	struct lbc_port *port;

	do
		port = net_random_port(net, rig_below(&net->rnd, NET_SWITCHES));
	while (!port->trunk.peer);
	return port;
}

u32 net_number(const struct net_rig *net, const struct lbc_switch *sw)
{
	u32 i = 0;

	while (net->sw[i] != sw)
		i++;
	return i;
}

/* By Floyd and Warshall, over the trunks that have carrier. */
void net_distances(const struct net_rig *net, u32 distance[NET_SWITCHES][NET_SWITCHES])
{
	const struct lbc_port *port;
	u32 a, b, via, i;

	for (a = 0; a < NET_SWITCHES; a++)
		for (b = 0; b < NET_SWITCHES; b++)
			distance[a][b] = a == b ? 0 : NET_FAR;
	for (i = 0; i < NET_SWITCHES * NET_PORTS; i++) {
		port = net_port(net, i);
		if (port->trunk.peer && port->settings.carrier == LBC_CARRIER_ON)
			distance[i / NET_PORTS][net_number(net, port->trunk.peer->sw)] = 1;
	}
	for (via = 0; via < NET_SWITCHES; via++)
		for (a = 0; a < NET_SWITCHES; a++)
			for (b = 0; b < NET_SWITCHES; b++)
				distance[a][b] = min(distance[a][b],
						     distance[a][via] + distance[via][b]);
}

static void net_send(struct net_rig *net, u32 id)
{
	const struct net_frame *frame = &net->frames[id];
	struct lbc_port *port = net->sw[frame->from]->ports[0];
	struct sk_buff *skb = alloc_skb(frame->len, GFP_KERNEL);
	struct ethhdr *eth;

	KUNIT_ASSERT_NOT_NULL(net->test, skb);
	eth = skb_put_zero(skb, frame->len);
	eth_broadcast_addr(eth->h_dest);
	if (frame->to != NET_ALL)
		ether_addr_copy(eth->h_dest, net->sw[frame->to]->ports[0]->address);
	ether_addr_copy(eth->h_source, port->address);
	eth->h_proto = htons(ETH_P_802_EX1);
	skb->mark = id;

	lbc_lock(port->sw);
	lbc_count_in(port, skb->len);
	lbc_link_receive(port, skb, net->start[frame->from] + frame->arrives, 0);
	lbc_plan_turn(port->sw);
	lbc_unlock(port->sw);
}

/* In each of the LANs, stop the clock or let it go on. */
static void net_stop(struct net_rig *net, bool stopped)
{
	u32 i;

	for (i = 0; i < NET_SWITCHES; i++) {
		lbc_lock(net->sw[i]);
		net->sw[i]->lan->stopped = stopped;
		lbc_unlock(net->sw[i]);
	}
	for (i = 0; i < NET_SWITCHES; i++)
		lbc_clock_poke(net->sw[i]);
}

static void net_count(struct net_rig *net, struct lbc_counters *sum)
{
	struct lbc_counters *c = &net->counters;
	u32 i;

	*sum = (struct lbc_counters) {};
	for (i = 0; i < NET_SWITCHES; i++) {
		lbc_stats_get(net->sw[i], NULL, c);
		KUNIT_ASSERT_EQ(net->test, c->frames_in,
				c->frames_out + c->frames_queued + lbc_drops_total(c->drops));
		lbc_counters_add(sum, c);
	}
}

/* Start a round: put the first @frames, which are in order of time, on the hosts' cables. */
void net_begin(struct net_rig *net, u32 frames)
{
	ktime_t now;
	u32 i;

	net_stop(net, true);
	atomic_set(&net->n_hops, 0);
	now = ktime_get();
	for (i = 0; i < NET_SWITCHES; i++)
		net->start[i] = lbc_switch_time(net->sw[i], now);
	for (i = 0; i < frames; i++)
		net_send(net, i);
	net_stop(net, false);
}

/* Wait until the switches are empty: twice running, with no frame moved in between. */
void net_finish(struct net_rig *net)
{
	struct lbc_counters *sum = kunit_kzalloc(net->test, sizeof(*sum), GFP_KERNEL);
	u64 frames_in = 0;
	int tries;

	KUNIT_ASSERT_NOT_NULL(net->test, sum);
	for (tries = 0; tries < 2000; tries++) {
		net_count(net, sum);
		if (!sum->frames_queued && sum->frames_in == frames_in)
			break;
		frames_in = sum->frames_queued ? 0 : sum->frames_in;
		msleep(20);
	}
	KUNIT_ASSERT_EQ(net->test, sum->frames_queued + sum->memory_bytes + sum->cable_bytes, 0);
	KUNIT_ASSERT_LE(net->test, atomic_read(&net->n_hops), NET_HOPS);
}

/* In all the switches, for @reason, or with 0 for any. */
u64 net_drops(struct net_rig *net, enum lbc_drop reason)
{
	u64 drops = 0;
	u32 i;

	for (i = 0; i < NET_SWITCHES; i++) {
		lbc_stats_get(net->sw[i], NULL, &net->counters);
		drops += reason ? net->counters.drops[reason] :
				  lbc_drops_total(net->counters.drops);
	}
	return drops;
}
