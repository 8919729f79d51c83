// SPDX-License-Identifier: GPL-2.0
/* A frame's way into the core: to which outputs, and with what mark. */

#include <linux/etherdevice.h>

#include "datapath/count.h"
#include "datapath/forward.h"
#include "datapath/frame.h"
#include "datapath/tag.h"

/* The work of forwarding one copy, in the units of a core's effort. */
#define LBC_FORWARD_EFFORT	8

/* Mark the packet if RED says so. As lbc_frame_mark_ce(). */
static noinline int lbc_mark(struct lbc_port *to, struct sk_buff *skb)
{
	u32 class = lbc_class(skb);

	if (!lbc_red_marks(&to->classes[class].red, lbc_backlog(to, class)))
		return 0;
	return lbc_frame_mark_ce(skb);
}

/* Whether the frame must be dropped for want of memory. */
static noinline bool lbc_lacks_memory(struct lbc_port *from, struct lbc_port *to,
				      struct sk_buff *skb, u64 charge)
{
	return !lbc_has_memory(from, to, lbc_class(skb), charge) && !lbc_frames_wait(from->sw) &&
	       !lbc_pfc_overdraws(from->sw, skb);
}

static __always_inline void lbc_admit(struct lbc_port *from, struct lbc_port *to,
				      struct sk_buff *skb, struct lbc_size size)
{
	u32 class = lbc_class(skb);
	int reason, marked = to->classes[class].red.min == LBC_OFF ? 0 : lbc_mark(to, skb);
	struct lbc_switch *sw = from->sw;
	u64 charge = lbc_frame_charge_inside(sw, skb, size.cells);

	if (unlikely(marked < 0))
		reason = LBC_A_DROPS_NO_MEMORY;
	else if (unlikely(!lbc_has_ample_memory(from, charge)) &&
		 lbc_lacks_memory(from, to, skb, charge))
		reason = LBC_A_DROPS_MEMORY_LIMIT;
	else
		reason = sw->core->ops->admit(sw->core, skb, from->index, to->index, size);
	if (unlikely(reason)) {
		lbc_drop(from, to, skb, reason);
		return;
	}

	if (unlikely(marked)) {
		to->counters.ecn_marks++;
		to->classes[class].counters.ecn_marks++;
	}
	from->counters.memory_bytes += charge;
	sw->memory += charge;
	if (unlikely(sw->classes.lossless))
		lbc_pfc_admitted(to, class, charge);
}

static void lbc_admit_clone(struct lbc_port *from, struct lbc_port *to,
			    struct sk_buff *skb, struct lbc_size size)
{
	struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);
	struct lbc_core *core = from->sw->core;

	lbc_count_in(from, skb->len);
	if (from->sw->classes.lossless & BIT(lbc_class(skb)))
		core->class_ops->copy(core, from->index, lbc_class(skb), size.cells);
	if (clone)
		lbc_admit(from, to, clone, size);
	else
		lbc_count_drop(from, to, skb->len, lbc_class(skb), LBC_A_DROPS_NO_MEMORY);
}

static __always_inline bool lbc_must_wait(struct lbc_port *from, struct lbc_port *to,
					  const struct sk_buff *skb, u32 cells)
{
	return unlikely(lbc_frames_wait(from->sw)) &&
	       lbc_wait_for_room(from, to, cells, lbc_frame_charge_inside(from->sw, skb, cells));
}

/* Each copy of a frame takes its turn at the input. */
static __always_inline void lbc_occupy_input(struct lbc_port *port, u32 cells, int *effort)
{
	const struct lbc_core *core = port->sw->core;
	struct lbc_link *link = &port->link;

	link->input_free_at = core->ops->input_free(core, link->input_free_at, cells);
	*effort -= LBC_FORWARD_EFFORT;
}

/* The first port from number @i on that gets a copy of a flood, or NULL. */
static struct lbc_port *lbc_flood_next(const struct lbc_port *from, u32 i,
				       const u8 *group, int *effort)
{
	const struct lbc_switch *sw = from->sw;

	for_each_set_bit_from(i, sw->ports_carrier, sw->settings.ports) {
		struct lbc_port *to = sw->ports[i];

		if (to != from && (to->trunk.peer ? to->trunk.floods :
				   !group || lbc_groups_include(to->groups, group)))
			return to;
		(*effort)--;
	}
	return NULL;
}

/* The tree still has the trunks whose failure is not yet noticed. They lose their copies. */
static void lbc_flood_dead_trunks(struct lbc_port *from, u32 len, u32 class)
{
	struct lbc_port *to;

	lbc_for_each_trunk(to, from->sw) {
		if (to == from || !to->trunk.floods || lbc_port_has_carrier(to))
			continue;
		lbc_count_in(from, len);
		lbc_count_drop(from, to, len, class, LBC_A_DROPS_NO_CARRIER);
	}
}

/* Copy a frame to the other ports, or go on doing so. As lbc_forward(). */
static noinline bool lbc_flood(struct lbc_port *from, struct sk_buff *skb,
			       struct lbc_size size, int *effort)
{
	bool members = from->sw->settings.multicast == LBC_MULTICAST_MEMBERS &&
		       lbc_groups_apply(skb);
	const u8 *group = members ? skb->data : NULL;
	struct lbc_link *link = &from->link;
	struct lbc_port *to, *next;
	u32 len = skb->len, class = lbc_class(skb);

	to = lbc_flood_next(from, link->flood_from, group, effort);
	if (!to) {
		lbc_occupy_input(from, size.cells, effort);
		lbc_drop(from, NULL, skb, LBC_A_DROPS_NO_PORT);
	}

	for (; to; to = next) {
		if (lbc_must_wait(from, to, skb, size.cells))
			return false;
		from->counters.floods += !link->flood_from;
		link->flood_from = to->index + 1;
		lbc_occupy_input(from, size.cells, effort);

		next = lbc_flood_next(from, link->flood_from, group, effort);
		if (next)
			lbc_admit_clone(from, to, skb, size);
		else
			lbc_admit(from, to, skb, size);
	}
	link->flood_from = 0;
	lbc_flood_dead_trunks(from, len, class);
	return true;
}

/* As lbc_fdb_look_up(). */
static __always_inline struct lbc_port *lbc_fdb_route(struct lbc_port *from,
						      const struct ethhdr *eth)
{
	return lbc_fdb_recall(&from->sw->lan->fdb, &from->recent, eth) ?:
	       lbc_fdb_look_up(from, eth);
}

/* Return 0, or the enum lbc_drop for which no output could take the frame. */
static int lbc_frame_fault(const struct lbc_port *from, const struct sk_buff *skb, u32 cells)
{
	if (unlikely(skb->len < ETH_HLEN))
		return LBC_A_DROPS_RUNT;
	if (unlikely(cells > LBC_MAX_CELLS))
		return LBC_A_DROPS_TOO_BIG;
	if (!from->trunk.peer &&
	    unlikely(!is_valid_ether_addr(((const struct ethhdr *)skb->data)->h_source)))
		return LBC_A_DROPS_BAD_SOURCE;
	return 0;
}

/* @to may be NULL. As lbc_forward(). */
static noinline bool lbc_reject(struct lbc_port *from, struct lbc_port *to, struct sk_buff *skb,
				u32 cells, enum lbc_drop reason, int *effort)
{
	lbc_occupy_input(from, cells, effort);
	lbc_drop(from, to, skb, reason);
	return true;
}

/* Take a frame to one output. As lbc_forward(). */
static __always_inline bool lbc_unicast(struct lbc_port *from, struct lbc_port *to,
					struct sk_buff *skb, struct lbc_size size, int *effort)
{
	if (unlikely(to == from))
		return lbc_reject(from, NULL, skb, size.cells, LBC_A_DROPS_SAME_PORT, effort);
	if (unlikely(!lbc_port_has_carrier(to)))
		return lbc_reject(from, to, skb, size.cells, lbc_cut_off_reason(to), effort);
	if (lbc_must_wait(from, to, skb, size.cells))
		return false;
	lbc_occupy_input(from, size.cells, effort);
	lbc_admit(from, to, skb, size);
	return true;
}

/* Tag a frame from a host for its way to @host's port, or with none for a flood. */
static void lbc_tag_new(struct lbc_port *from, const struct lbc_port *host,
			struct sk_buff *skb, int *effort)
{
	u32 tag = LBC_TAG_SET | (lbc_was_sent_plain(from, skb) ? LBC_TAG_PLAIN : 0) |
		  (skb_is_gso(skb) ? 0 : LBC_TAG_SINGLE);

	lbc_set_tag(skb, tag | (host ? LBC_TAG_HOPS :
			       LBC_TAG_FLOOD | lbc_route_tree(from->sw, effort)));
	lbc_set_tag_era(skb, lbc_route_era(from->sw));
	if (host && host->sw != from->sw)
		lbc_balance_hash(skb);
}

/* The switch that a unicast frame's tag names, or NULL. */
static struct lbc_switch *lbc_tagged_switch(const struct lbc_routes *routes, u32 tag)
{
	if (FIELD_GET(LBC_TAG_ROLL, tag) != routes->roll)
		return NULL;
	return routes->switches[FIELD_GET(LBC_TAG_SWITCH, tag)];
}

/* The trunk by which a frame gets nearer to the switch @to, or NULL. */
static struct lbc_port *lbc_next_hop(struct lbc_port *from, struct lbc_switch *to,
				     struct sk_buff *skb, int *effort)
{
	u32 hops = lbc_route_hops(from->sw, to, lbc_tag_era(skb), effort);

	if (hops > FIELD_GET(LBC_TAG_HOPS, lbc_tag(skb)))
		return NULL;
	lbc_set_tag_value(skb, FIELD_PREP(LBC_TAG_ROLL, from->sw->lan->routes.roll) |
			       FIELD_PREP(LBC_TAG_SWITCH, to->place.number) |
			       FIELD_PREP(LBC_TAG_HOPS, hops));
	return lbc_balance(from, to, skb_get_hash_raw(skb));
}

/* As lbc_forward(), for a switch that has trunks. */
static noinline bool lbc_forward_joined(struct lbc_port *from, struct sk_buff *skb,
					struct lbc_size size, int *effort)
{
	const struct ethhdr *eth = (const struct ethhdr *)skb->data;
	struct lbc_switch *sw = from->sw, *far = NULL;
	struct lbc_port *to = NULL;

	if (!from->trunk.peer) {
		to = lbc_fdb_route(from, eth);
		lbc_tag_new(from, to, skb, effort);
	} else if (!(lbc_tag(skb) & LBC_TAG_FLOOD)) {
		far = lbc_tagged_switch(&sw->lan->routes, lbc_tag(skb));
		if (!far || far == sw)
			to = lbc_fdb_find_dest(&sw->lan->fdb, eth);
	}

	if (to)
		far = to->sw;
	if (far && far != sw)
		to = lbc_next_hop(from, far, skb, effort);
	else if (lbc_tag(skb) & LBC_TAG_FLOOD &&
		 (lbc_tag(skb) & LBC_TAG_VALUE) == lbc_route_tree(sw, effort))
		return lbc_flood(from, skb, size, effort);

	if (unlikely(!to || (to == from && from->trunk.peer)))
		return lbc_reject(from, NULL, skb, size.cells, LBC_A_DROPS_NO_ROUTE, effort);
	return lbc_unicast(from, to, skb, size, effort);
}

/**
 * lbc_forward() - take a frame from a port's cable into the core
 * @port: the port
 * @skb: the frame, which has been counted in
 * @size: its size
 * @effort: reduced by the work done
 *
 * Return: true if the frame is consumed, or false if it must wait for room, and
 * be offered again when lbc_wait_turn() says so.
 */
bool lbc_forward(struct lbc_port *port, struct sk_buff *skb, struct lbc_size size,
		 int *effort)
{
	struct lbc_port *to;
	int reason;

	if (unlikely(port->link.flood_from))
		return lbc_flood(port, skb, size, effort);
	reason = lbc_frame_fault(port, skb, size.cells);
	if (unlikely(reason))
		return lbc_reject(port, NULL, skb, size.cells, reason, effort);
	if (unlikely(port->sw->classes.in_use))
		skb_set_queue_mapping(skb, lbc_classify(&port->sw->classes, skb));
	if (!lbc_lan_is_lone(port->sw->lan))
		return lbc_forward_joined(port, skb, size, effort);

	to = lbc_fdb_route(port, (const struct ethhdr *)skb->data);
	if (unlikely(!to))
		return lbc_flood(port, skb, size, effort);
	return lbc_unicast(port, to, skb, size, effort);
}
