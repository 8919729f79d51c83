/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An output that is slower than the switch, and so needs more than a slot a cell.
 *
 * At full rate, a cell that leaves in slot t was on the wire from t - 1 to t. A
 * slow output starts on it just as early, or as the cell before it ends, and it
 * leaves in the first slot that is not before its own end.
 */
#ifndef _LBC_FABRIC_PACE_H
#define _LBC_FABRIC_PACE_H

#include <linux/kernel.h>
#include <linux/math64.h>

/**
 * struct lbc_pace - when an output's cells end
 * @slots: a cell takes this many slots and @parts more; 0 at full rate
 * @parts: in units of 1 / @rate of a slot
 * @rate: the output's
 * @leaves: the slot in which the cell on the wire leaves; 0 if there is none
 * @early: the parts by which it ends before that slot
 */
struct lbc_pace {
	u64 slots;
	u64 parts;
	u64 rate;
	u64 leaves;
	u64 early;
};

/* At a new pace, the cell on the wire starts again. */
static inline void lbc_pace_set(struct lbc_pace *pace, u64 switch_rate, u64 rate)
{
	u64 slots = rate < switch_rate ? div64_u64(switch_rate, rate) : 0;
	u64 parts = slots ? switch_rate - slots * rate : 0;

	if (slots != pace->slots || parts != pace->parts || rate != pace->rate)
		*pace = (struct lbc_pace) { .slots = slots, .parts = parts, .rate = rate };
}

static __always_inline bool lbc_pace_is_slow(const struct lbc_pace *pace)
{
	return pace->slots;
}

/* Start on a cell as the last one ends. */
static __always_inline void lbc_pace_continue(struct lbc_pace *pace)
{
	pace->leaves += pace->slots;
	if (pace->early < pace->parts) {
		pace->early += pace->rate;
		pace->leaves++;
	}
	pace->early -= pace->parts;
}

/* Start on a cell that would leave in @slot at full rate. */
static __always_inline void lbc_pace_start(struct lbc_pace *pace, u64 slot)
{
	pace->leaves = slot - 1;
	pace->early = 0;
	lbc_pace_continue(pace);
}

#endif /* _LBC_FABRIC_PACE_H */
