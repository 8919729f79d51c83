// SPDX-License-Identifier: GPL-2.0
/*
 * The link from a port to the switch.
 *
 * The link starts on a host's frame when sender.c says, and the frame enters the
 * core when it has crossed the cable. How late the clock gets to those times makes
 * no difference to the core. A trunk's frames come onto the same cable.
 *
 * A link takes a frame from its ring when the part that the core waits for goes
 * onto the cable: the first cell, or the end of a whole frame.
 *
 * The cable is also the link's flow control. It holds no more than the link can
 * send in its delay, which holds back no sender while frames enter on time. When
 * they cannot, because they wait for room or are each copied many times, the
 * cable fills, the link stalls, and then the ring stops the sender.
 */

#include <linux/netdevice.h>

#include "datapath/count.h"
#include "datapath/forward.h"
#include "datapath/frame.h"
#include "datapath/link.h"
#include "datapath/sender.h"
#include "datapath/turn.h"

/* The work of putting a frame on its cable, in the units of a core's effort. */
#define LBC_CABLE_EFFORT	2

/* The cells that rounding times to slots can add to the frames on a cable. */
#define LBC_WINDOW_SLACK	3

/* The bytes that can be held up at the end of a trunk. See trunk.c. */
#define LBC_TRUNK_BUFFER	SZ_128K

/* One link */

static bool lbc_link_is_full(const struct lbc_port *port)
{
	const struct lbc_cable *cable = &port->link.cable;

	if (likely(!cable->frames.head))
		return false;
	return lbc_link_is_backed_up(&port->link) ||
	       (lbc_frames_wait(port->sw) && !lbc_cable_has_room(port, cable));
}

static void lbc_link_unstall(struct lbc_port *port)
{
	if (!port->link.stalled || lbc_link_is_full(port))
		return;
	port->link.stalled = false;
	lbc_link_schedule(port->sw, &port->link);
}

/*
 * A cable is on the agenda while it has a first frame that is not in line. Frames
 * that were held up on it enter no faster than the input could have had them.
 */
static void lbc_link_expect(struct lbc_switch *sw, struct lbc_link *link)
{
	const struct lbc_port *port = container_of(link, struct lbc_port, link);
	struct sk_buff *skb = link->cable.frames.head;
	ktime_t free_at = link->input_free_at;

	if (!skb)
		return;
	if (sw->core->whole_frames)
		free_at += lbc_bytes_to_ns(lbc_cable_cb(skb)->wire_bytes, link->wire.rate);
	/* Which of two switches happened to send first must not decide a tie. */
	link->cable.event.rank = port->trunk.peer ? port->index + 1 : 0;
	lbc_agenda_add(&sw->cables.inbound, &link->cable.event,
		       max(free_at, lbc_cable_cb(skb)->arrives));
}

/* The first frame on the cable enters the core, or waits for room. Return which. */
static bool lbc_link_arrive(struct lbc_port *port, int *effort)
{
	struct lbc_link *link = &port->link;
	struct sk_buff *skb = lbc_cable_pop(port, &link->cable);

	if (!lbc_forward(port, skb, lbc_tagged_size(port->sw, skb), effort)) {
		lbc_cable_push_front(port, &link->cable, skb);
		*effort -= LBC_CABLE_EFFORT;
		return false;
	}
	lbc_wait_end(port);
	lbc_link_expect(port->sw, link);
	if (port->trunk.peer)
		lbc_waits_see_trunk(port->trunk.peer, lbc_real_time(port->sw, port->sw->core->now));
	else
		lbc_link_unstall(port);
	return true;
}

/* Put a frame that has been counted in, and took @bytes on the wire, on the cable. */
void lbc_link_receive(struct lbc_port *port, struct sk_buff *skb, ktime_t arrives, u32 bytes)
{
	struct lbc_link *link = &port->link;

	*lbc_cable_cb(skb) = (struct lbc_cable_cb) { .arrives = arrives, .wire_bytes = bytes };
	lbc_cable_push(port, &link->cable, skb);
	if (link->cable.frames.head != skb || port->wait.output)
		return;
	lbc_link_expect(port->sw, link);
	if (port->trunk.peer)
		lbc_expect_work(port->sw, link->cable.event.due);
}

/*
 * Put the frame that the link is sending on its cable. A slow link's cells enter so
 * late that the core cannot have the last before the link has sent that.
 */
static noinline void lbc_link_carry(struct lbc_port *port, struct sk_buff *skb)
{
	struct lbc_switch *sw = port->sw;
	struct lbc_link *link = &port->link;
	ktime_t sent = sw->core->now;

	if (!lbc_cable_has_room(port, &link->cable) && !lbc_pfc_overdraws(sw, skb)) {
		lbc_drop(port, NULL, skb, LBC_A_DROPS_CABLE_FULL);
		return;
	}
	if (link->lags)
		sent = link->wire.free_at - lbc_bytes_to_ns(link->size.bytes, sw->settings.rate);
	lbc_link_receive(port, skb, sent + lbc_cable_delay(&port->traits, &link->cable),
			 link->size.bytes);
}

/* The frame leaves its NIC, and is the switch's to count. NULL if it is lost. */
static struct sk_buff *lbc_link_accept(struct lbc_port *port, struct sk_buff *skb)
{
	/* This is the NIC's transmit completion. */
	skb_orphan(skb);
	lbc_count_in(port, skb->len);

	if (unlikely(!lbc_port_has_carrier(port))) {
		lbc_drop(port, NULL, skb, lbc_cut_off_reason(port));
		return NULL;
	}
	if (unlikely(port->watcher))
		lbc_cable_show(port, skb, true, port->link.wire.free_at);
	if (lbc_cable_loses(&port->traits, &port->link.cable)) {
		lbc_drop(port, NULL, skb, LBC_A_DROPS_LOSS);
		return NULL;
	}

	/* pktgen holds on to the last frame that it sent. */
	if (unlikely(skb_shared(skb))) {
		struct sk_buff *clone = skb_clone(skb, GFP_ATOMIC | __GFP_NOWARN);

		if (!clone) {
			lbc_drop(port, NULL, skb, LBC_A_DROPS_NO_MEMORY);
			return NULL;
		}
		consume_skb(skb);
		skb = clone;
	}
	skb->dev = NULL;
	skb->mac_len = ETH_HLEN;
	return skb;
}

static void lbc_link_send(struct lbc_port *port, struct sk_buff *skb, int *effort)
{
	const struct lbc_core *core = port->sw->core;
	struct lbc_link *link = &port->link;

	if (core->whole_frames) {
		link->wire = link->wire_after;
		lbc_wire_idle(&link->wire, core->now);
	} else {
		lbc_wire_send(&link->wire, core->now, link->size.bytes);
	}

	skb = lbc_link_accept(port, skb);
	if (likely(skb && link->direct && !link->cable.frames.head &&
		   link->input_free_at <= core->now) &&
	    lbc_forward(port, skb, link->size, effort)) {
		lbc_wire_idle(&link->wire, link->input_free_at);
		return;
	}

	*effort -= LBC_CABLE_EFFORT;
	if (skb)
		lbc_link_carry(port, skb);
}

/* Take the first frame from the ring. */
static void lbc_link_start(struct lbc_port *port, int *effort)
{
	struct lbc_link *link = &port->link;

	lbc_agenda_remove(&port->sw->links.starts, &link->event);
	if (unlikely(link->undecided)) {
		link->undecided = false;
		(*effort)--;
		lbc_link_schedule(port->sw, link);
		return;
	}
	if (unlikely(lbc_link_is_full(port))) {
		lbc_link_clear_alarm(port->sw, link);
		link->stalled = true;
		return;
	}
	lbc_link_send(port, unlikely(link->classed) ? lbc_nic_take(port) :
			    lbc_ring_take(&link->ring), effort);
	if (likely(!link->classed))
		lbc_link_wake_sender(port);
	__lbc_link_schedule(port->sw, link);
}

/* Drop the frames of a port that has lost carrier. */
void lbc_link_purge(struct lbc_port *port)
{
	enum lbc_drop reason = lbc_cut_off_reason(port);
	struct lbc_link *link = &port->link;
	struct sk_buff *skb;

	lbc_assert_locked(port->sw);
	if (link->cable.frames.head && !port->wait.output)
		lbc_agenda_remove(&port->sw->cables.inbound, &link->cable.event);
	lbc_wait_end(port);
	link->flood_from = 0;

	while ((skb = lbc_cable_pop(port, &link->cable)))
		lbc_drop(port, NULL, skb, reason);
	if (port->nic.rings || link->classed)
		lbc_nic_purge(port, 0, reason);
	while ((skb = lbc_ring_take(&link->ring)))
		lbc_refuse(port, skb, reason);
	lbc_link_wake_sender(port);
	link->backlogged = false;
	if (port->sw->lan->senders.last_woken == port)
		port->sw->lan->senders.last_woken = NULL;
	lbc_link_unstall(port);
	lbc_links_retime(port->sw);
}

/* All the links */

static noinline void lbc_links_hear_pfc(struct lbc_switch *sw, int *effort)
{
	struct lbc_port *port = lbc_pfc_work(sw, effort);

	if (port)
		lbc_link_reconsider(port);
}

/* Go round the lines of waiting ports, if that is due. */
static noinline void lbc_links_resume(struct lbc_switch *sw, int *effort)
{
	struct lbc_port *to, *next, *port;

	if (sw->links.held || !lbc_waits_begin_round(sw))
		return;

	/*
	 * A turn removes no line but its own. One that is served goes to the end
	 * of the list, where the round may come to it again.
	 */
	list_for_each_entry_safe(to, next, &sw->waits.lines, wait.line_node) {
		port = lbc_wait_turn(to);
		if (port && lbc_link_arrive(port, effort))
			sw->waits.moving = true;
		if (--*effort <= 0)
			return;
	}
	sw->waits.due = KTIME_MAX;
}

/* PFC goes on while the links are held, or the core might never drain. */
static __always_inline ktime_t lbc_links_due(const struct lbc_switch *sw)
{
	ktime_t due = KTIME_MAX;

	if (likely(!sw->links.held))
		due = min(lbc_agenda_next(&sw->links.starts), lbc_agenda_next(&sw->cables.inbound));
	if (unlikely(lbc_agenda_first(&sw->pfc.agenda)))
		due = min(due, lbc_agenda_next(&sw->pfc.agenda));
	return due;
}

/* When a link next has something to do, or KTIME_MAX. */
ktime_t lbc_links_next(const struct lbc_switch *sw)
{
	if (likely(list_empty(&sw->waits.lines)) || sw->links.held)
		return lbc_links_due(sw);
	return min(lbc_links_due(sw), sw->waits.due);
}

/*
 * Do what is due by the core's present, as far as *effort goes. Return
 * lbc_links_next().
 */
ktime_t lbc_links_admit(struct lbc_switch *sw, int *effort)
{
	struct lbc_event *event;
	ktime_t due;

	if (unlikely(!list_empty(&sw->waits.lines)))
		lbc_links_resume(sw, effort);

	while ((due = lbc_links_due(sw)) <= sw->core->now && *effort > 0) {
		event = lbc_agenda_first(&sw->cables.inbound);
		if (unlikely(lbc_agenda_next(&sw->pfc.agenda) == due)) {
			lbc_links_hear_pfc(sw, effort);
		} else if (event && event->due == due) {
			lbc_agenda_remove(&sw->cables.inbound, event);
			lbc_link_arrive(container_of(event, struct lbc_port,
						     link.cable.event), effort);
		} else {
			event = lbc_agenda_first(&sw->links.starts);
			lbc_link_start(container_of(event, struct lbc_port, link.event),
				       effort);
		}
	}
	if (likely(list_empty(&sw->waits.lines)))
		return due;
	lbc_waits_plan_round(sw);
	return lbc_links_next(sw);
}

/* Work out the due times afresh, after the clock has slipped or a link has changed. */
void lbc_links_retime(struct lbc_switch *sw)
{
	struct lbc_agenda inbound = sw->cables.inbound, starts = sw->links.starts;
	struct lbc_event *event;
	struct lbc_link *link;

	sw->cables.inbound = (struct lbc_agenda) {};
	while ((event = lbc_agenda_first(&inbound))) {
		lbc_agenda_remove(&inbound, event);
		lbc_link_expect(sw, container_of(event, struct lbc_link, cable.event));
	}

	/* The woken links are left to the poll, which must see them before it sleeps. */
	sw->links.starts = (struct lbc_agenda) {};
	while ((event = lbc_agenda_first(&starts))) {
		link = container_of(event, struct lbc_link, event);
		lbc_agenda_remove(&starts, event);
		lbc_link_clear_alarm(sw, link);
		link->undecided = false;
		lbc_link_resume(sw, link);
	}
	sw->waits.due = sw->core->now;
	lbc_plan_turn(sw);
}

/* Leave nothing of the switch's with its LAN. lbc_links_retime() must follow. */
void lbc_links_leave_lan(struct lbc_switch *sw)
{
	struct lbc_senders *senders = &sw->lan->senders;
	u32 i;

	for (i = 0; i < sw->ports_made; i++) {
		lbc_link_clear_alarm(sw, &sw->ports[i]->link);
		sw->ports[i]->link.backlogged = false;
	}
	if (senders->last_woken && senders->last_woken->sw == sw)
		senders->last_woken = NULL;
}

/* Follow the port's @rate and its cable's traits. lbc_links_retime() must follow. */
void lbc_link_configure(struct lbc_port *port, u64 rate)
{
	const struct lbc_settings *s = &port->sw->settings;
	const struct lbc_core *core = port->sw->core;
	struct lbc_link *link = &port->link;

	lbc_ring_configure(&link->ring, rate, s->tick_us, core->whole_frames ? 0 : s->cell);
	if (rate != link->wire.rate)
		link->input_free_at = min(link->input_free_at, core->now);
	lbc_wire_set_rate(&link->wire, rate, core->now);
	link->window = lbc_ns_to_bytes(port->traits.delay_ns + port->traits.jitter_ns, rate) +
		       (port->trunk.peer ? LBC_TRUNK_BUFFER : LBC_WINDOW_SLACK * s->cell);
	link->lags = !core->whole_frames && rate < s->rate;
	link->direct = !port->traits.delay_ns && !link->lags;

	lbc_nic_configure(port, rate);
	if (link->classed || port->sw->classes.in_use) {
		link->classed = port->sw->classes.in_use;
		link->backlogged = false;
		lbc_link_reconsider(port);
	}
	lbc_link_unstall(port);
}
