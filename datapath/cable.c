// SPDX-License-Identifier: GPL-2.0
/*
 * The frames on a cable, and their memory.
 *
 * A cable is a FIFO, so its frames keep their order whatever becomes of its
 * delay, and whatever its jitter. They have a budget of their own, cable_memory,
 * and take nothing from the switch's buffer.
 */

#include "datapath/cable.h"
#include "datapath/frame.h"
#include "datapath/state.h"

/*
 * A cable takes frames while it holds less than is still free, so one cannot
 * starve the others. An empty one always takes a frame.
 */
bool lbc_cable_has_room(const struct lbc_port *port, const struct lbc_cable *cable)
{
	return !cable->frames.head ||
	       port->sw->cables.bytes + cable->bytes < port->sw->settings.cable_memory;
}

static void lbc_cable_account(struct lbc_port *port, struct lbc_cable *cable,
			      struct sk_buff *skb, s64 sign)
{
	const struct lbc_cable_cb *cb = lbc_cable_cb(skb);

	cable->wire_bytes += sign * cb->wire_bytes;
	cable->bytes += sign * cb->charge;
	port->counters.cable_bytes += sign * cb->charge;
	port->sw->cables.bytes += sign * cb->charge;
	port->sw->cables.frames += sign;
}

/* The caller has filled in the frame's cb, but for the charge. */
void lbc_cable_push(struct lbc_port *port, struct lbc_cable *cable,
		    struct sk_buff *skb)
{
	lbc_cable_cb(skb)->charge = lbc_frame_charge(skb, 1);
	lbc_queue_push(&cable->frames, skb);
	lbc_cable_account(port, cable, skb, 1);
}

/* The same, at the front. */
void lbc_cable_push_front(struct lbc_port *port, struct lbc_cable *cable,
			  struct sk_buff *skb)
{
	lbc_cable_cb(skb)->charge = lbc_frame_charge(skb, 1);
	lbc_queue_push_front(&cable->frames, skb);
	lbc_cable_account(port, cable, skb, 1);
}

/* The first frame, or NULL. */
struct sk_buff *lbc_cable_pop(struct lbc_port *port, struct lbc_cable *cable)
{
	struct sk_buff *skb = cable->frames.head;

	if (skb) {
		lbc_queue_pop(&cable->frames);
		skb_mark_not_on_list(skb);
		lbc_cable_account(port, cable, skb, -1);
	}
	return skb;
}

/* Show the port's watcher a frame whose last bit leaves its sender at @time. */
void lbc_cable_show(struct lbc_port *port, struct sk_buff *skb, bool from_host, ktime_t time)
{
	struct lbc_sighting seen = {
		.skb = skb,
		.time = lbc_real_time(port->sw, time),
		.rate = port->link.wire.rate,
		.cell = port->sw->settings.cell,
		.from_host = from_host,
	};

	port->watcher->see(port->watcher, &seen);
}
