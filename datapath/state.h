/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A switch and its ports, and the rules for touching them.
 * Documentation/layers.md follows a frame through the files.
 *
 * Locks, outermost first:
 *
 *   sw->change_lock  One change of a switch's settings at a time. It is held while
 *                    the core drains, which RTNL must not be.
 *   RTNL             The list of switches, the birth and death of netdevs, and which
 *                    switches are cabled together.
 *   lan->lock        For all the switches of a LAN: the cores, the forwarding table,
 *                    the paths, the counters, the switches' times, the cables and
 *                    the taking end of the rings. BH is off. A sender takes it only
 *                    to count a frame that it has lost, and frames are received
 *                    outside it. A switch may move to another LAN, so take it with
 *                    lbc_lock().
 *   rxq->lock        A receive queue. It nests in none of the others.
 *
 * A field marked "both" is written under RTNL and lan->lock, and may be read
 * under either.
 *
 * Lifetimes:
 *
 *  - A switch is the private area of its netdev, so a reference to that keeps
 *    the switch, its core and every struct lbc_port alive.
 *  - A switch has no trunks by the time that it is unregistered, and so is a LAN of
 *    its own. Another switch's sw->lan may have pointed there until then: follow
 *    that under RTNL, the LAN's lock or RCU.
 *  - A port's netdev can be replaced, so a queued frame names no device, socket
 *    or namespace. It gets its skb->dev under lan->lock, only if the port is up.
 *    It is in the stack's hands before that NAPI poll ends, or else in a receive
 *    queue, for which closing the netdev waits. The RCU grace period of
 *    unregistering the netdev therefore covers it.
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
#include "datapath/balance.h"
#include "datapath/classify.h"
#include "datapath/groups.h"
#include "datapath/lan.h"
#include "datapath/latency.h"
#include "datapath/nic.h"
#include "datapath/pfc.h"
#include "datapath/qdisc.h"
#include "datapath/room.h"
#include "fabric/red.h"
#include "lbc_counters.h"
#include "lbc_settings.h"
#include "lbc_watch.h"

/**
 * struct lbc_port_class - a traffic class at a port (lan->lock)
 * @red: which of its packets for the port to mark
 * @counters: less what the present core and the present pauses have to add
 */
struct lbc_port_class {
	struct lbc_red red;
	struct lbc_class_counters counters;
};

/**
 * struct lbc_port - a port of a switch
 * @sw: its switch
 * @index: its number, as an input and as an output
 * @address: the MAC address that each new @dev starts with
 * @dev: its netdev, or NULL (both)
 * @addresses: what the forwarding table has learned on it (lan->lock)
 * @next_to_age: the one of @addresses to look at for room, or NULL (lan->lock)
 * @recent: the entries that its last frame used (lan->lock)
 * @counters: less what the present core has counted (lan->lock)
 * @settings: (both)
 * @groups: the multicast that @dev wants, or NULL for all (lan->lock)
 * @qdiscs: how much of the drops of @dev's qdiscs is in @counters (lan->lock)
 * @wait: for room in the switch (lan->lock)
 * @traits: of its cable (lan->lock)
 * @watcher: is shown the frames on that, or NULL (lan->lock)
 * @trunk: its end of a trunk, if it has one in place of a host (lan->lock)
 * @outbound: the cable from the switch to @dev (lan->lock)
 * @link: the way to the switch, from @dev or from the trunk's other end
 * @nic: how @dev chooses among classes
 * @pfc: the pauses that it sends and hears
 * @classes: by number
 * @latency: of the frames delivered to it (lan->lock)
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
	struct lbc_qdisc_seen qdiscs[LBC_MAX_CLASSES];
	struct lbc_wait wait;
	struct lbc_cable_traits traits;
	struct lbc_watcher *watcher;
	struct lbc_trunk trunk;
	struct lbc_cable outbound;
	struct lbc_link link;
	struct lbc_nic nic;
	struct lbc_port_pfc pfc;
	struct lbc_port_class classes[LBC_MAX_CLASSES];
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
 * @classes: its traffic classes
 * @cpu: the one that it would have its clock run on (both)
 * @lan: the LAN that it is part of (RTNL, and the locks of both LANs)
 * @lan_node: in that LAN's list (likewise)
 * @core: (both, and @change_lock)
 * @generation: changes with whatever would upset a dump (both)
 * @memory: the sum of the ports' memory_bytes (lan->lock)
 * @retired: the slips, and what earlier cores and clocks counted for no port (lan->lock)
 * @slots_shown: the last value of the counter, which only it depends on (lan->lock)
 * @links: the links that have frames
 * @cables: the cables that have frames (lan->lock)
 * @waits: the ports that wait for room (lan->lock)
 * @pfc: the pauses on their way to it
 * @slipped_ns: by how much its time is behind the real one (lan->lock)
 * @least_delay_ns: no cable to a host is quicker (lan->lock)
 * @least_trunk_delay_ns: nor any trunk (lan->lock)
 * @turn: among several switches, when it next has work, or KTIME_MAX (lan->lock)
 * @ports_up: the ports that are up (both)
 * @ports_carrier: those of them that have carrier, and the trunks that do (both)
 * @ports_made: entries of @ports that are set (both). A port that a change has
 *	removed stays, without a netdev, so that the totals never fall.
 * @ports: by number
 * @latency: of all the frames delivered (lan->lock)
 * @place: among the LAN's paths (lan->lock)
 * @balancer: chooses among those (lan->lock)
 * @own_lan: for @lan to point to, while it is alone or others have joined it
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
	struct lbc_classes classes;
	u32 cpu;
	struct lbc_lan *lan;
	struct list_head lan_node;

	struct lbc_core *core ____cacheline_aligned_in_smp;
	u32 generation;
	u64 memory;
	struct lbc_counters retired;
	u64 slots_shown;
	struct lbc_links links;
	struct lbc_cables cables;
	struct lbc_waits waits;
	struct lbc_switch_pfc pfc;
	u64 slipped_ns;
	u32 least_delay_ns;
	u32 least_trunk_delay_ns;
	struct lbc_event turn;

	DECLARE_BITMAP(ports_up, LBC_MAX_PORTS);
	DECLARE_BITMAP(ports_carrier, LBC_MAX_PORTS);
	u32 ports_made;
	struct lbc_port *ports[LBC_MAX_PORTS];
	struct lbc_latency latency;
	struct lbc_place place;
	struct lbc_balancer balancer;
	struct lbc_lan own_lan;
};

/* Take the lock of the LAN that the switch is in, and so keep it there. */
static __always_inline void lbc_lock(const struct lbc_switch *sw)
{
	struct lbc_lan *lan;

	rcu_read_lock();
	for (;;) {
		lan = READ_ONCE(sw->lan);
		spin_lock_bh(&lan->lock);
		if (likely(lan == READ_ONCE(sw->lan)))
			break;
		spin_unlock_bh(&lan->lock);
	}
	rcu_read_unlock();
}

static __always_inline void lbc_unlock(const struct lbc_switch *sw)
{
	spin_unlock_bh(&sw->lan->lock);
}

/* Lock a switch for a change, which is to come after all that is due by now. */
static __always_inline void lbc_lock_at_present(struct lbc_switch *sw)
{
	lbc_clock_poke(sw);
	lbc_lock(sw);
	lbc_clock_skip_idle(sw);
}

static inline void lbc_assert_locked(const struct lbc_switch *sw)
{
	lockdep_assert_held(&sw->lan->lock);
}

/* The switch whose netdev has the LAN's NAPI instances. It is one of its own. */
static inline struct lbc_switch *lbc_lan_owner(const struct lbc_lan *lan)
{
	return container_of(lan, struct lbc_switch, own_lan);
}

/* The private area of a port's netdev. */
static inline struct lbc_port **lbc_port_priv(const struct net_device *dev)
{
	return netdev_priv(dev);
}

static inline bool lbc_port_has_carrier(const struct lbc_port *port)
{
	return test_bit(port->index, port->sw->ports_carrier);
}

/* A trunk is as slow, as long and as lossy as either of its switches would have it. */
static inline struct lbc_port_settings lbc_port_in_effect(const struct lbc_port *port)
{
	const struct lbc_port *peer = port->trunk.peer;
	struct lbc_port_settings s, far;

	s = lbc_port_settings_in_effect(&port->settings, &port->sw->settings);
	if (peer) {
		far = lbc_port_settings_in_effect(&peer->settings, &peer->sw->settings);
		s.rate = min(s.rate, far.rate);
		s.delay = max(s.delay, far.delay);
		s.jitter = max(s.jitter, far.jitter);
		s.loss = max(s.loss, far.loss);
	}
	return s;
}

/* Whether the cable that leads from a port takes another frame. */
static inline bool lbc_output_has_room(const struct lbc_port *port)
{
	const struct lbc_port *peer = port->trunk.peer;

	if (!peer)
		return lbc_cable_has_room(port, &port->outbound);
	return !lbc_link_is_backed_up(&peer->link) && lbc_cable_has_room(peer, &peer->link.cable);
}

/* Whether the core keeps classes for the port. One that a change has removed has none. */
static inline bool lbc_port_has_classes(const struct lbc_port *port)
{
	return port->sw->core->class_ops && port->index < port->sw->core->rows;
}

/* The cells that a frame of @class finds queued for a port. */
static inline u64 lbc_backlog(const struct lbc_port *port, u32 class)
{
	const struct lbc_core *core = port->sw->core;

	return core->class_ops ? core->class_ops->backlog(core, port->index, class) :
				 core->ops->backlog(core, port->index);
}

/* Whether an input that takes @charge more holds no more memory than is then free. */
static inline bool lbc_has_ample_memory(const struct lbc_port *from, u64 charge)
{
	return from->sw->memory + from->counters.memory_bytes + 2 * charge <=
	       from->sw->settings.memory_limit;
}

/* Under "overflow pause", a frame that finds no room waits, rather than be dropped. */
static inline bool lbc_frames_wait(const struct lbc_switch *sw)
{
	return sw->settings.overflow == LBC_OVERFLOW_PAUSE;
}

/* The core, the links and the cables all keep this time, which stands still in a slip. */
static inline ktime_t lbc_switch_time(const struct lbc_switch *sw, ktime_t real)
{
	return real - sw->slipped_ns;
}

static inline ktime_t lbc_real_time(const struct lbc_switch *sw, ktime_t time)
{
	return time + sw->slipped_ns;
}

#endif /* _LBC_DATAPATH_STATE_H */
