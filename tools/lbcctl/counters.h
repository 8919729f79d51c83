/* SPDX-License-Identifier: GPL-2.0 */
/* Figures derived from a set of counters. */
#ifndef _LBCCTL_COUNTERS_H
#define _LBCCTL_COUNTERS_H

#include "decode.h"
#include "print.h"

/* In the order of lbc_quantile_table. */
enum { QUANTILE_P50, QUANTILE_P99, QUANTILE_P999, QUANTILE_MAX, QUANTILES };

struct quantile {
	const char *name;
	u32 per_mille;
};

extern const struct quantile quantiles[QUANTILES];

u64 latency_frames(const u64 *latency);
const char *quantile_bound_text(const struct quantile *quantile, const u64 *latency,
				char text[BRIEF_LEN]);
const char *quantile_text(const struct quantile *quantile, const struct lbc_counters *c,
			  char text[BRIEF_LEN]);

#endif
