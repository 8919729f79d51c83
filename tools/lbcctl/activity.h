/* SPDX-License-Identifier: GPL-2.0 */
/* What a switch and its ports did between two samples. */
#ifndef _LBCCTL_ACTIVITY_H
#define _LBCCTL_ACTIVITY_H

#include "sample.h"

/**
 * struct activity - of one port or the whole switch, in one class or in all
 * @port: as it is now, or NULL for the switch
 * @counters: as they are now
 * @bits_in: a second
 * @bits_out: a second
 * @drops: a second: all of the switch's, or those on their way to the port
 * @qdisc_drops: a second
 * @marks: a second, for a class
 * @cells: that wait for the port now
 * @paused: the share of the time for which the port held its sender back
 * @slipped: the share of the slots that the switch missed
 * @latency: the histogram of the frames delivered meanwhile
 */
struct activity {
	const struct port_info *port;
	const struct lbc_counters *counters;
	double bits_in;
	double bits_out;
	double drops;
	double qdisc_drops;
	double marks;
	u64 cells;
	double paused;
	double slipped;
	u64 latency[LBC_LATENCY_BUCKETS];
};

/* A switch that was replaced or resized starts again from zero. */
static inline u64 rise(u64 before, u64 now)
{
	return now > before ? now - before : 0;
}

struct activity activity_of_switch(const struct sample *before, const struct sample *now);
struct activity activity_of_port(const struct sample *before, const struct sample *now,
				 int index, u32 class);
struct activity activity_of_class(const struct sample *before, const struct sample *now,
				  u32 class);
int activity_by_congestion(const void *left, const void *right);

#endif
