/* SPDX-License-Identifier: GPL-2.0 */
/* Which slot it is at a given time, and when a slot begins. Both are exact. */
#ifndef _LBC_CORE_TIMEBASE_H
#define _LBC_CORE_TIMEBASE_H

#include <linux/ktime.h>
#include <linux/math64.h>

#include "lbc_settings.h"

/* So many times a cell's nanoseconds at one bit a second, under 2^47, fit 63 bits. */
#define LBC_FEW_SLOTS	U16_MAX

/**
 * struct lbc_ratio - a fraction that numbers of 63 bits can be multiplied by
 * @above: its numerator
 * @below: its denominator
 * @scaled: its value times 2^@shift, rounded down
 * @shift: as great as fits
 */
struct lbc_ratio {
	u64 above;
	u64 below;
	u64 scaled;
	u32 shift;
};

/**
 * struct lbc_timebase - maps time to slots and back
 * @epoch: the time at which slot @epoch_slot began
 * @epoch_slot: see @epoch
 * @slots_per_ns: the rate, over the nanoseconds of a cell at one bit a second
 * @ns_per_slot: its inverse
 *
 * Slot numbers are 64 bits wide and start at 0. They last 700 years at the
 * shortest slot, and are compared directly.
 *
 * A phase is a time within a slot, in units of 1 / rate of a nanosecond.
 */
struct lbc_timebase {
	ktime_t epoch;
	u64 epoch_slot;
	struct lbc_ratio slots_per_ns;
	struct lbc_ratio ns_per_slot;
};

void lbc_timebase_configure(struct lbc_timebase *tb, const struct lbc_settings *s,
			    ktime_t now);

/*
 * Return @x times the fraction, rounded down, and set *rest to the remainder. The
 * estimate is short by at most a few, so the products may wrap.
 */
static __always_inline u64 lbc_ratio_of(const struct lbc_ratio *ratio, u64 x, u64 *rest)
{
	u64 whole = mul_u64_u64_shr(x, ratio->scaled, ratio->shift & 63);

	for (*rest = x * ratio->above - whole * ratio->below; *rest >= ratio->below;
	     *rest -= ratio->below)
		whole++;
	return whole;
}

/* The slots that it takes to cover @ns. */
static inline u64 lbc_ns_to_slots(const struct lbc_timebase *tb, u64 ns)
{
	u64 rest, slots = lbc_ratio_of(&tb->slots_per_ns, ns, &rest);

	return slots + !!rest;
}

/* Rounded down. */
static __always_inline u64 lbc_slots_to_ns(const struct lbc_timebase *tb, u64 slots)
{
	u64 rest;

	if (likely(slots <= LBC_FEW_SLOTS))
		return div64_u64(slots * tb->ns_per_slot.above, tb->ns_per_slot.below);
	return lbc_ratio_of(&tb->ns_per_slot, slots, &rest);
}

/* The slot that @time, which is not before the epoch, falls in, and its @phase. */
static __always_inline u64 lbc_slot_and_phase(const struct lbc_timebase *tb, ktime_t time,
					      u64 *phase)
{
	return tb->epoch_slot + lbc_ratio_of(&tb->slots_per_ns, time - tb->epoch, phase);
}

static inline u64 lbc_slot_at(const struct lbc_timebase *tb, ktime_t time)
{
	u64 phase;

	return lbc_slot_and_phase(tb, time, &phase);
}

/* The first nanosecond that falls in @slot. Slots before the epoch's count as that one. */
static __always_inline ktime_t lbc_slot_start(const struct lbc_timebase *tb, u64 slot)
{
	u64 rest, ns = lbc_ratio_of(&tb->ns_per_slot, slot - min(slot, tb->epoch_slot), &rest);

	return tb->epoch + ns + !!rest;
}

#endif /* _LBC_CORE_TIMEBASE_H */
