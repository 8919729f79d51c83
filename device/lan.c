// SPDX-License-Identifier: GPL-2.0
/*
 * The making and unmaking of LANs, as trunks join and part their switches.
 *
 * Each switch brings a struct lbc_lan of its own, and a LAN uses that of one of its
 * switches. The others lie idle until they are needed again, so parting needs no memory,
 * and cannot fail.
 *
 * While switches move, the clocks of both LANs stand still. The frames in the switches
 * and on their cables stay where they are, and keep their times.
 */

#include <linux/rtnetlink.h>

#include "datapath/deliver.h"
#include "datapath/sender.h"
#include "datapath/tune.h"
#include "datapath/turn.h"
#include "device/lan.h"
#include "device/registry.h"

/* Make a new switch, which has its core, a LAN of one. */
int lbc_lan_init(struct lbc_switch *sw)
{
	struct lbc_lan *lan = &sw->own_lan;
	int err;

	spin_lock_init(&lan->lock);
	INIT_LIST_HEAD(&lan->switches);
	INIT_LIST_HEAD(&sw->place.trunks);
	list_add(&sw->lan_node, &lan->switches);
	lan->count = 1;
	sw->lan = lan;

	err = lbc_fdb_init(&lan->fdb);
	if (err)
		return err;
	err = lbc_receivers_start(lan);
	if (err) {
		lbc_fdb_destroy(&lan->fdb);
		return err;
	}
	lbc_clock_start(sw);
	return 0;
}

/* The switch has no trunks, and its ports are down. */
void lbc_lan_stop(struct lbc_switch *sw)
{
	lbc_waker_stop(&sw->own_lan.waker);
	lbc_receivers_stop(&sw->own_lan.receivers);
}

/* The first grace period also covers those who took it for another switch's LAN. */
void lbc_lan_free(struct lbc_switch *sw)
{
	struct lbc_lan *lan = &sw->own_lan;
	u32 i;

	synchronize_rcu();
	lbc_waker_release(&lan->waker);
	for (i = 0; i < lan->receivers.n_rxqs; i++)
		lbc_waker_release(&lan->receivers.rxqs[i].waker);
	synchronize_rcu();

	lbc_receivers_free(&lan->receivers);
	lbc_fdb_destroy(&lan->fdb);
}

/* Only the holder of RTNL takes two such locks, so their order does not matter. */
static void lbc_lans_lock(struct lbc_lan *a, struct lbc_lan *b)
	__acquires(&a->lock) __acquires(&b->lock)
{
	ASSERT_RTNL();
	spin_lock_bh(&a->lock);
	spin_lock_nested(&b->lock, SINGLE_DEPTH_NESTING);
}

static void lbc_lans_unlock(struct lbc_lan *a, struct lbc_lan *b)
	__releases(&b->lock) __releases(&a->lock)
{
	spin_unlock(&b->lock);
	spin_unlock_bh(&a->lock);
}

/* Stop both clocks, and let the hosts have the frames that @from has delivered. */
static void lbc_move_begin(struct lbc_lan *from, struct lbc_lan *to)
{
	lbc_lans_lock(from, to);
	from->stopped = true;
	to->stopped = true;
	lbc_lans_unlock(from, to);

	synchronize_net();
	lbc_receivers_drain(&from->receivers);
}

static void lbc_move(struct lbc_switch *sw, struct lbc_lan *to)
{
	struct lbc_lan *from = sw->lan;
	u32 i;

	lbc_lans_lock(from, to);
	lbc_set_turn(sw, KTIME_MAX);
	lbc_links_leave_lan(sw);
	lbc_deliver_change_lan(sw, to);
	sw->retired.timer_fires += atomic64_read(&from->waker.fires) -
				   atomic64_read(&to->waker.fires);
	list_move_tail(&sw->lan_node, &to->switches);
	WRITE_ONCE(from->count, from->count - 1);
	WRITE_ONCE(to->count, to->count + 1);
	WRITE_ONCE(sw->lan, to);
	lbc_switch_touch(sw);
	lbc_lans_unlock(from, to);

	for (i = 0; i < sw->ports_made; i++) {
		lbc_lans_lock(from, to);
		lbc_fdb_change_lan(sw->ports[i], &from->fdb);
		lbc_lans_unlock(from, to);
		cond_resched();
	}
}

static void lbc_lan_resume(struct lbc_lan *lan)
{
	spin_lock_bh(&lan->lock);
	lbc_clock_replan(lan);
	lbc_routes_renumber(lan);
	lbc_senders_gather(lan);
	lbc_tune_lan(lan);
	lan->stopped = false;
	spin_unlock_bh(&lan->lock);
	lbc_waker_poke(&lan->waker);
}

static void lbc_move_end(struct lbc_lan *from, struct lbc_lan *to)
{
	/* No sender announces a frame to the wrong LAN after this. */
	synchronize_net();
	lbc_lan_resume(from);
	lbc_lan_resume(to);
}

/* Make one LAN of two, which have at most %LBC_MAX_SWITCHES between them. */
void lbc_lans_merge(struct lbc_lan *a, struct lbc_lan *b)
{
	struct lbc_switch *sw, *next;

	if (a->count < b->count)
		swap(a, b);
	lbc_move_begin(b, a);
	list_for_each_entry_safe(sw, next, &b->switches, lan_node)
		lbc_move(sw, a);
	lbc_move_end(b, a);
}

/* Return whether a path of trunks leads from @from to @to. */
static bool lbc_are_cabled(struct lbc_switch *from, struct lbc_switch *to)
{
	LIST_HEAD(found);
	bool cabled;

	lbc_lock(from);
	lbc_route_reach(from, &found);
	cabled = !list_empty(&to->place.found);
	lbc_unlock(from);
	return cabled;
}

/* A trunk between @a and @b is gone. If no others join them, make two LANs of theirs. */
void lbc_lan_split(struct lbc_switch *a, struct lbc_switch *b)
{
	struct lbc_lan *from = a->lan;
	struct lbc_switch *sw;
	LIST_HEAD(found);

	if (lbc_are_cabled(a, b))
		return;
	/* The side that brought the LAN keeps it. */
	if (lbc_are_cabled(a, lbc_lan_owner(from)))
		a = b;

	lbc_move_begin(from, &a->own_lan);
	lbc_lock(a);
	lbc_route_reach(a, &found);
	lbc_unlock(a);
	list_for_each_entry(sw, &found, place.found)
		lbc_move(sw, &a->own_lan);
	lbc_move_end(from, &a->own_lan);
}
