// SPDX-License-Identifier: GPL-2.0
/*
 * The paths through a LAN: the shortest ones for unicast, and a tree for floods.
 *
 * All the switches change their paths in the same instant, so they never disagree.
 * A change only forgets what was known. The first frame for a switch has the paths
 * to it worked out again, by a breadth-first search that needs no memory and so
 * cannot fail. Nor does reroute_delay need a timer: the first frame that is routed
 * after it has passed is soon enough.
 *
 * A frame only ever gets nearer to its switch, so it cannot come back to one that it
 * has left unless that has got nearer meanwhile. Each new trunk therefore begins an
 * era, and if it shortens a path, the frames of earlier eras do without it.
 */

#include "datapath/route.h"
#include "datapath/state.h"
#include "datapath/tag.h"

/* The trunks that a search looks at for one unit of a core's effort. */
#define LBC_TRUNKS_PER_EFFORT	4

/* They are counted for all LANs together, as a frame may outlive its own. */
static atomic_t lbc_eras;

/* A trunk has come or gone. */
void lbc_routes_forget(struct lbc_routes *routes)
{
	bitmap_zero(routes->known, LBC_MAX_SWITCHES);
	routes->tree_known = false;
}

/* The trunk of @port has come, or may be used again. */
void lbc_routes_gain(struct lbc_port *port)
{
	struct lbc_routes *routes = &port->sw->lan->routes;

	routes->era = atomic_inc_return(&lbc_eras);
	port->trunk.era = routes->era;
	port->trunk.peer->trunk.era = routes->era;
	lbc_routes_forget(routes);
}

/* Switches have come or gone. */
void lbc_routes_renumber(struct lbc_lan *lan)
{
	struct lbc_routes *routes = &lan->routes;
	struct lbc_switch *sw;
	static atomic_t rolls;
	u32 number = 0;

	memset(routes, 0, sizeof(*routes));
	routes->roll = atomic_inc_return(&rolls);
	routes->era = atomic_inc_return(&lbc_eras);
	lbc_for_each_switch(sw, lan) {
		sw->place.number = number;
		routes->shortened[number] = routes->era;
		routes->switches[number++] = sw;
	}
}

/* Have the paths follow the changes of carrier that are noticed by the real time @now. */
static noinline void lbc_routes_notice(struct lbc_lan *lan, ktime_t now)
{
	struct lbc_switch *sw;
	struct lbc_port *port;
	ktime_t at;

	lan->routes.due = KTIME_MAX;
	lbc_for_each_switch(sw, lan) {
		lbc_for_each_trunk(port, sw) {
			if (port->trunk.usable == lbc_port_has_carrier(port))
				continue;
			at = lbc_real_time(sw, port->trunk.noticed_at);
			if (at > now) {
				lan->routes.due = min(lan->routes.due, at);
				continue;
			}
			port->trunk.usable = !port->trunk.usable;
			if (port->trunk.usable)
				lbc_routes_gain(port);
			else
				lbc_routes_forget(&lan->routes);
		}
	}
}

static void lbc_routes_update(struct lbc_switch *sw)
{
	ktime_t now = lbc_real_time(sw, sw->core->now);

	if (unlikely(now >= sw->lan->routes.due))
		lbc_routes_notice(sw->lan, now);
}

/*
 * The trunk of @port is about to have its carrier turned @on or off, which the caller
 * must do. If that undoes a change that has yet to be noticed, neither ever is.
 */
void lbc_routes_follow_carrier(struct lbc_port *port, bool on)
{
	struct lbc_switch *sw = port->sw, *far = port->trunk.peer->sw;
	u64 delay = max(sw->settings.reroute_delay, far->settings.reroute_delay);
	/* With no delay, even frames that the clock is late with take the new paths. */
	ktime_t at = delay ? ktime_get() + delay : 0;

	if (on == lbc_port_has_carrier(port))
		return;
	lbc_routes_update(sw);
	port->trunk.noticed_at = lbc_switch_time(sw, at);
	port->trunk.peer->trunk.noticed_at = lbc_switch_time(far, at);
	sw->lan->routes.due = min(sw->lan->routes.due, at);
}

static void lbc_search_begin(struct lbc_lan *lan)
{
	struct lbc_switch *sw;

	lbc_for_each_switch(sw, lan)
		INIT_LIST_HEAD(&sw->place.found);
}

/* Return whether the search meets @sw for the first time, and will come to it. */
static bool lbc_search_finds(struct lbc_switch *sw, struct list_head *found)
{
	if (!list_empty(&sw->place.found))
		return false;
	list_add_tail(&sw->place.found, found);
	return true;
}

/*
 * Work out the shortest paths from every switch to @to, by the trunks that have been usable
 * since @era. Return whether any is shorter than in the last search.
 */
static noinline bool lbc_route_search(struct lbc_switch *to, u32 era, int *effort)
{
	bool usable, leads, shorter = false;
	u32 n = to->place.number, trunks = 0;
	struct lbc_way *way, *far_way;
	struct lbc_switch *sw, *far;
	struct lbc_port *port;
	LIST_HEAD(found);

	lbc_search_begin(to->lan);
	lbc_for_each_switch(sw, to->lan) {
		sw->place.hops_before = sw->place.ways[n].hops;
		sw->place.ways[n] = (struct lbc_way) { .hops = sw == to ? 0 : LBC_UNREACHABLE };
	}
	lbc_search_finds(to, &found);

	list_for_each_entry(sw, &found, place.found) {
		way = &sw->place.ways[n];
		shorter |= way->hops < sw->place.hops_before;
		lbc_for_each_trunk(port, sw) {
			far = port->trunk.peer->sw;
			far_way = &far->place.ways[n];
			usable = port->trunk.usable && port->trunk.era <= era;
			if (usable && lbc_search_finds(far, &found))
				far_way->hops = way->hops + 1;
			leads = usable && far_way->hops < way->hops;
			__assign_bit(n, port->trunk.leads_to, leads);
			if (leads && !way->trunks++)
				way->first = port->index;
			trunks++;
		}
	}
	*effort -= trunks / LBC_TRUNKS_PER_EFFORT;
	return shorter;
}

/* The era of a frame that a host sends into @sw. */
u32 lbc_route_era(struct lbc_switch *sw)
{
	lbc_routes_update(sw);
	return sw->lan->routes.era;
}

static bool lbc_era_is_past(const struct lbc_routes *routes, u32 era, u32 number)
{
	return unlikely(era != routes->era) && era < routes->shortened[number];
}

/*
 * Return how many trunks lie between two switches for a frame of @era, or %LBC_UNREACHABLE.
 * If there is a path, the first one's trunks now know whether they lead to the second.
 */
u32 lbc_route_hops(struct lbc_switch *from, struct lbc_switch *to, u32 era, int *effort)
{
	struct lbc_routes *routes = &from->lan->routes;
	u32 n = to->place.number;

	lbc_routes_update(from);
	if (unlikely(!test_bit(n, routes->known)) && !lbc_era_is_past(routes, era, n)) {
		if (lbc_route_search(to, U32_MAX, effort))
			routes->shortened[n] = routes->era;
		__set_bit(n, routes->known);
	}
	if (lbc_era_is_past(routes, era, n)) {
		lbc_route_search(to, era, effort);
		__clear_bit(n, routes->known);
	}
	return from->place.ways[n].hops;
}

static bool lbc_has_hosts(const struct lbc_switch *sw)
{
	u32 i;

	for_each_set_bit(i, sw->ports_carrier, sw->settings.ports)
		if (!sw->ports[i]->trunk.peer)
			return true;
	return false;
}

/* Span what can be reached from @root. Return whether a switch has a new parent. */
static bool lbc_tree_grow(struct lbc_switch *root, struct list_head *found)
{
	bool changed = root->place.parent;
	struct lbc_port *port, *peer;
	struct lbc_switch *sw;

	root->place.parent = NULL;
	list_for_each_entry(sw, found, place.found) {
		sw->place.with_hosts = lbc_has_hosts(sw);
		lbc_for_each_trunk(port, sw) {
			peer = port->trunk.peer;
			port->trunk.floods = false;
			if (!port->trunk.usable || !lbc_search_finds(peer->sw, found))
				continue;
			changed |= peer->sw->place.parent != peer;
			peer->sw->place.parent = peer;
		}
	}
	return changed;
}

/* Let floods take the tree's trunks, in the directions in which there are hosts. */
static void lbc_tree_open(struct lbc_switch *root, struct list_head *found)
{
	struct lbc_switch *sw;
	struct lbc_port *up;

	list_for_each_entry_reverse(sw, found, place.found)
		if (sw != root)
			sw->place.parent->trunk.peer->sw->place.with_hosts += sw->place.with_hosts;
	list_for_each_entry(sw, found, place.found) {
		up = sw->place.parent;
		if (!up)
			continue;
		up->trunk.floods = sw->place.with_hosts < root->place.with_hosts;
		up->trunk.peer->trunk.floods = sw->place.with_hosts;
	}
}

/* Where trunks without carrier cut the LAN apart, each part has a tree. */
static noinline void lbc_tree_search(struct lbc_lan *lan, int *effort)
{
	static atomic_t trees;
	bool changed = !lan->routes.tree;
	struct lbc_switch *root;

	lbc_search_begin(lan);
	lbc_for_each_switch(root, lan) {
		LIST_HEAD(found);

		if (!lbc_search_finds(root, &found))
			continue;
		changed |= lbc_tree_grow(root, &found);
		lbc_tree_open(root, &found);
	}
	if (changed)
		lan->routes.tree = (u32)atomic_inc_return(&trees) % LBC_TAG_VALUE + 1;
	lan->routes.tree_known = true;
	*effort -= LBC_TRUNKS_PER_EFFORT * lan->count;
}

/* Return the name of the present tree. The trunks now know whether floods take them. */
u32 lbc_route_tree(struct lbc_switch *sw, int *effort)
{
	lbc_routes_update(sw);
	if (unlikely(!sw->lan->routes.tree_known))
		lbc_tree_search(sw->lan, effort);
	return sw->lan->routes.tree;
}

/*
 * List the switches that are cabled to @sw, with or without carrier, by place.found.
 * It is the first of them. The list lasts until a frame is routed.
 */
void lbc_route_reach(struct lbc_switch *sw, struct list_head *found)
{
	struct lbc_port *port;

	lbc_search_begin(sw->lan);
	lbc_search_finds(sw, found);
	list_for_each_entry(sw, found, place.found)
		lbc_for_each_trunk(port, sw)
			lbc_search_finds(port->trunk.peer->sw, found);
}
