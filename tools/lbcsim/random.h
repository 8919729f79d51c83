/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCSIM_RANDOM_H
#define _LBCSIM_RANDOM_H

#include <linux/types.h>

/* SplitMix64 (Steele, Lea and Flood), which is the same on every machine. */
static inline u64 random_next(u64 *state)
{
	u64 bits = *state += 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
	bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
	return bits ^ bits >> 31;
}

enum random_stream {
	RANDOM_PATTERN,
	RANDOM_ARRIVALS,
};

static inline u64 random_seed(u32 seed, enum random_stream stream)
{
	u64 state = (u64)stream << 32 | seed;

	return random_next(&state);
}

/* Turn 32 random bits into a number below @n. */
static inline u32 random_below(u32 bits, u32 n)
{
	return (u64)bits * n >> 32;
}

/* 32 random bits are below this with probability @p. */
static inline u64 random_threshold(double p)
{
	return p * 0x1p32 + 0.5;
}

#endif /* _LBCSIM_RANDOM_H */
