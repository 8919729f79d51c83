/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_LINK_H
#define _LBC_DATAPATH_LINK_H

#include <linux/llist.h>

#include "core/core.h"
#include "core/wire.h"
#include "datapath/cable.h"
#include "datapath/ring.h"

struct lbc_port;
struct lbc_switch;

/**
 * struct lbc_link - the way from a port to the switch
 * @wire: when the port can start on another frame
 * @event: when it takes the first frame from @ring
 * @size: of that frame
 * @wire_after: for a core that takes whole frames, @wire once that one is sent
 * @window: the most bytes' worth of frames that @cable holds behind its first
 * @cable: the frames that have left @ring and not yet entered the core
 * @input_free_at: when the switch's input can begin to take another
 * @flood_from: if a flood waits for room half-way, the next port to get a copy
 * @woken_in: the qdiscs' turn before which the sender was last woken
 * @backlogged: its qdisc had frames then, and the link has not been idle since
 * @lags: it carries cells more slowly than the core takes them
 * @direct: with no delay and no lag, a frame need not be put on @cable
 * @classed: nic.c chooses its frames, from several rings
 * @undecided: @event is on the agenda, but for that choice
 * @stalled: @cable is full, and so @event is off the agenda
 * @has_alarm: @alarm is on its agenda
 * @alarm: no later than lbc_senders_alarm() needs for this link
 * @scheduled: bit 0 says that senders need not announce their frames
 * @woken: in the list of links that senders have announced
 * @ring: the frames that the link has yet to take
 *
 * The fields down to @alarm are under lan->lock.
 */
struct lbc_link {
	struct lbc_wire wire;
	struct lbc_event event;
	struct lbc_size size;
	struct lbc_wire wire_after;
	u64 window;
	struct lbc_cable cable;
	ktime_t input_free_at;
	u32 flood_from;
	u32 woken_in;
	bool backlogged;
	bool lags;
	bool direct;
	bool classed;
	bool undecided;
	bool stalled;
	bool has_alarm;
	struct lbc_event alarm;

	unsigned long scheduled;
	struct llist_node woken;
	struct lbc_ring ring;
};

/**
 * struct lbc_links - the links of a switch (lan->lock)
 * @starts: those with frames in their rings
 * @held: admit nothing, so that the core drains
 */
struct lbc_links {
	struct lbc_agenda starts;
	bool held;
};

/**
 * struct lbc_senders - what a LAN's clock must know of its hosts
 * @alarms: the links that have frames in their rings, while the clock is exact
 * @horizon: the clock must stop here, until a ring has been refilled
 * @last_woken: the port whose qdisc was last woken with frames, until it has run
 * @turn: rises with each poll by which the woken qdiscs have run
 * @woken: links that senders have found idle
 *
 * @woken is lock-free, and the rest are under lan->lock. The times are real ones.
 */
struct lbc_senders {
	struct lbc_agenda alarms;
	ktime_t horizon;
	struct lbc_port *last_woken;
	u32 turn;
	struct llist_head woken ____cacheline_aligned_in_smp;
};

/* Whether the cable holds more than is under way, because frames are held up at its end. */
static inline bool lbc_link_is_backed_up(const struct lbc_link *link)
{
	const struct lbc_cable *cable = &link->cable;

	return cable->frames.head &&
	       cable->wire_bytes - lbc_cable_cb(cable->frames.head)->wire_bytes > link->window;
}

/* These need lan->lock. */
void lbc_link_configure(struct lbc_port *port, u64 rate);
void lbc_link_receive(struct lbc_port *port, struct sk_buff *skb, ktime_t arrives, u32 bytes);
void lbc_link_purge(struct lbc_port *port);
void lbc_links_retime(struct lbc_switch *sw);
void lbc_links_leave_lan(struct lbc_switch *sw);
ktime_t lbc_links_next(const struct lbc_switch *sw);
ktime_t lbc_links_admit(struct lbc_switch *sw, int *effort);

#endif /* _LBC_DATAPATH_LINK_H */
