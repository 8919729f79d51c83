// SPDX-License-Identifier: GPL-2.0
/*
 * The NIC of a host whose switch has classes in use: a transmit queue and a ring for each
 * class, and a choice among them like that of the switch's outputs.
 *
 * It chooses when a frame can start, and among the frames that had been sent by then,
 * however late the clock is. Until that time it has no frame on its wire, and sender.c
 * asks again. A frame that has started is finished, even if its class is paused.
 */

#include <linux/slab.h>

#include "datapath/count.h"
#include "datapath/frame.h"
#include "datapath/nic.h"

/* This must come before a netdev has several queues. The rings stay as long as the port. */
int lbc_nic_add_rings(struct lbc_port *port)
{
	struct lbc_ring *rings;

	if (port->nic.rings)
		return 0;
	rings = kvcalloc(LBC_MAX_CLASSES - 1, sizeof(*rings), GFP_KERNEL);
	if (!rings)
		return -ENOMEM;
	/* Pairs with lbc_nic_ring(). */
	smp_store_release(&port->nic.rings, rings);
	return 0;
}

/* NULL if the port never had that class. */
struct lbc_ring *lbc_nic_ring(struct lbc_port *port, u32 class)
{
	/* Pairs with lbc_nic_add_rings(). */
	struct lbc_ring *rings = smp_load_acquire(&port->nic.rings);

	if (!class)
		return &port->link.ring;
	return rings && class < LBC_MAX_CLASSES ? &rings[class - 1] : NULL;
}

/* Follow the switch's settings, and the port's @rate. */
void lbc_nic_configure(struct lbc_port *port, u64 rate)
{
	const struct lbc_switch *sw = port->sw;
	struct lbc_nic *nic = &port->nic;
	u32 class;

	nic->classes = nic->rings ? BIT(sw->settings.classes) - 1 : 1;
	if (!sw->classes.in_use || !(nic->classes & BIT(nic->class)))
		nic->has_chosen = false;
	if (!sw->classes.in_use)
		return;
	lbc_for_each_class(class, nic->classes) {
		lbc_ring_configure(lbc_nic_ring(port, class), rate, sw->settings.tick_us, 0);
		lbc_scheduler_set_weight(&nic->scheduler, class,
					 sw->classes.settings[class].weight);
	}
}

/* The classes whose rings have frames. */
static u32 lbc_nic_filled(const struct lbc_port *port)
{
	u32 class, filled = !!lbc_ring_peek(&port->link.ring);

	for (class = 1; port->nic.classes >> class; class++)
		if (lbc_ring_peek(&port->nic.rings[class - 1]))
			filled |= BIT(class);
	return filled;
}

/* Whether a class that lbc_nic_plan() did not find stopped has a frame. */
bool lbc_nic_may_send(const struct lbc_port *port)
{
	return lbc_nic_filled(port) & ~port->nic.stopped;
}

/*
 * When a class could start on its first frame, or KTIME_MAX if it has none. As in sender.c, a
 * frame that the clock's lateness has kept in its qdisc counts as having been there.
 */
static ktime_t lbc_nic_ready_at(struct lbc_port *port, u32 class)
{
	struct sk_buff *skb = lbc_ring_peek(lbc_nic_ring(port, class));
	const struct lbc_wire *wire = &port->link.wire;
	struct lbc_nic *nic = &port->nic;
	u32 turns = port->sw->lan->senders.turn - nic->woken_in[class];
	ktime_t sent;

	if (skb ? nic->dry & BIT(class) && turns > 1 : turns)
		nic->backlogged &= ~BIT(class);
	nic->dry &= ~BIT(class);
	if (!skb) {
		nic->dry |= nic->backlogged & BIT(class);
		return KTIME_MAX;
	}

	sent = lbc_switch_time(port->sw, lbc_ring_cb(skb)->stamp);
	if (nic->backlogged & BIT(class) && sent > wire->free_at)
		sent -= LBC_RING_SIZE * lbc_bytes_to_ns(lbc_ring_cb(skb)->weight, wire->rate);
	return max3(sent, wire->free_at, nic->not_before);
}

/*
 * The rings that must not send. A pause holds a frame in whichever ring it is, so a host that
 * chooses queues for itself cannot get past one, nor can frames that waited as a dscp changed.
 */
static u32 lbc_nic_stopped(struct lbc_port *port, u32 filled)
{
	u32 class, paused = lbc_pfc_stopped(port), stopped = paused;

	lbc_for_each_class(class, paused ? filled & ~paused : 0) {
		const struct sk_buff *skb = lbc_ring_peek(lbc_nic_ring(port, class));

		if (paused & BIT(lbc_classify(&port->sw->classes, skb)))
			stopped |= BIT(class);
	}
	return stopped;
}

/* Start on a frame if one is due. If none is, return when to try again, or KTIME_MAX. */
static ktime_t lbc_nic_choose(struct lbc_port *port)
{
	u32 class, ready = 0, filled = lbc_nic_filled(port);
	u32 stopped = lbc_nic_stopped(port, filled);
	struct lbc_senders *senders = &port->sw->lan->senders;
	ktime_t first = KTIME_MAX, now = port->sw->core->now;
	struct lbc_nic *nic = &port->nic;
	struct sk_buff *skb;

	if (nic->stopped & ~stopped)
		nic->not_before = now;
	nic->stopped = stopped;

	lbc_for_each_class(class, (filled | nic->backlogged) & nic->classes & ~stopped) {
		ktime_t at = lbc_nic_ready_at(port, class);

		if (at <= first)
			ready = (at < first ? 0 : ready) | BIT(class);
		first = min(first, at);
	}

	/* A ring is about to be refilled. The clock waits here, so that no class loses its turn. */
	if (nic->dry & nic->backlogged & nic->classes & ~stopped) {
		now = max(now, port->link.wire.free_at);
		senders->horizon = min(senders->horizon, lbc_real_time(port->sw, now));
		return first == KTIME_MAX ? first : now + 1;
	}
	if (first > now)
		return first;

	nic->class = lbc_scheduler_pick(&nic->scheduler, ready);
	skb = lbc_ring_peek(lbc_nic_ring(port, nic->class));
	lbc_scheduler_charge(&nic->scheduler, nic->class, lbc_ring_cb(skb)->weight);
	nic->started = first;
	nic->has_chosen = true;
	return first;
}

/*
 * Return when the frame that it has chosen ends, and tell the link of that frame. If it
 * has not, return when it may, or KTIME_MAX.
 */
ktime_t lbc_nic_plan(struct lbc_port *port)
{
	struct lbc_link *link = &port->link;
	struct lbc_nic *nic = &port->nic;
	ktime_t start = nic->has_chosen ? nic->started : lbc_nic_choose(port);

	if (!nic->has_chosen)
		return start;
	link->size = lbc_frame_size(port->sw, lbc_ring_peek(lbc_nic_ring(port, nic->class)));
	link->wire_after = link->wire;
	lbc_wire_send(&link->wire_after, start, link->size.bytes);
	return link->wire_after.free_at;
}

static void lbc_nic_wake_sender(struct lbc_port *port, u32 class)
{
	struct lbc_senders *senders = &port->sw->lan->senders;
	struct lbc_ring *ring = lbc_nic_ring(port, class);
	struct lbc_nic *nic = &port->nic;

	/* A port that is going down has stopped its queues for good. */
	if (!test_bit(port->index, port->sw->ports_up) ||
	    class >= READ_ONCE(port->dev->real_num_tx_queues) ||
	    !lbc_ring_wake(ring, netdev_get_tx_queue(port->dev, class)))
		return;
	nic->woken_in[class] = senders->turn;
	nic->backlogged &= ~BIT(class);
	if (lbc_qdisc_count_queue(port, class) && lbc_ring_is_short(ring)) {
		nic->backlogged |= BIT(class);
		senders->last_woken = port;
	}
}

/* The frame that it has chosen has ended. */
struct sk_buff *lbc_nic_take(struct lbc_port *port)
{
	struct sk_buff *skb = lbc_ring_take(lbc_nic_ring(port, port->nic.class));

	port->nic.has_chosen = false;
	lbc_nic_wake_sender(port, port->nic.class);
	return skb;
}

/* Drop the frames of the classes from number @from on. If it serves those, retime the links. */
void lbc_nic_purge(struct lbc_port *port, u32 from, enum lbc_drop reason)
{
	struct lbc_nic *nic = &port->nic;
	struct lbc_ring *ring;
	struct sk_buff *skb;
	u32 class;

	if (nic->class >= from)
		nic->has_chosen = false;
	for (class = from; (ring = lbc_nic_ring(port, class)); class++) {
		while ((skb = lbc_ring_take(ring)))
			lbc_refuse(port, skb, reason);
		lbc_nic_wake_sender(port, class);
		nic->backlogged &= ~BIT(class);
	}
}
