/* SPDX-License-Identifier: GPL-2.0 */
/* Whole switches in a random graph, and a log of where their frames went. */
#ifndef _LBC_TEST_NETWORK_H
#define _LBC_TEST_NETWORK_H

#include "datapath/state.h"
#include "rig.h"

#define NET_SWITCHES	6
#define NET_PORTS	4	/* the first is a host's */
#define NET_FRAMES	60
#define NET_HOPS	(NET_FRAMES * NET_SWITCHES * NET_PORTS)
#define NET_FAR		1000	/* the distance where there is no path */
#define NET_ALL		NET_SWITCHES

/* From a switch's host to another's, or to %NET_ALL. Times count from the round's start. */
struct net_frame {
	u32 from;
	u32 to;
	u32 len;
	s64 arrives;
};

/* A frame's end has left a port. */
struct net_hop {
	u32 frame;
	u32 sw;
	u32 port;
	s64 left;
};

struct net_watcher {
	struct lbc_watcher watcher;
	struct net_rig *net;
	u32 sw;
	u32 port;
};

struct net_rig {
	struct kunit *test;
	struct rnd_state rnd;
	struct lbc_switch *sw[NET_SWITCHES];
	struct net_watcher watchers[NET_SWITCHES][NET_PORTS];
	ktime_t start[NET_SWITCHES];
	struct net_frame frames[NET_FRAMES];
	struct net_hop hops[NET_HOPS];
	atomic_t n_hops;
	struct lbc_counters counters;
};

struct net_rig *net_create(struct kunit *test);
void net_destroy(struct kunit *test);
void net_set(struct net_rig *net, u32 sw, const struct lbc_settings *s);
void net_join(struct net_rig *net, struct lbc_port *port, struct lbc_port *peer, u32 delay);
void net_part_all(struct net_rig *net);
void net_cable_at_random(struct net_rig *net, u32 least_delay, u32 most_delay);
void net_set_carrier(struct lbc_port *port, bool on);
struct lbc_port *net_random_trunk(struct net_rig *net);
u32 net_number(const struct net_rig *net, const struct lbc_switch *sw);
void net_distances(const struct net_rig *net, u32 distance[NET_SWITCHES][NET_SWITCHES]);
void net_begin(struct net_rig *net, u32 frames);
void net_finish(struct net_rig *net);
u64 net_drops(struct net_rig *net, enum lbc_drop reason);

#endif /* _LBC_TEST_NETWORK_H */
