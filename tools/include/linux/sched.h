/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_SCHED_H
#define _LBC_STAND_IN_LINUX_SCHED_H

static inline void cond_resched(void)
{
}

#endif
