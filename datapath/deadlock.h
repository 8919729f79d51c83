/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_DEADLOCK_H
#define _LBC_DATAPATH_DEADLOCK_H

#include <linux/time64.h>

struct lbc_lan;

/* How soon a deadlock is found. */
#define LBC_WATCHDOG_NS	NSEC_PER_MSEC

/* This needs lan->lock. */
int lbc_find_deadlock(struct lbc_lan *lan);

#endif /* _LBC_DATAPATH_DEADLOCK_H */
