/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_CLOCK_H
#define _LBC_DATAPATH_CLOCK_H

#include "core/agenda.h"

struct lbc_lan;
struct lbc_switch;

/**
 * struct lbc_clock - what the clock remembers between its polls
 * @run_start: when the present run of polls began, or 0
 * @last_work: the time of the last poll that had work
 * @pressure: polls and frames since the last lull, up to a limit
 * @poked: the next poll is to put nothing off
 * @polls: how many have begun
 * @turns: if the switches are several, those that have work
 * @now: likewise, the real time up to which they have done it
 * @tick_ns: the shortest that any of them asks for
 * @max_lag_ns: the most that it will catch up on
 * @leeway_ns: for how long no host can tell what happens inside
 * @lookahead_ns: for how long no switch can tell what another does
 *
 * The fields from @polls on are under lan->lock.
 */
struct lbc_clock {
	ktime_t run_start;
	ktime_t last_work;
	u32 pressure;
	u32 poked;
	u32 polls;
	struct lbc_agenda turns;
	ktime_t now;
	u32 tick_ns;
	s64 max_lag_ns;
	u32 leeway_ns;
	u32 lookahead_ns;
};

void lbc_clock_start(struct lbc_switch *sw);
void lbc_clock_poke(struct lbc_switch *sw);

/* These need lan->lock. */
void lbc_clock_configure(struct lbc_lan *lan);
void lbc_clock_replan(struct lbc_lan *lan);
ktime_t lbc_clock_present(const struct lbc_switch *sw);
void lbc_clock_skip_idle(struct lbc_switch *sw);

#endif /* _LBC_DATAPATH_CLOCK_H */
