/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The order in which the switches of a LAN do their work: that of time, and within one
 * nanosecond that of their numbers, so that it never depends on when the timer fired.
 *
 * A switch's turn is never later than its next work. It may be earlier, at no cost but
 * the look. A lone switch needs no turns.
 */
#ifndef _LBC_DATAPATH_TURN_H
#define _LBC_DATAPATH_TURN_H

#include "datapath/state.h"

/* Some switch has a turn. */
static inline struct lbc_switch *lbc_next_to_work(const struct lbc_lan *lan)
{
	return container_of(lbc_agenda_first(&lan->clock.turns), struct lbc_switch, turn);
}

/* Give the switch its turn at the real time @due, or with KTIME_MAX none. */
static inline void lbc_set_turn(struct lbc_switch *sw, ktime_t due)
{
	struct lbc_agenda *turns = &sw->lan->clock.turns;

	if (sw->turn.due != KTIME_MAX)
		lbc_agenda_remove(turns, &sw->turn);
	sw->turn.due = due;
	sw->turn.rank = sw->place.number;
	if (due != KTIME_MAX)
		lbc_agenda_add(turns, &sw->turn, due);
}

/* The real time at which a switch's links or its core next have work, or KTIME_MAX. */
static __always_inline ktime_t lbc_switch_due(const struct lbc_switch *sw, bool lazy)
{
	const struct lbc_core *core = sw->core;
	ktime_t due = core->done ? core->now :
		      min(lbc_links_next(sw), core->ops->next_out(core, lazy));

	return due == KTIME_MAX ? due : lbc_real_time(sw, max(due, core->now));
}

/* Whatever the switch had to do may have changed. */
static inline void lbc_plan_turn(struct lbc_switch *sw)
{
	if (!lbc_lan_is_lone(sw->lan))
		lbc_set_turn(sw, lbc_switch_due(sw, true));
}

/* The switch has been given work for @due, in its own time, outside its turn. */
static __always_inline void lbc_expect_work(struct lbc_switch *sw, ktime_t due)
{
	if (lbc_lan_is_lone(sw->lan))
		return;
	due = lbc_real_time(sw, max(due, sw->core->now));
	if (due < sw->turn.due)
		lbc_set_turn(sw, due);
}

#endif /* _LBC_DATAPATH_TURN_H */
