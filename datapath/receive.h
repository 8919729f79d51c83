/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_RECEIVE_H
#define _LBC_DATAPATH_RECEIVE_H

#include <linux/spinlock.h>

#include "datapath/waker.h"
#include "fabric/queue.h"

#define LBC_MAX_RXQS	16

/* Frames up to this length have too little in them for GRO to be worth it. */
#define LBC_SHORT_FRAME	96

struct lbc_lan;
struct lbc_port;

/**
 * struct lbc_batch - frames on their way to their receivers' stacks
 * @frames: in order, each with its skb->dev
 * @any_long: one is long enough for GRO to be worth it
 * @any_plain: one was sent without offloads, and must not be merged
 */
struct lbc_batch {
	struct lbc_queue frames;
	bool any_long;
	bool any_plain;
};

/**
 * struct lbc_rxq - a receive queue, which runs the stacks of some ports on another CPU
 * @lan: whose frames it has
 * @staged: what the clock's present poll has for it
 * @given: frames that the clock has given it (lan->lock)
 * @lock: for @queued
 * @queued: what earlier polls had for it
 * @taken: what its own poll is working on
 * @received: frames that the stacks have had from it
 * @waker: has its poll run
 */
struct lbc_rxq {
	struct lbc_lan *lan;
	struct lbc_batch staged;
	u32 given;

	spinlock_t lock ____cacheline_aligned_in_smp;	/* see above */
	struct lbc_batch queued;
	struct lbc_batch taken;
	atomic_t received;
	struct lbc_waker waker;
};

/**
 * struct lbc_reception - where a LAN's frames are received
 * @direct: what the clock's present poll will hand to the stacks itself
 * @may_spread: every switch has "receivers spread" (lan->lock)
 * @spread: that poll uses @rxqs instead
 * @other_cpus: there are CPUs for them
 * @placed: when that was found, in jiffies
 * @n_rxqs: how many receive queues there are
 * @rxqs: port P has number P mod @n_rxqs
 *
 * The rest, but for @rxqs, belongs to the clock's poll.
 */
struct lbc_reception {
	struct lbc_batch direct;
	bool may_spread;
	bool spread;
	bool other_cpus;
	u64 placed;
	u32 n_rxqs;
	struct lbc_rxq *rxqs;
};

int lbc_receivers_start(struct lbc_lan *lan);
void lbc_receivers_stop(struct lbc_reception *r);
void lbc_receivers_free(struct lbc_reception *r);
void lbc_receivers_drain(struct lbc_reception *r);
void lbc_receivers_wait(struct lbc_port *port);

static inline struct lbc_rxq *lbc_rxq_of(const struct lbc_reception *r, u32 port)
{
	return &r->rxqs[port % r->n_rxqs];
}

/* The clock's poll begins and adds under lan->lock, and then flushes without it. */
bool lbc_receivers_begin(struct lbc_reception *r, const struct lbc_waker *clock);
void lbc_receivers_flush(struct lbc_lan *lan);

static __always_inline void lbc_receivers_add(struct lbc_reception *r, u32 port,
					      struct sk_buff *skb, bool plain)
{
	struct lbc_batch *batch = &r->direct;

	if (r->spread) {
		struct lbc_rxq *rxq = lbc_rxq_of(r, port);

		rxq->given++;
		batch = &rxq->staged;
	}
	lbc_queue_push(&batch->frames, skb);
	batch->any_long |= skb->len > LBC_SHORT_FRAME;
	batch->any_plain |= plain;
}

#endif /* _LBC_DATAPATH_RECEIVE_H */
