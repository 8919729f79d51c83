// SPDX-License-Identifier: GPL-2.0
/* The real machine's clocks. */

#include <linux/sched/clock.h>
#include <linux/time.h>
#include <linux/unistd.h>

#include <os.h>

#include "clock.h"

/* User-Mode Linux would schedule by jiffies, which no real machine does. */
unsigned long long notrace sched_clock(void)
{
	static u64 boot;
	u64 now = os_nsecs();

	if (!boot)
		boot = now;
	return now - boot;
}

/* All that the guest's kernel has cost the real machine, its timer's signals included. */
u64 bench_cpu_ns(void)
{
	struct timespec64 time;

	syscall(__NR_clock_gettime, CLOCK_PROCESS_CPUTIME_ID, &time);
	return timespec64_to_ns(&time);
}
