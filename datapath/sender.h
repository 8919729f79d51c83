/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_SENDER_H
#define _LBC_DATAPATH_SENDER_H

#include "datapath/frame.h"

void lbc_link_announce(struct lbc_port *port);

/* The rest need lan->lock. */
void lbc_link_schedule(struct lbc_switch *sw, struct lbc_link *link);
void lbc_link_schedule_classes(struct lbc_link *link);
void lbc_link_run_dry(struct lbc_switch *sw, struct lbc_link *link);
void lbc_link_resume(struct lbc_switch *sw, struct lbc_link *link);
void lbc_link_reconsider(struct lbc_port *port);
void lbc_senders_see_qdiscs(struct lbc_senders *senders);
void lbc_senders_gather(struct lbc_lan *lan);
ktime_t lbc_senders_alarm(struct lbc_senders *senders);

static __always_inline void lbc_link_clear_alarm(struct lbc_switch *sw, struct lbc_link *link)
{
	if (unlikely(link->has_alarm))
		lbc_agenda_remove(&sw->lan->senders.alarms, &link->alarm);
	link->has_alarm = false;
}

/*
 * When a link may start on @skb. A frame that has waited in the qdisc gains at most
 * a full ring's time, so a sender that the CPU holds back does not slip the clock.
 */
static __always_inline ktime_t lbc_link_start_time(const struct lbc_switch *sw,
						   const struct lbc_link *link,
						   struct sk_buff *skb)
{
	ktime_t sent = lbc_switch_time(sw, lbc_ring_cb(skb)->stamp);

	if (unlikely(link->backlogged) && sent > link->wire.free_at)
		sent -= LBC_RING_SIZE * lbc_bytes_to_ns(link->size.bytes, link->wire.rate);
	return max(sent, link->wire.free_at);
}

static __always_inline void lbc_link_set_event(struct lbc_switch *sw, struct lbc_link *link,
					       ktime_t due)
{
	lbc_agenda_add(&sw->links.starts, &link->event, due);
	if (unlikely(!sw->lan->clock.tick_ns) && !link->has_alarm) {
		lbc_agenda_add(&sw->lan->senders.alarms, &link->alarm, lbc_real_time(sw, due));
		link->has_alarm = true;
	}
}

/* Put a link on the agenda by its next frame, or leave it idle if it has none. */
static __always_inline void __lbc_link_schedule(struct lbc_switch *sw, struct lbc_link *link)
{
	struct sk_buff *skb;
	ktime_t due;

	if (unlikely(link->classed)) {
		lbc_link_schedule_classes(link);
		return;
	}

	while (!(skb = lbc_ring_peek(&link->ring))) {
		clear_bit_unlock(0, &link->scheduled);
		/* Pairs with lbc_link_announce(). */
		smp_mb__after_atomic();
		if (!lbc_ring_peek(&link->ring) || test_and_set_bit(0, &link->scheduled)) {
			lbc_link_run_dry(sw, link);
			return;
		}
	}

	link->size = lbc_frame_size(sw, skb);
	due = lbc_link_start_time(sw, link, skb);
	if (sw->core->whole_frames) {
		link->wire_after = link->wire;
		lbc_wire_send(&link->wire_after, due, link->size.bytes);
		due = link->wire_after.free_at;
	}
	lbc_link_set_event(sw, link, due);
}

static __always_inline void lbc_link_wake_sender(struct lbc_port *port)
{
	struct lbc_link *link = &port->link;

	/* A port that is going down has stopped its queue for good. */
	if (unlikely(!test_bit(port->index, port->sw->ports_up)) ||
	    !lbc_ring_wake(&link->ring, netdev_get_tx_queue(port->dev, 0)))
		return;
	link->backlogged = lbc_qdisc_count_queue(port, 0) && lbc_ring_is_short(&link->ring);
	link->woken_in = port->sw->lan->senders.turn;
	if (link->backlogged)
		port->sw->lan->senders.last_woken = port;
}

#endif /* _LBC_DATAPATH_SENDER_H */
