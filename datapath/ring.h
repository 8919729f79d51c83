/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_RING_H
#define _LBC_DATAPATH_RING_H

#include <linux/cache.h>
#include <linux/netdevice.h>
#include <linux/skbuff.h>

#define LBC_RING_SIZE	256

/*
 * A ring holds this many of the clock's ticks of the link's time, and is refilled
 * from three quarters.
 */
#define LBC_RING_TICKS	2
#define LBC_RING_FULL	4
#define LBC_RING_REFILL	3

/*
 * Behind this many frames, a frame counts as sent back to back with them. It
 * has most likely waited in the qdisc, and its own time would make a link that
 * the CPU cannot keep full look idle.
 */
#define LBC_RING_DEEP	64

/**
 * struct lbc_ring - a port's transmit ring
 * @head: frames put in
 * @bytes_put: their weight in bytes
 * @stamp: the time given to the last of them
 * @limit: the bytes at which it stops its queue
 * @cell: frames weigh whole cells of this size, or with 0 as in Ethernet
 * @tail: frames taken out
 * @bytes_taken: their weight in bytes
 * @frames: the frames
 *
 * It has one producer, under the netdev's transmit lock, which owns the first
 * three fields; and one consumer, under lan->lock, which owns the next four.
 */
struct lbc_ring {
	u32 head ____cacheline_aligned_in_smp;
	u32 bytes_put;
	ktime_t stamp;
	u32 limit;
	u32 cell;

	u32 tail ____cacheline_aligned_in_smp;
	u32 bytes_taken;
	struct sk_buff *frames[LBC_RING_SIZE];
};

/* In skb->cb, while a frame is in the ring. */
struct lbc_ring_cb {
	ktime_t stamp;
	u32 weight;
};

static inline struct lbc_ring_cb *lbc_ring_cb(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct lbc_ring_cb) > sizeof(skb->cb));
	return (struct lbc_ring_cb *)skb->cb;
}

void lbc_ring_configure(struct lbc_ring *ring, u64 rate, u32 tick_us, u32 cell);
u32 lbc_ring_bytes_to_low(const struct lbc_ring *ring, bool at_ends);
bool lbc_ring_stop(struct lbc_ring *ring, struct netdev_queue *txq);

/*
 * Whether the ring is filled to @quarters of its limits. It always has room for
 * two frames, so that the link never waits for the qdisc.
 */
static inline bool lbc_ring_is_filled(const struct lbc_ring *ring, u32 quarters)
{
	u32 frames = READ_ONCE(ring->head) - READ_ONCE(ring->tail);
	u32 bytes = READ_ONCE(ring->bytes_put) - READ_ONCE(ring->bytes_taken);

	return frames >= LBC_RING_SIZE / 4 * quarters ||
	       (frames >= 2 && bytes >= READ_ONCE(ring->limit) / 4 * quarters);
}

/* Whether its bytes limit it, rather than its number of entries. */
static inline bool lbc_ring_is_short(const struct lbc_ring *ring)
{
	return ring->limit < LBC_RING_SIZE * ETH_FRAME_LEN;
}

/*
 * Whether lbc_ring_put() may be called. A full ring has stopped its queue,
 * unless a wake-up that was decided on long before has undone that.
 */
static inline bool lbc_ring_has_room(const struct lbc_ring *ring)
{
	/* Pairs with lbc_ring_take(), which has finished with the entry. */
	u32 tail = smp_load_acquire(&ring->tail);

	return ring->head - tail < LBC_RING_SIZE;
}

/*
 * Stamp a frame with the time, and add it. Its @weight is no more than its bytes on
 * the link. As in a NIC's driver, a burst of the stack's may pass the limit in
 * bytes: the rest of it would be ahead of all else in the qdisc anyway.
 */
static inline void lbc_ring_put(struct lbc_ring *ring, struct netdev_queue *txq,
				struct sk_buff *skb, u32 weight)
{
	struct lbc_ring_cb *cb = lbc_ring_cb(skb);

	if (ring->head - READ_ONCE(ring->tail) < LBC_RING_DEEP)
		ring->stamp = ktime_get();
	cb->stamp = ring->stamp;
	cb->weight = weight;

	ring->frames[ring->head % LBC_RING_SIZE] = skb;
	WRITE_ONCE(ring->bytes_put, ring->bytes_put + cb->weight);
	/* Pairs with lbc_ring_peek(). */
	smp_store_release(&ring->head, ring->head + 1);

	if (unlikely(lbc_ring_is_filled(ring, LBC_RING_FULL)) &&
	    !(netdev_xmit_more() && lbc_ring_has_room(ring)))
		lbc_ring_stop(ring, txq);
}

static inline struct sk_buff *lbc_ring_peek(const struct lbc_ring *ring)
{
	/* Pairs with lbc_ring_put(). */
	if (smp_load_acquire(&ring->head) == ring->tail)
		return NULL;
	return ring->frames[ring->tail % LBC_RING_SIZE];
}

static inline struct sk_buff *lbc_ring_take(struct lbc_ring *ring)
{
	struct sk_buff *skb = lbc_ring_peek(ring);

	if (!skb)
		return NULL;
	WRITE_ONCE(ring->bytes_taken, ring->bytes_taken + lbc_ring_cb(skb)->weight);
	/* Pairs with lbc_ring_has_room(). */
	smp_store_release(&ring->tail, ring->tail + 1);
	return skb;
}

/* After taking frames, wake the queue if it is time to. Return whether it was. */
static inline bool lbc_ring_wake(struct lbc_ring *ring, struct netdev_queue *txq)
{
	/* Pairs with lbc_ring_stop(). */
	smp_mb();
	if (!netif_tx_queue_stopped(txq) || lbc_ring_is_filled(ring, LBC_RING_REFILL))
		return false;
	netif_tx_wake_queue(txq);
	return true;
}

#endif /* _LBC_DATAPATH_RING_H */
