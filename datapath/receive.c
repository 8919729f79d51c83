// SPDX-License-Identifier: GPL-2.0
/*
 * Handing frames to their receivers' stacks: on the switch's CPU, or spread over
 * the others.
 *
 * As in a NIC, a receive queue is a FIFO with a NAPI instance, woken on its CPU
 * once for a batch. A port always has the same queue, and only the queue's CPU
 * changes, so frames stay in order as CPUs come and go. The clock goes back to
 * delivering by itself only once all the queues are idle.
 *
 * A queue that falls behind loses nothing. The clock waits for it, and slips if
 * that takes long, just as it does for a slow stack on its own CPU.
 */

#include <linux/delay.h>
#include <linux/etherdevice.h>
#include <net/gro.h>

#include "datapath/receive.h"
#include "datapath/state.h"

/* The clock waits for a queue that has this many frames. */
#define LBC_RXQ_FRAMES		512

/* Show a frame to the packet sockets on the netdev of the switch that delivers it. */
static noinline void lbc_tap(struct sk_buff *skb)
{
	struct net_device *dev = (*lbc_port_priv(skb->dev))->sw->dev;
	struct sk_buff *copy;

	if (!dev_nit_active(dev))
		return;
	/* Not a clone, because GRO is about to change the original. */
	copy = pskb_copy(skb, GFP_ATOMIC | __GFP_NOWARN);
	if (!copy) {
		DEV_STATS_INC(dev, rx_dropped);
		return;
	}
	copy->dev = dev;
	copy->protocol = ((const struct ethhdr *)copy->data)->h_proto;
	skb_set_network_header(copy, ETH_HLEN);
	dev_queue_xmit_nit(copy, dev);
	consume_skb(copy);
}

/*
 * Hand up to @budget frames to the stack, and return how many. The caller must
 * complete @napi in the same poll: the frames belong to the ports' netdevs,
 * which do not wait for that NAPI instance when they go away.
 */
static int lbc_batch_receive(struct lbc_lan *lan, struct lbc_batch *batch,
			     struct napi_struct *napi, int budget)
{
	/* A whole batch goes one way, which keeps it in order. */
	bool merge = batch->any_long && !batch->any_plain;
	bool tapped = READ_ONCE(lan->count) != 1 || dev_nit_active(lbc_lan_owner(lan)->dev);
	LIST_HEAD(unmerged);
	int frames;

	for (frames = 0; batch->frames.head && frames < budget; frames++) {
		struct sk_buff *skb = lbc_queue_pop(&batch->frames);

		skb_mark_not_on_list(skb);
		memset(skb->cb, 0, sizeof(skb->cb));
		if (unlikely(tapped))
			lbc_tap(skb);
		dev_sw_netstats_rx_add(skb->dev, skb->len);
		skb->protocol = eth_type_trans(skb, skb->dev);
		if (unlikely(skb->pkt_type == PACKET_MULTICAST))
			DEV_STATS_INC(skb->dev, multicast);

		if (merge)
			napi_gro_receive(napi, skb);
		else
			list_add_tail(&skb->list, &unmerged);
	}
	netif_receive_skb_list(&unmerged);
	napi_gro_flush(napi, false);
	return frames;
}

/* Move all of @from to the end of @to. */
static void lbc_batch_splice(struct lbc_batch *to, struct lbc_batch *from)
{
	if (!to->frames.head) {
		*to = *from;
	} else {
		to->frames.tail->next = from->frames.head;
		to->frames.tail = from->frames.tail;
		to->any_long |= from->any_long;
		to->any_plain |= from->any_plain;
	}
	*from = (struct lbc_batch) {};
}

static int lbc_rxq_poll(struct napi_struct *napi, int budget)
{
	struct lbc_rxq *rxq = container_of(napi, struct lbc_rxq, waker.napi);
	int frames, done;

	if (unlikely(!budget))
		return 0;

	if (!rxq->taken.frames.head) {
		spin_lock(&rxq->lock);
		lbc_batch_splice(&rxq->taken, &rxq->queued);
		spin_unlock(&rxq->lock);
	}
	frames = lbc_batch_receive(rxq->lan, &rxq->taken, napi, budget);

	/* Either the clock sees us idle, or we see its frames. */
	lbc_waker_set_idle(&rxq->waker);
	if (rxq->taken.frames.head || READ_ONCE(rxq->queued.frames.head))
		lbc_waker_kick(&rxq->waker);

	/* Completing delivers what GRO has left, so only then are they received. */
	done = min(frames, budget - 1);
	napi_complete_done(napi, done);
	atomic_add_return_release(frames, &rxq->received);
	return done;
}

/* The frames that the queue has yet to hand on, of the first @given. */
static s32 lbc_rxq_backlog(const struct lbc_rxq *rxq, u32 given)
{
	return given - atomic_read_acquire(&rxq->received);
}

/* Deal the queues out to the usable CPUs that follow the switch's. */
static noinline void lbc_rxqs_place(struct lbc_reception *r, const struct lbc_waker *clock)
{
	u32 own = lbc_waker_cpu(clock), cpu, found = 0, i;

	for_each_cpu_wrap(cpu, cpu_active_mask, own)
		if (found < r->n_rxqs && cpu != own && lbc_cpu_is_usable(cpu))
			WRITE_ONCE(r->rxqs[found++].waker.cpu, cpu);
	for (i = found; found && i < r->n_rxqs; i++)
		WRITE_ONCE(r->rxqs[i].waker.cpu, r->rxqs[i - found].waker.cpu);
	r->other_cpus = found;
	r->placed = get_jiffies_64();
}

/* Choose this poll's way. Return whether it may deliver any frame. */
bool lbc_receivers_begin(struct lbc_reception *r, const struct lbc_waker *clock)
{
	u32 i;

	if (!r->n_rxqs)
		return true;
	if (time_after64(get_jiffies_64(), r->placed))
		lbc_rxqs_place(r, clock);

	/* Whoever gives the switch a thread decides where its work runs. */
	r->spread = r->other_cpus && r->may_spread &&
		    !test_bit(NAPI_STATE_THREADED, &clock->napi.state);
	for (i = 0; i < r->n_rxqs; i++)
		if (lbc_rxq_backlog(&r->rxqs[i], r->rxqs[i].given) >=
		    (r->spread ? LBC_RXQ_FRAMES : 1))
			return false;
	return true;
}

void lbc_receivers_flush(struct lbc_lan *lan)
{
	struct lbc_reception *r = &lan->receivers;
	struct lbc_rxq *rxq;

	if (r->direct.frames.head) {
		lbc_batch_receive(lan, &r->direct, &lan->waker.napi, INT_MAX);
		r->direct = (struct lbc_batch) {};
	}

	for (rxq = r->rxqs; rxq < r->rxqs + r->n_rxqs; rxq++) {
		if (!rxq->staged.frames.head)
			continue;
		spin_lock(&rxq->lock);
		lbc_batch_splice(&rxq->queued, &rxq->staged);
		spin_unlock(&rxq->lock);
		/* Pairs with lbc_rxq_poll(). */
		smp_mb();
		lbc_waker_kick(&rxq->waker);
	}
}

/* Sleep until the stacks have had the frames that a queue has now. */
static void lbc_rxq_wait(struct lbc_rxq *rxq)
{
	u32 given;

	spin_lock_bh(&rxq->lan->lock);
	given = rxq->given;
	spin_unlock_bh(&rxq->lan->lock);
	while (lbc_rxq_backlog(rxq, given) > 0)
		usleep_range(50, 500);
}

/* Sleep until no queue has a frame for a port that has lost carrier. This needs RTNL. */
void lbc_receivers_wait(struct lbc_port *port)
{
	struct lbc_reception *r = &port->sw->lan->receivers;

	if (r->n_rxqs)
		lbc_rxq_wait(lbc_rxq_of(r, port->index));
}

/* Sleep until the queues of a LAN that is stopped are empty. */
void lbc_receivers_drain(struct lbc_reception *r)
{
	u32 i;

	for (i = 0; i < r->n_rxqs; i++)
		lbc_rxq_wait(&r->rxqs[i]);
}

int lbc_receivers_start(struct lbc_lan *lan)
{
	struct lbc_reception *r = &lan->receivers;
	u32 i, rxqs = min_t(u32, num_possible_cpus() - 1, LBC_MAX_RXQS);

	/* On PREEMPT_RT a poll cannot be started on another CPU. */
	if (!rxqs || IS_ENABLED(CONFIG_PREEMPT_RT))
		return 0;
	r->rxqs = kcalloc(rxqs, sizeof(*r->rxqs), GFP_KERNEL);
	if (!r->rxqs)
		return -ENOMEM;

	r->n_rxqs = rxqs;
	r->placed = get_jiffies_64() - 1;
	for (i = 0; i < rxqs; i++) {
		r->rxqs[i].lan = lan;
		spin_lock_init(&r->rxqs[i].lock);
		lbc_waker_start(&r->rxqs[i].waker, lbc_lan_owner(lan)->dev, lbc_rxq_poll);
	}
	return 0;
}

/* Every port is down, so the queues are empty. */
void lbc_receivers_stop(struct lbc_reception *r)
{
	u32 i;

	for (i = 0; i < r->n_rxqs; i++)
		lbc_waker_stop(&r->rxqs[i].waker);
}

/* The queues' wakers have been released. */
void lbc_receivers_free(struct lbc_reception *r)
{
	u32 i;

	for (i = 0; i < r->n_rxqs; i++)
		__netif_napi_del(&r->rxqs[i].waker.napi);
	kfree(r->rxqs);
}
