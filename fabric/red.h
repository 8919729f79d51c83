/* SPDX-License-Identifier: GPL-2.0 */
/* Which packets to mark: by a step, or at random along RED's line. */
#ifndef _LBC_FABRIC_RED_H
#define _LBC_FABRIC_RED_H

#include <linux/kernel.h>

#include "lbc_uapi.h"

#define LBC_RED_BITS	24

/**
 * struct lbc_red - the rule for marking
 * @min: no mark for a backlog up to this
 * @max: a mark for every backlog above this
 * @percent: the chance of one at @max
 * @state: of the random numbers, which its owner seeds
 */
struct lbc_red {
	u32 min;
	u32 max;
	u32 percent;
	u64 state;
};

/* From the settings of these names. */
static inline void lbc_red_set(struct lbc_red *red, u32 ecn, u32 ecn_max, u32 ecn_percent)
{
	red->min = ecn;
	red->max = ecn_max == LBC_OFF ? ecn : ecn_max;
	red->percent = ecn_percent;
}

/* The top bits of Knuth's 64-bit linear congruential generator. */
static inline u64 lbc_red_draw(struct lbc_red *red)
{
	red->state = red->state * 6364136223846793005ULL + 1442695040888963407ULL;
	return red->state >> (64 - LBC_RED_BITS);
}

/* Whether to mark a packet that finds @backlog cells bound for its output. */
static inline bool lbc_red_marks(struct lbc_red *red, u64 backlog)
{
	if (likely(backlog <= red->min))
		return false;
	return backlog > red->max ||
	       lbc_red_draw(red) * (red->max - red->min) * 100 <
	       (backlog - red->min) * red->percent << LBC_RED_BITS;
}

#endif /* _LBC_FABRIC_RED_H */
