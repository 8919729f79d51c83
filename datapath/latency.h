/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_LATENCY_H
#define _LBC_DATAPATH_LATENCY_H

#include <linux/bitops.h>
#include <linux/minmax.h>

#include "lbc_counters.h"

/* Each doubling has 16 buckets, whose middles are within 3.2 % of all they hold. */
#define LBC_FINE_BITS		4
#define LBC_FINE_BUCKETS	((LBC_LATENCY_BUCKETS - LBC_FINE_BITS + 1) << LBC_FINE_BITS)

/**
 * struct lbc_latency - a histogram of latencies, fine enough for quantiles
 * @min: the least, in nanoseconds, or 0 while there is none
 * @max: the greatest
 * @buckets: see lbc_latency_bucket()
 */
struct lbc_latency {
	u64 min;
	u64 max;
	u64 buckets[LBC_FINE_BUCKETS];
};

/* The top five bits of @ns - 1, after how far down they were shifted. */
static inline u32 lbc_latency_bucket(u64 ns)
{
	u32 shift = fls64((ns - 1) | BIT(LBC_FINE_BITS)) - 1 - LBC_FINE_BITS;

	return min_t(u32, (shift << LBC_FINE_BITS) + ((ns - 1) >> shift),
		     LBC_FINE_BUCKETS - 1);
}

static inline void lbc_latency_add(struct lbc_latency *latency, u32 bucket, u64 ns)
{
	latency->buckets[bucket]++;
	if (unlikely(ns - 1 < latency->min - 1))
		latency->min = ns;
	if (unlikely(ns > latency->max))
		latency->max = ns;
}

void lbc_latency_report(const struct lbc_latency *latency, struct lbc_counters *c);

#endif /* _LBC_DATAPATH_LATENCY_H */
