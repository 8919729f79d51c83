/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_LOG2_H
#define _LBC_STAND_IN_LINUX_LOG2_H

/* For n of 2 or more. */
#define roundup_pow_of_two(n)	(1ULL << (64 - __builtin_clzll((n) - 1)))

#endif
