// SPDX-License-Identifier: GPL-2.0
/* The choice among the trunks that start a shortest path: the setting "balance". */

#include <linux/hash.h>
#include <linux/jhash.h>
#include <net/flow_dissector.h>

#include "datapath/balance.h"
#include "datapath/state.h"

/* A flowlet's entry has its choice in these low bits, below its last frame's time. */
#define LBC_CHOICE_BITS	16

int lbc_balancer_prepare(struct lbc_balancer *balancer)
{
	if (!balancer->flowlets)
		balancer->flowlets = kvcalloc(BIT(LBC_FLOWLET_BITS), sizeof(u64), GFP_KERNEL);
	return balancer->flowlets ? 0 : -ENOMEM;
}

void lbc_balancer_free(struct lbc_balancer *balancer)
{
	kvfree(balancer->flowlets);
}

/*
 * Give a frame the hash of its headers, in place of its sender's, which is random and
 * changes after a timeout. It has no secret, so that a run can be repeated.
 */
void lbc_balance_hash(struct sk_buff *skb)
{
	const struct ethhdr *eth = (const struct ethhdr *)skb->data;
	struct flow_keys keys = {};
	u32 hash;

	__skb_flow_dissect(&init_net, skb, &flow_keys_dissector, &keys, skb->data, eth->h_proto,
			   ETH_HLEN, skb_headlen(skb), FLOW_DISSECTOR_F_STOP_BEFORE_ENCAP);
	if (keys.control.addr_type == FLOW_DISSECTOR_KEY_IPV4_ADDRS)
		hash = jhash(&keys.addrs.v4addrs, sizeof(keys.addrs.v4addrs), 0);
	else if (keys.control.addr_type == FLOW_DISSECTOR_KEY_IPV6_ADDRS)
		hash = jhash(&keys.addrs.v6addrs, sizeof(keys.addrs.v6addrs), 0);
	else
		hash = jhash(eth, sizeof(*eth), 0);
	hash = jhash_3words((__force u32)keys.ports.ports, keys.basic.ip_proto,
			    keys.tags.flow_label, hash);
	skb_set_hash(skb, hash ?: 1, keys.ports.ports ? PKT_HASH_TYPE_L4 : PKT_HASH_TYPE_L3);
}

static bool lbc_leads_to(const struct lbc_port *port, u32 number)
{
	return test_bit(number, port->trunk.leads_to);
}

/* After @port, or with NULL the first, of the trunks that lead to a switch. There is one. */
static struct lbc_port *lbc_next_way(const struct lbc_switch *sw, struct lbc_port *port, u32 number)
{
	if (!port)
		return sw->ports[sw->place.ways[number].first];
	do
		port = list_next_entry(port, trunk.node);
	while (!lbc_leads_to(port, number));
	return port;
}

/*
 * A flow takes the trunk that it likes best. No two trunks have the same key, so no two
 * tiers choose alike, and a trunk that fails moves no flows but its own.
 */
static struct lbc_port *lbc_favourite(struct lbc_switch *sw, u32 number, u64 flow)
{
	struct lbc_port *port = NULL, *best = NULL;
	u64 state, liking, most = 0;
	u32 i;

	if (sw->place.ways[number].trunks == 1)
		return lbc_next_way(sw, NULL, number);
	for (i = 0; i < sw->place.ways[number].trunks; i++) {
		port = lbc_next_way(sw, port, number);
		state = flow ^ port->trunk.key;
		liking = lbc_random(&state);
		if (liking >= most) {
			most = liking;
			best = port;
		}
	}
	return best;
}

/* As in hardware, the flows that share an entry are silent, and move, only together. */
static u64 lbc_flowlet(struct lbc_switch *sw, u32 hash)
{
	u64 *entry = &sw->balancer.flowlets[hash_32(hash, LBC_FLOWLET_BITS)];
	u64 now = (u64)sw->core->now << LBC_CHOICE_BITS;
	u16 choice = *entry;

	if ((now - (*entry - choice)) >> LBC_CHOICE_BITS > sw->settings.flowlet_gap)
		choice = lbc_random(&sw->balancer.random);
	*entry = now | choice;
	return (u64)choice << 32 | hash;
}

/* Frames that are held up at the far end queue for a trunk too. */
static u64 lbc_queue_of(const struct lbc_port *port)
{
	const struct lbc_switch *sw = port->sw;
	const struct lbc_port *peer = port->trunk.peer;
	u64 cells;

	if (sw->settings.balance != LBC_BALANCE_ADAPTIVE)
		return 0;
	cells = sw->core->ops->backlog(sw->core, port->index);
	if (unlikely(peer->wait.output))
		cells += div_u64(peer->link.cable.wire_bytes, sw->settings.cell);
	return cells;
}

/* The trunks take turns. Under "adaptive", one with a shorter queue goes first. */
static struct lbc_port *lbc_deal(struct lbc_switch *sw, u32 number)
{
	struct lbc_way *way = &sw->place.ways[number];
	struct lbc_port *port = NULL, *best = NULL;
	u64 queue, shortest = U64_MAX;
	u32 i, chosen = 0;

	for (i = 0; i < way->trunks; i++) {
		port = lbc_next_way(sw, port, number);
		queue = lbc_queue_of(port);
		if (queue < shortest ||
		    (queue == shortest && chosen < way->turn && i >= way->turn)) {
			shortest = queue;
			chosen = i;
			best = port;
		}
	}
	way->turn = (way->turn + 1) % way->trunks;
	return best;
}

/* The trunk for a frame that came in by @from. lbc_route_hops() has found a path to @to. */
struct lbc_port *lbc_balance(struct lbc_port *from, const struct lbc_switch *to, u32 hash)
{
	struct lbc_port *awaited = from->wait.output;
	struct lbc_switch *sw = from->sw;
	u32 number = to->place.number;

	/* A frame that has waited for room has made its choice. */
	if (unlikely(awaited) && awaited->trunk.peer && lbc_leads_to(awaited, number))
		return awaited;

	switch (sw->settings.balance) {
	case LBC_BALANCE_ECMP:
		return lbc_favourite(sw, number, hash);
	case LBC_BALANCE_FLOWLET:
		return lbc_favourite(sw, number, lbc_flowlet(sw, hash));
	default:
		return lbc_deal(sw, number);
	}
}
