/* SPDX-License-Identifier: GPL-2.0 */
/* A look at a switch from another module, such as the one in lbclab's guest. */
#ifndef _LBC_SNAPSHOT_H
#define _LBC_SNAPSHOT_H

#include "lbc_counters.h"

#define LBC_QUEUE_TYPES	(LBC_QUEUE_TYPE_RESEQUENCER + 1)

/**
 * struct lbc_snapshot - a switch, or one of its ports, at one time
 * @cells: in each type of queue that leads there. A VOMQ leads to every port of
 *	its output module.
 * @counters: without the quantiles of latency
 * @class_count: the switch's number of classes
 * @classes: the counters of each
 */
struct lbc_snapshot {
	u64 cells[LBC_QUEUE_TYPES];
	struct lbc_counters counters;
	u32 class_count;
	struct lbc_class_counters classes[LBC_MAX_CLASSES];
};

struct net_device;

int lbc_snapshot_take(struct net_device *dev, struct lbc_snapshot *whole,
		      struct lbc_snapshot *ports, u32 count);

#endif /* _LBC_SNAPSHOT_H */
