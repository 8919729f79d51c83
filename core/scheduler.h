/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Which class sends next on a link: the highest strict one that is ready, or else a
 * weighted one, by deficit round robin.
 *
 * A round gives each class its weight in bytes, and a class may send while it has any
 * credit. Quanta that are so much smaller than frames mix the classes as finely as their
 * frames allow. Most rounds then send nothing, and those are skipped by arithmetic. A
 * class that is not ready pays off its debt, but saves nothing up.
 */
#ifndef _LBC_CORE_SCHEDULER_H
#define _LBC_CORE_SCHEDULER_H

#include <linux/bitops.h>

#include "lbc_uapi.h"

/**
 * struct lbc_scheduler - the classes' shares of one link. All zeros is all strict.
 * @weighted: a bit for each class that has a weight
 * @weight: of each class
 * @credit: the bytes that each may still send, or below 0 has sent in advance
 */
struct lbc_scheduler {
	u32 weighted;
	u16 weight[LBC_MAX_CLASSES];
	s32 credit[LBC_MAX_CLASSES];
};

/* Go through a set of classes, which has a bit for each, from the lowest. */
#define lbc_for_each_class(class, set)					\
	for (u32 left_ = (set); left_ && ((class) = __ffs(left_), true); left_ &= left_ - 1)

void lbc_scheduler_set_weight(struct lbc_scheduler *s, u32 class, u32 weight);
u32 lbc_scheduler_pick_weighted(struct lbc_scheduler *s, u32 ready);

/* Choose one of the classes that are @ready. lbc_scheduler_charge() must follow. */
static __always_inline u32 lbc_scheduler_pick(struct lbc_scheduler *s, u32 ready)
{
	u32 strict = ready & ~s->weighted;

	return likely(strict) ? __fls(strict) : lbc_scheduler_pick_weighted(s, ready);
}

static __always_inline void lbc_scheduler_charge(struct lbc_scheduler *s, u32 class, u32 bytes)
{
	if (unlikely(s->weight[class]))
		s->credit[class] -= bytes;
}

#endif /* _LBC_CORE_SCHEDULER_H */
