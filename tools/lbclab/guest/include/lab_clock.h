/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each engine's clock gives the traffic module. No other kernel has these
 * symbols, so that module loads nowhere else.
 */
#ifndef _LAB_CLOCK_H
#define _LAB_CLOCK_H

#include "lab_share.h"

struct lab_share *lab_clock_share(void);

/* Work takes no time while the clock is held. */
void lab_clock_hold(bool held);

/* Whether work takes time at all. */
bool lab_clock_counts_work(void);

/*
 * If @wanted, call @errand with interrupts off. The guest cannot tell whether it was,
 * provided that it sets no timer, wakes no task and allocates nothing.
 */
void lab_clock_aside(bool wanted, void (*errand)(void *), void *arg);

/*
 * The experiment starts. @look is first due @ns from now, and returns the time
 * until it is due again. The clock itself calls it, with interrupts off, after
 * all else that happens at that time. So it sets no timer and wakes no task.
 */
void lab_clock_start(u64 (*look)(void), u64 ns);

#endif /* _LAB_CLOCK_H */
