/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCSIM_QUEUE_H
#define _LBCSIM_QUEUE_H

#include "cell.h"

/* A FIFO of cells in one of the baseline switches. */
struct queue {
	struct cell *head;
	struct cell *tail;
	struct queue *next;	/* in the ring of its link, if it has one */
	u32 len;
};

static inline void queue_push(struct queue *q, struct cell *cell, u32 *peak)
{
	cell->skb.next = NULL;
	if (q->len)
		q->tail->skb.next = &cell->skb;
	else
		q->head = cell;
	q->tail = cell;
	if (++q->len > *peak)
		*peak = q->len;
}

/* @q must not be empty. */
static inline struct cell *queue_pop(struct queue *q)
{
	struct cell *cell = q->head;

	q->head = cell_of(cell->skb.next);
	q->len--;
	return cell;
}

/* Free an array of @n queues, and the cells in them. */
static inline void queues_free(struct queue *queues, size_t n)
{
	while (n--)
		cell_free_list(queues[n].head);
	free(queues);
}

#endif /* _LBCSIM_QUEUE_H */
