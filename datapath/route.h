/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_ROUTE_H
#define _LBC_DATAPATH_ROUTE_H

#include <linux/bitmap.h>
#include <linux/ktime.h>
#include <linux/list.h>

#include "lbc_settings.h"

#define LBC_UNREACHABLE	U16_MAX

struct lbc_lan;
struct lbc_port;
struct lbc_switch;

/**
 * struct lbc_trunk - a port's end of a trunk
 * @peer: the other end, or NULL if the port is a host's (both)
 * @node: in its switch's list of trunks (both)
 * @key: makes a flow's liking for it unlike that for any other
 * @leads_to: by number, the switches to which a shortest path starts with it
 * @usable: the paths take it to have carrier
 * @floods: it is in the tree, and there are hosts beyond it
 * @era: the one that began as it became @usable
 * @noticed_at: while @usable is wrong, when that will be noticed
 */
struct lbc_trunk {
	struct lbc_port *peer;
	struct list_head node;
	u64 key;
	DECLARE_BITMAP(leads_to, LBC_MAX_SWITCHES);
	bool usable;
	bool floods;
	u32 era;
	ktime_t noticed_at;
};

/**
 * struct lbc_way - from one switch to another
 * @hops: the trunks on a shortest path, or %LBC_UNREACHABLE
 * @trunks: how many of its own trunks start one
 * @first: the port of the first of those in its list
 * @turn: which of them is to have the next frame that is dealt out
 */
struct lbc_way {
	u16 hops;
	u16 trunks;
	u16 first;
	u16 turn;
};

/**
 * struct lbc_place - a switch's place in its LAN
 * @trunks: the ends that it has (both)
 * @number: below the LAN's count
 * @found: in a search's queue
 * @hops_before: in a search, what the last one for that switch found
 * @parent: its port toward the root of the tree, or NULL
 * @with_hosts: the switches that have hosts, among it and those below it in the tree
 * @ways: to each switch, by number
 */
struct lbc_place {
	struct list_head trunks;
	u32 number;
	struct list_head found;
	u16 hops_before;
	struct lbc_port *parent;
	u32 with_hosts;
	struct lbc_way ways[LBC_MAX_SWITCHES];
};

/**
 * struct lbc_routes - what is known of a LAN's paths
 * @known: by number, the switches to which they have been worked out
 * @tree_known: likewise for the floods' tree
 * @tree: names that tree among all that there have been, or is 0
 * @due: no change of carrier is noticed before this
 * @era: rises whenever the paths gain a trunk
 * @shortened: by number, the era in which a path to the switch last got shorter
 * @roll: tells the present numbering of the switches from the last few
 * @switches: by number
 */
struct lbc_routes {
	DECLARE_BITMAP(known, LBC_MAX_SWITCHES);
	bool tree_known;
	u32 tree;
	ktime_t due;
	u32 era;
	u32 shortened[LBC_MAX_SWITCHES];
	u8 roll;
	struct lbc_switch *switches[LBC_MAX_SWITCHES];
};

#define lbc_for_each_trunk(port, sw) list_for_each_entry(port, &(sw)->place.trunks, trunk.node)

/* These need lan->lock. */
void lbc_routes_forget(struct lbc_routes *routes);
void lbc_routes_gain(struct lbc_port *port);
void lbc_routes_renumber(struct lbc_lan *lan);
void lbc_routes_follow_carrier(struct lbc_port *port, bool on);
u32 lbc_route_era(struct lbc_switch *sw);
u32 lbc_route_hops(struct lbc_switch *from, struct lbc_switch *to, u32 era, int *effort);
u32 lbc_route_tree(struct lbc_switch *sw, int *effort);
void lbc_route_reach(struct lbc_switch *sw, struct list_head *found);

#endif /* _LBC_DATAPATH_ROUTE_H */
