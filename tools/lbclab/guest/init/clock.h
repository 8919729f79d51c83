/* SPDX-License-Identifier: GPL-2.0 */
/* The experiment's time, which counts nanoseconds from its start. */
#ifndef _LBCLAB_CLOCK_H
#define _LBCLAB_CLOCK_H

#include <linux/types.h>

#include "lbc_dilate.h"

#define NEVER		((u64)-1)
#define NSEC_PER_MSEC	1000000ULL
#define NSEC_PER_SEC	1000000000ULL

static inline u64 earlier(u64 a, u64 b)
{
	return a < b ? a : b;
}

void clock_open(void);
void clock_sleep(u64 ns);
u64 clock_monotonic(void);
u64 clock_next_phase(u64 phase_ns);
void clock_start(u64 origin_ns);
long long clock_since_start(u64 monotonic_ns);
u64 clock_now(void);
void clock_request(unsigned long request);
struct dilate_stats clock_take_stats(void);
void clock_set_alarm(int timer, u64 when);

#endif
