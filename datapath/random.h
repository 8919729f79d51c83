/* SPDX-License-Identifier: GPL-2.0 */
/* Random numbers that follow from a seed alone, on every kernel: SplitMix64. */
#ifndef _LBC_DATAPATH_RANDOM_H
#define _LBC_DATAPATH_RANDOM_H

#include <linux/types.h>

static inline u64 lbc_random(u64 *state)
{
	u64 x = *state += 0x9e3779b97f4a7c15ULL;

	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9ULL;
	x = (x ^ x >> 27) * 0x94d049bb133111ebULL;
	return x ^ x >> 31;
}

/* Spread evenly from 0 to @limit - 1. */
static inline u32 lbc_random_below(u64 *state, u32 limit)
{
	return (lbc_random(state) >> 32) * limit >> 32;
}

#endif /* _LBC_DATAPATH_RANDOM_H */
