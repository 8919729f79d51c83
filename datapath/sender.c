// SPDX-License-Identifier: GPL-2.0
/*
 * When a link takes the next frame of its host, and when that host must hear from it.
 *
 * A sender stamps its frame with the time and puts it in the ring. The link starts on
 * it at that time, or once it is free.
 *
 * A ring is short, so a clock that is late can empty it while the sender's qdisc
 * has more. The clock then waits at that time until the qdisc has had its turn,
 * and the frames that come count as having been there.
 *
 * While a switch has classes in use, nic.c stands in for the one ring.
 */

#include "datapath/sender.h"
#include "datapath/turn.h"

static struct lbc_port *lbc_link_port(const struct lbc_link *link)
{
	return container_of(link, struct lbc_port, link);
}

/* Under RCU. If the switch moves meanwhile, lbc_senders_gather() passes the link on. */
static __always_inline void lbc_link_wake_clock(struct lbc_port *port)
{
	struct lbc_lan *lan = READ_ONCE(port->sw->lan);

	llist_add(&port->link.woken, &lan->senders.woken);
	lbc_waker_kick(&lan->waker);
}

/* Have the clock learn of the frame that a sender has put in the ring. */
void lbc_link_announce(struct lbc_port *port)
{
	struct lbc_link *link = &port->link;

	/* Either lbc_link_schedule() sees the frame, or we see the link idle. */
	smp_mb();
	if (test_bit(0, &link->scheduled) || test_and_set_bit(0, &link->scheduled))
		return;
	lbc_link_wake_clock(port);
}

/* The ring is empty. If its qdisc has yet to have its turn, the clock must wait for that. */
void lbc_link_run_dry(struct lbc_switch *sw, struct lbc_link *link)
{
	struct lbc_senders *senders = &sw->lan->senders;

	lbc_link_clear_alarm(sw, link);
	if (unlikely(link->backlogged) && link->woken_in == senders->turn)
		senders->horizon = min(senders->horizon, lbc_real_time(sw, link->wire.free_at));
	else
		link->backlogged = false;
}

/* As lbc_link_schedule(). A link that has only paused frames is idle. */
void lbc_link_schedule_classes(struct lbc_link *link)
{
	struct lbc_port *port = lbc_link_port(link);
	ktime_t due;

	while ((due = lbc_nic_plan(port)) == KTIME_MAX) {
		clear_bit_unlock(0, &link->scheduled);
		/* Pairs with lbc_link_announce(). */
		smp_mb__after_atomic();
		if (!lbc_nic_may_send(port) || test_and_set_bit(0, &link->scheduled)) {
			lbc_link_clear_alarm(port->sw, link);
			return;
		}
	}
	link->undecided = !port->nic.has_chosen;
	lbc_link_set_event(port->sw, link, due);
}

void lbc_link_schedule(struct lbc_switch *sw, struct lbc_link *link)
{
	__lbc_link_schedule(sw, link);
}

/* Which of its host's classes are stopped has changed. A frame that has begun goes on. */
void lbc_link_reconsider(struct lbc_port *port)
{
	struct lbc_link *link = &port->link;

	if (link->undecided) {
		lbc_agenda_remove(&port->sw->links.starts, &link->event);
		lbc_link_clear_alarm(port->sw, link);
		link->undecided = false;
	} else if (test_and_set_bit(0, &link->scheduled)) {
		return;
	}
	lbc_link_schedule(port->sw, link);
	lbc_expect_work(port->sw, link->event.due);
}

/* Schedule a link that has been off the agenda, perhaps for longer than its qdisc's turn. */
void lbc_link_resume(struct lbc_switch *sw, struct lbc_link *link)
{
	if (sw->lan->senders.turn - link->woken_in > 1)
		link->backlogged = false;
	lbc_link_schedule(sw, link);
}

/* Schedule the links that senders have woken. */
void lbc_senders_gather(struct lbc_lan *lan)
{
	struct lbc_link *link, *next;
	struct lbc_switch *sw;

	llist_for_each_entry_safe(link, next, llist_del_all(&lan->senders.woken), woken) {
		sw = lbc_link_port(link)->sw;
		if (unlikely(READ_ONCE(sw->lan) != lan)) {
			lbc_link_wake_clock(lbc_link_port(link));
			continue;
		}
		lbc_link_resume(sw, link);
		lbc_expect_work(sw, link->event.due);
	}
}

/* Note whether the qdiscs that were woken have run. They do so in the order of waking. */
void lbc_senders_see_qdiscs(struct lbc_senders *senders)
{
	if (senders->last_woken && lbc_qdisc_is_due(senders->last_woken))
		return;
	senders->last_woken = NULL;
	senders->horizon = KTIME_MAX;
	senders->turn++;
}

/*
 * The next time at which a sender must hear from its link, if the clock is to be
 * exact: as the last frame but one is taken from its ring, and then the last.
 */
ktime_t lbc_senders_alarm(struct lbc_senders *senders)
{
	struct lbc_event *alarm;

	/* An alarm is put off only once it is the first, and its link's next event. */
	while ((alarm = lbc_agenda_first(&senders->alarms))) {
		struct lbc_link *link = container_of(alarm, struct lbc_link, alarm);
		struct lbc_switch *sw = lbc_link_port(link)->sw;
		ktime_t due = lbc_real_time(sw, link->event.due);

		if (unlikely(sw->links.held)) {
			lbc_link_clear_alarm(sw, link);
			continue;
		}
		if (due >= alarm->due && !link->classed)
			due += lbc_bytes_to_ns(lbc_ring_bytes_to_low(&link->ring,
								     sw->core->whole_frames),
					       link->wire.rate);
		if (due <= alarm->due)
			return alarm->due;
		lbc_agenda_remove(&senders->alarms, alarm);
		lbc_agenda_add(&senders->alarms, alarm, due);
	}
	return KTIME_MAX;
}
