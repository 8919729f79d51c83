// SPDX-License-Identifier: GPL-2.0

#include "counters.h"

const struct quantile quantiles[QUANTILES] = {
	[QUANTILE_P50]	= { "p50", 500 },
	[QUANTILE_P99]	= { "p99", 990 },
	[QUANTILE_P999]	= { "p99.9", 999 },
	[QUANTILE_MAX]	= { "max", 1000 },
};

u64 latency_frames(const u64 *latency)
{
	u64 frames = 0;
	int n;

	for (n = 0; n < LBC_LATENCY_BUCKETS; n++)
		frames += latency[n];
	return frames;
}

/* All that the coarse histogram tells: the upper edge of the quantile's bucket. */
const char *quantile_bound_text(const struct quantile *quantile, const u64 *latency,
				char text[BRIEF_LEN])
{
	u64 frames = latency_frames(latency), seen = 0;
	int n;

	for (n = 0; frames && n < LBC_LATENCY_BUCKETS; n++) {
		seen += latency[n];
		if (seen * 1000 >= frames * quantile->per_mille)
			return brief_bound((double)(1ULL << n), text);
	}
	return "-";
}

/* The module's own figure, or a bound if it sends none. */
const char *quantile_text(const struct quantile *quantile, const struct lbc_counters *c,
			  char text[BRIEF_LEN])
{
	const struct lbc_counter *counter = &lbc_quantile_table[quantile - quantiles];

	if (!counter_is_present(counter, c))
		return quantile_bound_text(quantile, c->latency, text);
	return brief_time((double)lbc_counter_get(counter, c), text);
}
