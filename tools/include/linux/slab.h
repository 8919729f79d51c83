/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_SLAB_H
#define _LBC_STAND_IN_LINUX_SLAB_H

#include <linux/types.h>
#include <stdlib.h>

#define GFP_KERNEL	1U
#define GFP_ATOMIC	2U
#define __GFP_NOWARN	4U

static inline void *kcalloc(size_t n, size_t size, gfp_t gfp)
{
	(void)gfp;
	return calloc(n, size);
}

#define kvcalloc(n, size, gfp)	kcalloc(n, size, gfp)
#define kzalloc(size, gfp)	kcalloc(1, size, gfp)
#define kfree(pointer)		free(pointer)
#define kvfree(pointer)		free(pointer)

#endif
