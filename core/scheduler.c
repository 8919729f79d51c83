// SPDX-License-Identifier: GPL-2.0
/* The weighted classes of a link. scheduler.h has the design. */

#include <linux/limits.h>
#include <linux/minmax.h>

#include "core/scheduler.h"

void lbc_scheduler_set_weight(struct lbc_scheduler *s, u32 class, u32 weight)
{
	if (weight == s->weight[class])
		return;
	s->weight[class] = weight;
	s->credit[class] = 0;
	s->weighted = weight ? s->weighted | BIT(class) : s->weighted & ~BIT(class);
}

/* All the classes that are @ready have weights. Of those with credit, the highest goes. */
u32 lbc_scheduler_pick_weighted(struct lbc_scheduler *s, u32 ready)
{
	s32 rounds = S32_MAX;
	u32 class, first = 0;

	lbc_for_each_class(class, ready) {
		s32 needs = s->credit[class] > 0 ? 0 : -s->credit[class] / s->weight[class] + 1;

		if (needs <= rounds) {
			rounds = needs;
			first = class;
		}
	}
	if (!rounds)
		return first;

	lbc_for_each_class(class, s->weighted) {
		s64 credit = s->credit[class] + (s64)rounds * s->weight[class];

		s->credit[class] = ready & BIT(class) ? credit : min_t(s64, credit, 0);
	}
	return first;
}
