// SPDX-License-Identifier: GPL-2.0
/* A poll's work: all that is due in the switches of a LAN, in order of time. */

#include "datapath/advance.h"
#include "datapath/deliver.h"
#include "datapath/sender.h"
#include "datapath/turn.h"

/* Collect, admit and run, up to the real time @end. Return whether it got as far as it may. */
static __always_inline bool lbc_advance(struct lbc_switch *sw, ktime_t end, struct lbc_run *run)
{
	ktime_t next, until, goal = lbc_switch_time(sw, run->time);
	const struct lbc_senders *senders = &sw->lan->senders;
	struct lbc_core *core = sw->core;

	for (;;) {
		if (core->done || sw->cables.frames) {
			run->frames += lbc_collect(sw, goal, run->budget - run->frames);
			if (run->frames >= run->budget)
				return false;
		}
		next = lbc_links_admit(sw, &run->effort);
		if (run->effort <= 0)
			return false;
		until = lbc_switch_time(sw, min(end, senders->horizon));
		if (core->now >= until)
			return true;
		run->effort = core->ops->run(core, clamp(next, core->now, until), run->effort);
	}
}

static void lbc_see_drained(struct lbc_switch *sw)
{
	if (unlikely(sw->links.held) && !sw->core->frames)
		wake_up(&sw->drained);
}

/*
 * One of several switches has its turn. It may go on for as long as no frame can reach it
 * that is yet to leave another.
 */
static bool lbc_take_turn(struct lbc_switch *sw, struct lbc_run *run)
{
	const struct lbc_lan *lan = sw->lan;
	ktime_t first = lbc_agenda_next(&lan->clock.turns);
	ktime_t end = min(run->time, first + max(lan->clock.lookahead_ns, 1U) - 1);
	ktime_t start = lbc_switch_time(sw, min3(sw->turn.due, end, lan->senders.horizon));
	struct lbc_core *core = sw->core;
	bool done;

	/* The paths change for all in the same instant. */
	if (unlikely(lan->routes.due <= end) && lan->routes.due > first) {
		end = lan->routes.due - 1;
		start = min(start, lbc_switch_time(sw, end));
	}
	run->effort = core->ops->run(core, max(start, core->now), run->effort) - 1;
	done = run->effort > 0 && lbc_advance(sw, end, run);
	lbc_plan_turn(sw);
	lbc_see_drained(sw);
	return done;
}

/*
 * The switch that must work next, or NULL. Under an exact clock, polls are so close that
 * each would find one event of some switch. So a switch rests until a host could tell, and
 * then does a batch while its queues are in the CPU's cache.
 */
static struct lbc_switch *lbc_next_turn_of(struct lbc_lan *lan, ktime_t until, u32 rest_ns)
{
	ktime_t due = lbc_agenda_next(&lan->clock.turns);
	struct lbc_switch *sw;

	if (due <= until - rest_ns)
		return lbc_next_to_work(lan);
	if (due > until || lbc_senders_alarm(&lan->senders) > until)
		return NULL;
	sw = container_of(lbc_agenda_first(&lan->senders.alarms), struct lbc_port, link.alarm)->sw;
	return sw->turn.due <= until && lan->routes.due > until ? sw : lbc_next_to_work(lan);
}

/* As lbc_advance(), for all the switches of a LAN. */
static noinline bool lbc_advance_joined(struct lbc_lan *lan, struct lbc_run *run)
{
	struct lbc_clock *clock = &lan->clock;
	u32 rest_ns = min(clock->lookahead_ns, clock->leeway_ns);
	struct lbc_switch *sw;
	ktime_t until;

	if (clock->tick_ns || (READ_ONCE(clock->poked) && xchg(&clock->poked, 0)))
		rest_ns = 0;
	for (;;) {
		until = min(run->time, lan->senders.horizon);
		sw = lbc_next_turn_of(lan, until, rest_ns);
		if (sw)
			until = lbc_agenda_next(&clock->turns);
		clock->now = max(clock->now, min(until, lbc_agenda_next(&clock->turns)));
		if (lbc_agenda_next(&lan->outbound) <= until)
			run->frames += lbc_collect_cables(lan, until, run->budget - run->frames);
		if (run->frames >= run->budget || (sw && !lbc_take_turn(sw, run)))
			return false;
		if (!sw)
			return true;
	}
}

/* Return whether it got as far as it may. */
bool lbc_advance_lan(struct lbc_lan *lan, struct lbc_run *run)
{
	struct lbc_switch *sw = lbc_lan_owner(lan);
	bool done;

	if (!lbc_lan_is_lone(lan))
		return lbc_advance_joined(lan, run);
	done = lbc_advance(sw, run->time, run);
	lbc_see_drained(sw);
	return done;
}
