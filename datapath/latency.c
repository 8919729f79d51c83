// SPDX-License-Identifier: GPL-2.0
/* From the fine histogram of latencies to what is reported of it. */

#include <linux/kernel.h>
#include <linux/math64.h>

#include "datapath/latency.h"

/* A bucket holds the latencies above its floor, up to the next one's. */
static u64 lbc_bucket_floor(u32 bucket)
{
	u32 shift = max(bucket >> LBC_FINE_BITS, 1U) - 1;

	return (u64)(bucket - (shift << LBC_FINE_BITS)) << shift;
}

static u64 lbc_bucket_middle(u32 bucket)
{
	return (lbc_bucket_floor(bucket) + 1 + lbc_bucket_floor(bucket + 1)) / 2;
}

/* Fill in the coarse histogram and the quantiles. c->frames_out must be set. */
void lbc_latency_report(const struct lbc_latency *latency, struct lbc_counters *c)
{
	/* A quantile is the latency of the frame of this rank, from the quickest. */
	const u64 ranks[] = {
		c->frames_out - div_u64(c->frames_out, 2),
		c->frames_out - div_u64(c->frames_out, 100),
		c->frames_out - div_u64(c->frames_out, 1000),
	};
	u64 *const quantiles[] = {
		&c->latency_p50_ns, &c->latency_p99_ns, &c->latency_p999_ns,
	};
	u32 bucket, q = 0;
	u64 frames = 0;

	for (bucket = 0; frames < c->frames_out && bucket < LBC_FINE_BUCKETS; bucket++) {
		if (!latency->buckets[bucket])
			continue;
		frames += latency->buckets[bucket];
		c->latency[min(fls64(lbc_bucket_floor(bucket)), LBC_LATENCY_BUCKETS - 1)] +=
			latency->buckets[bucket];
		for (; q < ARRAY_SIZE(ranks) && frames >= ranks[q]; q++)
			*quantiles[q] = clamp(lbc_bucket_middle(bucket), latency->min,
					      latency->max);
	}
	c->latency_max_ns = latency->max;
}
