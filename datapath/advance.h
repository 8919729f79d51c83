/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_ADVANCE_H
#define _LBC_DATAPATH_ADVANCE_H

#include <linux/ktime.h>

struct lbc_lan;

/**
 * struct lbc_run - how far a poll may go
 * @time: the real time that it is on its way to
 * @budget: the most frames that it may deliver
 * @frames: those that it has
 * @effort: what is left of its work
 */
struct lbc_run {
	ktime_t time;
	int budget;
	int frames;
	int effort;
};

/* This needs lan->lock. */
bool lbc_advance_lan(struct lbc_lan *lan, struct lbc_run *run);

#endif /* _LBC_DATAPATH_ADVANCE_H */
