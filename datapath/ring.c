// SPDX-License-Identifier: GPL-2.0
/*
 * A port's transmit ring, in which frames wait for its link.
 *
 * It has a byte queue limit, as a NIC's has: enough to keep the link busy from one
 * of the clock's ticks to the next. Beyond that it stops the queue, and the sender's
 * backlog stays in its qdisc, which can then put an urgent packet first.
 *
 * The kernel's dynamic limits find that size by letting the link starve. Here it is
 * known, and the link never has to.
 */

#include <net/sch_generic.h>

#include "core/wire.h"
#include "datapath/ring.h"

void lbc_ring_configure(struct lbc_ring *ring, u64 rate, u32 tick_us, u32 cell)
{
	WRITE_ONCE(ring->limit, lbc_ns_to_bytes(LBC_RING_TICKS * tick_us * NSEC_PER_USEC, rate));
	WRITE_ONCE(ring->cell, cell);
}

/*
 * The weight that the link sends from taking the first frame to taking the last but
 * one. It takes frames as they start, or @at_ends.
 */
u32 lbc_ring_bytes_to_low(const struct lbc_ring *ring, bool at_ends)
{
	/* Pairs with lbc_ring_put(). */
	u32 frames = smp_load_acquire(&ring->head) - ring->tail, i, bytes = 0;

	for (i = 0; i + 2 < frames; i++)
		bytes += lbc_ring_cb(ring->frames[(ring->tail + i + at_ends) %
						  LBC_RING_SIZE])->weight;
	return bytes;
}

/* Stop the queue. Return false if it has no qdisc, and so must not be stopped. */
bool lbc_ring_stop(struct lbc_ring *ring, struct netdev_queue *txq)
{
	if (!rcu_dereference_bh(txq->qdisc)->enqueue)
		return false;

	netif_tx_stop_queue(txq);
	/* Either lbc_ring_wake() sees the stop, or we see the room it made. */
	smp_mb__after_atomic();
	if (!lbc_ring_is_filled(ring, LBC_RING_REFILL))
		netif_tx_start_queue(txq);
	return true;
}
