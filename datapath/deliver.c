// SPDX-License-Identifier: GPL-2.0
/* A frame's way out of the core, and along its output's cable. */

#include "datapath/count.h"
#include "datapath/deliver.h"
#include "datapath/frame.h"
#include "datapath/tag.h"
#include "datapath/trunk.h"

/* Make the frame fit for @to's netdev to receive, or say why it cannot be. */
static __always_inline int lbc_prepare_receive(const struct lbc_port *to,
					       struct sk_buff *skb)
{
	struct net_device *dev = to->dev;

	if (unlikely(!lbc_frame_fits(skb, READ_ONCE(dev->mtu)))) {
		DEV_STATS_INC(dev, rx_length_errors);
		DEV_STATS_INC(dev, rx_errors);
		return LBC_A_DROPS_TOO_BIG;
	}

	/* GRO takes frames apart, and may be turned on before this one gets there. */
	if (skb_unclone(skb, GFP_ATOMIC | __GFP_NOWARN)) {
		DEV_STATS_INC(dev, rx_dropped);
		return LBC_A_DROPS_NO_MEMORY;
	}

	skb->dev = dev;
	return 0;
}

/* The frame has reached a port that has carrier. */
static __always_inline void lbc_deliver(struct lbc_port *from, struct lbc_port *to,
					struct sk_buff *skb, u64 latency_ns)
{
	int reason = lbc_prepare_receive(to, skb);
	u32 tag = lbc_tag(skb);

	if (unlikely(reason)) {
		lbc_drop(from, to, skb, reason);
		return;
	}
	lbc_count_out(from, to, skb, latency_ns);
	lbc_set_tag(skb, 0);
	lbc_set_tag_era(skb, 0);
	lbc_receivers_add(&to->sw->lan->receivers, to->index, skb,
			  tag ? tag & LBC_TAG_PLAIN : lbc_was_sent_plain(from, skb));
}

/* An outbound cable is on the agenda while it has frames. */
static void lbc_outbound_expect(struct lbc_port *port)
{
	struct sk_buff *skb = port->outbound.frames.head;

	if (skb)
		lbc_agenda_add(&port->sw->lan->outbound, &port->outbound.event,
			       lbc_real_time(port->sw, lbc_cable_cb(skb)->arrives));
}

/* Deliver up to @budget frames that have reached hosts by the real @time. Return how many. */
int lbc_collect_cables(struct lbc_lan *lan, ktime_t time, int budget)
{
	struct lbc_agenda *agenda = &lan->outbound;
	int frames;

	for (frames = 0; frames < budget && lbc_agenda_next(agenda) <= time; frames++) {
		struct lbc_port *to = container_of(lbc_agenda_first(agenda),
						   struct lbc_port, outbound.event);
		struct sk_buff *skb = lbc_cable_pop(to, &to->outbound);

		lbc_agenda_remove(agenda, &to->outbound.event);
		lbc_outbound_expect(to);
		lbc_deliver(lbc_cable_cb(skb)->from, to, skb,
			    lbc_cable_cb(skb)->latency_ns);
	}
	return frames;
}

/*
 * Put a frame on its output's cable. Frames that had come off the cables by the time
 * that it left must not take its room: return how many were delivered for that.
 */
static noinline int lbc_outbound_send(struct lbc_port *from, struct lbc_port *to,
				      struct sk_buff *skb, const struct lbc_passage *passage,
				      int budget)
{
	struct lbc_switch *sw = to->sw;
	int frames = 0;

	/* If frames wait, a full cable keeps frames out of the core instead. */
	if (!lbc_cable_has_room(to, &to->outbound) && !lbc_frames_wait(sw)) {
		ktime_t left = min(passage->left, sw->core->now);

		frames = lbc_collect_cables(sw->lan, lbc_real_time(sw, left), budget);
		if (!lbc_cable_has_room(to, &to->outbound) && !lbc_pfc_overdraws(sw, skb)) {
			lbc_drop(from, to, skb, LBC_A_DROPS_CABLE_FULL);
			return frames;
		}
	}
	*lbc_cable_cb(skb) = (struct lbc_cable_cb) {
		.arrives = passage->left + lbc_cable_delay(&to->traits, &to->outbound),
		.from = from,
		.latency_ns = passage->latency_ns,
	};
	lbc_cable_push(to, &to->outbound, skb);
	if (to->outbound.frames.head == skb)
		lbc_outbound_expect(to);
	return frames;
}

/* Take the next frame that has left the core. Return how many were delivered or dropped. */
static __always_inline int lbc_collect_one(struct lbc_switch *sw, ktime_t goal, int budget)
{
	struct lbc_passage passage;
	struct sk_buff *skb = sw->core->ops->collect(sw->core, &passage);
	struct lbc_port *from = sw->ports[passage.src], *to = sw->ports[passage.dst];
	u64 charge = lbc_frame_charge_inside(sw, skb, passage.cells);
	int frames = 1;

	sw->memory -= charge;
	from->counters.memory_bytes -= charge;
	if (unlikely(passage.lossless))
		sw->pfc.memory -= charge;

	if (unlikely(to->watcher) && lbc_port_has_carrier(to))
		lbc_cable_show(to, skb, false, passage.left);

	if (unlikely(!lbc_port_has_carrier(to)))
		lbc_drop(from, to, skb, lbc_cut_off_reason(to));
	else if (lbc_cable_loses(&to->traits, &to->outbound))
		lbc_drop(from, to, skb, LBC_A_DROPS_LOSS);
	else if (to->trunk.peer)
		frames = lbc_trunk_send(from, to, skb, &passage);
	else if (to->traits.delay_ns || passage.left > goal || to->outbound.frames.head)
		frames = lbc_outbound_send(from, to, skb, &passage, budget);
	else
		lbc_deliver(from, to, skb, passage.latency_ns);
	return frames;
}

/**
 * lbc_collect() - move frames out of the core, and off the cables that they have crossed
 * @sw: the switch
 * @goal: the time that the clock is on its way to. No frame is received before it is due.
 * @budget: stop once this many have been delivered or dropped
 *
 * Return: how many were. If that is under @budget, no frame holds memory that it had
 * given up by the core's present.
 */
int lbc_collect(struct lbc_switch *sw, ktime_t goal, int budget)
{
	ktime_t now = lbc_real_time(sw, sw->core->now);
	int frames = 0;

	if (unlikely(sw->core->signals))
		lbc_pfc_signal(sw);
	while (sw->core->done && frames < budget)
		frames += lbc_collect_one(sw, goal, budget);
	if (lbc_agenda_next(&sw->lan->outbound) <= now)
		frames += lbc_collect_cables(sw->lan, now, budget - frames);
	return frames;
}

/*
 * Drop the frames on the cable to a port that has lost carrier. Those still
 * in the core are dropped as they come out.
 */
void lbc_deliver_purge(struct lbc_port *port)
{
	struct sk_buff *skb;

	if (port->outbound.frames.head)
		lbc_agenda_remove(&port->sw->lan->outbound, &port->outbound.event);
	while ((skb = lbc_cable_pop(port, &port->outbound)))
		lbc_drop(lbc_cable_cb(skb)->from, port, skb, lbc_cut_off_reason(port));
}

/* The switch is about to move to @lan. Both LANs are locked. */
void lbc_deliver_change_lan(struct lbc_switch *sw, struct lbc_lan *lan)
{
	struct lbc_cable *cable;
	u32 i;

	for (i = 0; i < sw->ports_made; i++) {
		cable = &sw->ports[i]->outbound;
		if (!cable->frames.head)
			continue;
		lbc_agenda_remove(&sw->lan->outbound, &cable->event);
		lbc_agenda_add(&lan->outbound, &cable->event, cable->event.due);
	}
}
