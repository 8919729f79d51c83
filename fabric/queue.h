/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_FABRIC_QUEUE_H
#define _LBC_FABRIC_QUEUE_H

#include <linux/skbuff.h>

/* A FIFO of skbs, linked through skb->next. */
struct lbc_queue {
	struct sk_buff *head;
	struct sk_buff *tail;
};

/* Push onto a queue of which the caller knows whether it is @empty. */
static __always_inline void __lbc_queue_push(struct lbc_queue *q,
					     struct sk_buff *skb, bool empty)
{
	if (empty)
		q->head = skb;
	else
		q->tail->next = skb;
	q->tail = skb;
	skb->next = NULL;
}

static __always_inline void lbc_queue_push(struct lbc_queue *q,
					   struct sk_buff *skb)
{
	__lbc_queue_push(q, skb, !q->head);
}

static inline void lbc_queue_push_front(struct lbc_queue *q, struct sk_buff *skb)
{
	if (!q->head)
		q->tail = skb;
	skb->next = q->head;
	q->head = skb;
}

/* @q must not be empty. */
static __always_inline struct sk_buff *lbc_queue_pop(struct lbc_queue *q)
{
	struct sk_buff *skb = q->head;

	q->head = skb->next;
	return skb;
}

/**
 * struct lbc_appender - pushes many skbs onto a queue, with no test for each
 * @pprev: where the next one goes, which the compiler can keep in a register
 * @count: how many were pushed
 */
struct lbc_appender {
	struct sk_buff **pprev;
	u32 count;
};

static __always_inline struct lbc_appender lbc_append_begin(struct lbc_queue *q)
{
	return (struct lbc_appender) { .pprev = q->head ? &q->tail->next : &q->head };
}

static __always_inline void lbc_append(struct lbc_appender *a, struct sk_buff *skb)
{
	*a->pprev = skb;
	a->pprev = &skb->next;
	a->count++;
}

static __always_inline void lbc_append_end(const struct lbc_appender *a,
					   struct lbc_queue *q)
{
	*a->pprev = NULL;
	if (a->count)
		q->tail = container_of(a->pprev, struct sk_buff, next);
}

#endif /* _LBC_FABRIC_QUEUE_H */
