/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_TYPES_H
#define _LBC_STAND_IN_LINUX_TYPES_H

/*
 * The headers in this folder stand in for the kernel's, so that the tools can
 * compile the module's fabric, settings and counters unchanged.
 */
#include_next <linux/types.h>
#include <stdbool.h>
#include <stddef.h>

typedef __u8 u8;
typedef __u16 u16;
typedef __u32 u32;
typedef __u64 u64;
typedef __s32 s32;
typedef __s64 s64;
typedef unsigned int gfp_t;

#endif
