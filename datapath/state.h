/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A switch and its ports, and the rules for touching them.
 * Documentation/architecture.md follows a frame through the files.
 *
 * Locks, outermost first:
 *
 *   sw->change_lock  One change of settings at a time. It is held while the
 *                    core drains, which RTNL must not be.
 *   RTNL             The list of switches, and the birth and death of netdevs.
 *   sw->lock         The core, the forwarding table, the counters, the switch's
 *                    time, the cables and the taking end of the rings. BH is
 *                    off. A sender takes it only to count a frame that it has
 *                    lost, and frames are received outside it.
 *   lane->lock       A lane's queue. It nests in none of the others.
 *
 * A field marked "both" is written under RTNL and sw->lock, and may be read
 * under either.
 *
 * Lifetimes:
 *
 *  - A switch is the private area of its netdev, so a reference to that keeps
 *    the switch, its core and every struct lbc_port alive.
 *  - A port's netdev can be replaced, so a queued frame names no device, socket
 *    or namespace. It gets its skb->dev under sw->lock, only if the port is up.
 *    It is in the stack's hands before that NAPI poll ends, or else in a lane,
 *    for which closing the netdev waits. The RCU grace period of unregistering
 *    the netdev therefore covers it.
 *  - Closing a port empties its cables, so a switch whose ports are gone has
 *    frames only in its core.
 *  - Ports are unregistered with their switch or before it. What the stack may
 *    still call after that (statistics, the destructor) uses the netdev alone.
 */
#ifndef _LBC_DATAPATH_STATE_H
#define _LBC_DATAPATH_STATE_H

#include <linux/bitmap.h>
#include <linux/mutex.h>
#include <linux/netdevice.h>
#include <linux/spinlock.h>
#include <linux/wait.h>

#include "core/core.h"
#include "datapath/clock.h"
#include "datapath/fdb.h"
#include "datapath/groups.h"
#include "datapath/latency.h"
#include "datapath/link.h"
#include "datapath/qdisc.h"
#include "datapath/receive.h"
#include "datapath/room.h"
#include "datapath/waker.h"
#include "fabric/red.h"
#include "lbc_counters.h"
#include "lbc_settings.h"

/**
 * struct lbc_port - a port of a switch
 * @sw: its switch
 * @index: its number, as an input and as an output
 * @address: the MAC address that each new @dev starts with
 * @dev: its netdev, or NULL (both)
 * @addresses: what the forwarding table has learned on it (sw->lock)
 * @next_to_age: the one of @addresses to look at for room, or NULL (sw->lock)
 * @recent: the entries that its last frame used (sw->lock)
 * @counters: less what the present core has counted (sw->lock)
 * @settings: (both, and sw->change_lock)
 * @groups: the multicast that @dev wants, or NULL for all (sw->lock)
 * @qdisc: how much of @dev's qdisc's drops is in @counters (sw->lock)
 * @wait: for room in the switch (sw->lock)
 * @red: which packets for it to mark (sw->lock)
 * @traits: of its cable (sw->lock)
 * @outbound: the cable from the switch to @dev (sw->lock)
 * @link: the way from @dev to the switch
 * @latency: of the frames delivered to it (sw->lock)
 */
struct lbc_port {
	struct lbc_switch *sw;
	u32 index;
	u8 address[ETH_ALEN];
	struct net_device *dev;
	struct list_head addresses;
	struct lbc_fdb_entry *next_to_age;
	struct lbc_fdb_recent recent;
	struct lbc_counters counters;
	struct lbc_port_settings settings;
	struct lbc_groups *groups;
	struct lbc_qdisc_seen qdisc;
	struct lbc_wait wait;
	struct lbc_red red;
	struct lbc_cable_traits traits;
	struct lbc_cable outbound;
	struct lbc_link link;
	struct lbc_latency latency;
};

/**
 * struct lbc_switch - a switch
 * @dev: its handle, which also shows its traffic to packet sockets
 * @list: in lbc_switches (RTNL)
 * @stem: the name that it was created with, and that its ports are named after
 * @live: it is fully made and not yet being deleted (written under RTNL)
 * @change_lock: see above
 * @drained: woken when a draining core is empty, or the switch is deleted
 * @settings: (both, and @change_lock). Senders read single fields unlocked.
 * @tso_cells: the most that a TSO frame may have, to cross whole (likewise)
 * @lock: see above
 * @core: (both, and @change_lock)
 * @generation: changes with whatever would upset a dump (both)
 * @memory: the sum of the ports' memory_bytes (@lock)
 * @retired: the slips, and what earlier cores counted for no port (@lock)
 * @slots_shown: the last value of the counter, which only it depends on (@lock)
 * @fdb: the forwarding table (@lock)
 * @links: the links that have frames
 * @cables: the cables that have frames (@lock)
 * @waits: the ports that wait for room (@lock)
 * @receivers: where delivered frames go
 * @slipped_ns: by how much its time is behind the real one (@lock)
 * @clock: does what is due (its NAPI poll)
 * @waker: has that poll run
 * @ports_up: the ports that are up (both)
 * @ports_linked: those of them that have carrier (both)
 * @ports_made: entries of @ports that are set (both). A port that a change has
 *	removed stays, without a netdev, so that the totals never fall.
 * @ports: by number
 * @latency: of all the frames delivered (@lock)
 */
struct lbc_switch {
	struct net_device *dev;
	struct list_head list;
	char stem[IFNAMSIZ];
	bool live;
	struct mutex change_lock;	/* see the top of this file */
	wait_queue_head_t drained;
	struct lbc_settings settings;
	u32 tso_cells;

	spinlock_t lock ____cacheline_aligned_in_smp;	/* likewise */
	struct lbc_core *core;
	u32 generation;
	u64 memory;
	struct lbc_counters retired;
	u64 slots_shown;
	struct lbc_fdb fdb;
	struct lbc_links links;
	struct lbc_cables cables;
	struct lbc_waits waits;
	struct lbc_reception receivers;
	u64 slipped_ns;
	struct lbc_clock clock;
	struct lbc_waker waker;

	DECLARE_BITMAP(ports_up, LBC_MAX_PORTS);
	DECLARE_BITMAP(ports_linked, LBC_MAX_PORTS);
	u32 ports_made;
	struct lbc_port *ports[LBC_MAX_PORTS];
	struct lbc_latency latency;
};

/* The private area of a port's netdev. */
static inline struct lbc_port **lbc_port_priv(const struct net_device *dev)
{
	return netdev_priv(dev);
}

static inline bool lbc_port_is_linked(const struct lbc_port *port)
{
	return test_bit(port->index, port->sw->ports_linked);
}

static inline struct lbc_port_settings lbc_port_in_effect(const struct lbc_port *port)
{
	return lbc_port_settings_in_effect(&port->settings, &port->sw->settings);
}

/* Whether a frame that finds no room waits, rather than be dropped. */
static inline bool lbc_is_lossless(const struct lbc_switch *sw)
{
	return sw->settings.overflow == LBC_OVERFLOW_PAUSE;
}

/* The core, the links and the cables all keep this time, which stands still in a slip. */
static inline ktime_t lbc_switch_time(const struct lbc_switch *sw, ktime_t real)
{
	return real - sw->slipped_ns;
}

#endif /* _LBC_DATAPATH_STATE_H */
