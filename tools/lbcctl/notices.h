/* SPDX-License-Identifier: GPL-2.0 */
/* top's words on what is amiss in a switch. */
#ifndef _LBCCTL_NOTICES_H
#define _LBCCTL_NOTICES_H

#include "activity.h"

#define MAX_NOTICES	6

struct notices {
	int count;
	struct notice {
		char text[48];
		bool grave;
	} items[MAX_NOTICES];
};

/* @ports has an entry for each of the sample's. */
struct notices notices_find(const struct sample *sample, const struct activity *all,
			    const struct activity *ports);

#endif
