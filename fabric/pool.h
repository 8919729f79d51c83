/* SPDX-License-Identifier: GPL-2.0 */
/* The buffer that all the outputs of a switch share, and each one's limit in it. */
#ifndef _LBC_FABRIC_POOL_H
#define _LBC_FABRIC_POOL_H

#include <linux/kernel.h>

#include "lbc_settings.h"

/**
 * struct lbc_pool - a shared buffer
 * @cells: how many it holds
 * @size: buffer_size, or %LBC_OFF
 * @alpha: buffer_alpha, or %LBC_OFF
 * @waits: a frame that is refused will wait, rather than be dropped
 */
struct lbc_pool {
	u64 cells;
	u32 size;
	u32 alpha;
	bool waits;
};

static inline void lbc_pool_set(struct lbc_pool *pool, const struct lbc_settings *s)
{
	pool->size = s->buffer_size;
	pool->alpha = s->buffer_alpha;
	pool->waits = s->overflow == LBC_OVERFLOW_PAUSE;
}

/*
 * Whether @cells are too many for a queue of @len. A frame that waits for room
 * would wait for ever if it is larger than the limit, so an empty queue takes it.
 */
static __always_inline bool lbc_overflows(const struct lbc_pool *pool, u32 len,
					  u32 cells, u32 limit)
{
	return unlikely(len + cells > limit) && (len || !pool->waits);
}

/* Choudhury and Hahne's dynamic threshold. The pool's size must not be passed. */
static inline bool lbc_passes_threshold(const struct lbc_pool *pool, u64 backlog)
{
	return pool->alpha != LBC_OFF &&
	       backlog * LBC_ALPHA_ONE > pool->alpha * (pool->size - pool->cells);
}

/*
 * Return 0, or the enum lbc_drop for which there is no room for @cells more at an
 * output that has @backlog of its @output_size.
 */
static inline int lbc_pool_refusal(const struct lbc_pool *pool, u64 backlog,
				   u32 output_size, u32 cells)
{
	if (lbc_overflows(pool, backlog, cells, output_size))
		return LBC_A_DROPS_OUTPUT_FULL;
	if ((pool->cells + cells > pool->size ||
	     lbc_passes_threshold(pool, backlog + cells)) &&
	    (pool->cells || !pool->waits))
		return LBC_A_DROPS_BUFFER_FULL;
	return 0;
}

#endif /* _LBC_FABRIC_POOL_H */
