// SPDX-License-Identifier: GPL-2.0

#include "core/timebase.h"
#include "core/wire.h"

/* By long division, which is exact on every kernel and processor. */
static struct lbc_ratio lbc_ratio(u64 above, u64 below)
{
	struct lbc_ratio ratio = { .above = above, .below = below };
	u64 rest;

	ratio.scaled = div64_u64_rem(above, below, &rest);
	for (; ratio.shift < 63 && ratio.scaled < BIT_ULL(63); ratio.shift++) {
		ratio.scaled *= 2;
		rest *= 2;
		if (rest >= below) {
			ratio.scaled++;
			rest -= below;
		}
	}
	return ratio;
}

/*
 * Follow the rate and cell of @s. If either is new, the present slot begins again
 * @now. A time base that is all zeros starts at slot 0.
 */
void lbc_timebase_configure(struct lbc_timebase *tb, const struct lbc_settings *s,
			    ktime_t now)
{
	u64 cell_ns = s->cell * LBC_BYTE_NS;

	if (tb->ns_per_slot.above == cell_ns && tb->ns_per_slot.below == s->rate)
		return;
	if (tb->ns_per_slot.below)
		tb->epoch_slot = lbc_slot_at(tb, now);
	tb->epoch = now;
	tb->slots_per_ns = lbc_ratio(s->rate, cell_ns);
	tb->ns_per_slot = lbc_ratio(cell_ns, s->rate);
}
