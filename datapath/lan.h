/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_LAN_H
#define _LBC_DATAPATH_LAN_H

#include <linux/spinlock.h>

#include "datapath/clock.h"
#include "datapath/fdb.h"
#include "datapath/link.h"
#include "datapath/receive.h"
#include "datapath/route.h"
#include "datapath/waker.h"

/**
 * struct lbc_lan - the switches that trunks join, and what they share
 * @lock: see state.h
 * @switches: in the order of their joining (both)
 * @count: how many they are (both)
 * @stopped: switches are moving in or out, and the clock stands still (both)
 * @overdrawn: lossless frames hold too much memory. See pfc.c. (@lock)
 * @pfc_changed: its pauses have, since it was last searched for deadlock (@lock)
 * @fdb: the forwarding table (@lock)
 * @routes: which paths are known (@lock)
 * @outbound: the cables that have frames for hosts (@lock)
 * @senders: what the clock must know of the hosts' links
 * @receivers: where delivered frames go
 * @clock: does what is due (its NAPI poll)
 * @waker: has that poll run
 *
 * A lone switch is a LAN of one. A trunk joins two switches whether or not it has
 * carrier. Each switch has a time of its own, so the times here are real ones.
 */
struct lbc_lan {
	spinlock_t lock;	/* see above */
	struct list_head switches;
	u32 count;
	bool stopped;
	bool overdrawn;
	bool pfc_changed;
	struct lbc_fdb fdb;
	struct lbc_routes routes;
	struct lbc_agenda outbound;
	struct lbc_senders senders;
	struct lbc_reception receivers;
	struct lbc_clock clock;
	struct lbc_waker waker;
};

#define lbc_for_each_switch(sw, lan) list_for_each_entry(sw, &(lan)->switches, lan_node)

static inline bool lbc_lan_is_lone(const struct lbc_lan *lan)
{
	return lan->count == 1;
}

#endif /* _LBC_DATAPATH_LAN_H */
