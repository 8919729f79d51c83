/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCSIM_CELL_H
#define _LBCSIM_CELL_H

#include "lbc_fabric.h"
#include "util.h"

/*
 * A cell is a one-cell frame. Every switch stamps its struct lbc_cell with the
 * sequence number and with the slots in which it arrived, left the input and
 * reached the output's queues.
 *
 * Cells are allocated singly, as the fabric frees those that it still holds.
 */
struct cell {
	struct sk_buff skb;
	u16 src;
	u16 dst;
};

/* Cells that have left, for reuse. */
struct cell_pool {
	struct cell *spare;
};

static inline struct cell *cell_of(struct sk_buff *skb)
{
	return (struct cell *)skb;
}

static inline struct lbc_cell *cell_stamps(struct cell *cell)
{
	return lbc_cell(&cell->skb);
}

static inline struct cell *cell_get(struct cell_pool *pool, u32 src, u32 dst)
{
	struct cell *cell = pool->spare;

	if (likely(cell))
		pool->spare = cell_of(cell->skb.next);
	else
		cell = zalloc(1, sizeof(*cell));
	cell->src = src;
	cell->dst = dst;
	return cell;
}

static inline void cell_put(struct cell_pool *pool, struct cell *cell)
{
	cell->skb.next = (struct sk_buff *)pool->spare;
	pool->spare = cell;
}

/* Free a list that is linked through skb.next. */
static inline void cell_free_list(struct cell *cell)
{
	while (cell) {
		struct cell *next = cell_of(cell->skb.next);

		free(cell);
		cell = next;
	}
}

#endif /* _LBCSIM_CELL_H */
