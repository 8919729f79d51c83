// SPDX-License-Identifier: GPL-2.0
/* A whole switch, in situations that user space cannot bring about at will. */

#include <linux/delay.h>
#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>
#include <linux/tcp.h>

#include "datapath/count.h"
#include "datapath/forward.h"
#include "datapath/frame.h"
#include "datapath/tune.h"
#include "device/change.h"
#include "device/registry.h"
#include "device/stats.h"
#include "netlink/link_ops.h"
#include "rig.h"

#define PORTS	3
#define RUNTS	560

struct fixture {
	struct lbc_switch *sw;
	struct lbc_counters c;
	u64 received;
	u32 shared;
	spinlock_t lock;	/* for the two above, as ports may be on two CPUs */
	struct net_device *held;
	struct delayed_work release;
};

static struct fixture *make_switch(struct kunit *test, u64 rate, u32 cell)
{
	struct fixture *fx = kunit_kzalloc(test, sizeof(*fx), GFP_KERNEL);
	struct lbc_settings s;
	int i, err;

	KUNIT_ASSERT_NOT_NULL(test, fx);
	test->priv = fx;
	spin_lock_init(&fx->lock);
	lbc_settings_init(&s);
	s.ports = PORTS;
	s.rate = rate;
	s.cell = cell;

	rtnl_lock();
	err = lbc_switch_add(&init_net, "kunit", &s, NULL);
	if (!err)
		fx->sw = list_last_entry(&lbc_switches, struct lbc_switch, list);
	/* The MTU is too small for IPv6, which would send frames of its own. */
	for (i = 0; i < PORTS && !err; i++)
		err = dev_set_mtu(fx->sw->ports[i]->dev, ETH_MIN_MTU) ?:
		      dev_open(fx->sw->ports[i]->dev, NULL);
	rtnl_unlock();
	KUNIT_ASSERT_EQ(test, err, 0);
	return fx;
}

static void delete_switch(struct kunit *test)
{
	struct fixture *fx = test->priv;
	LIST_HEAD(dead);

	if (!fx || !fx->sw)
		return;
	rtnl_lock();
	lbc_switch_delete(fx->sw->dev, &dead);
	unregister_netdevice_many(&dead);
	rtnl_unlock();
	fx->sw = NULL;
}

/* A broadcast from a port, cut to @len bytes. */
static struct sk_buff *frame_from(struct kunit *test, u32 port, u32 len)
{
	struct sk_buff *skb = alloc_skb(ETH_ZLEN, GFP_KERNEL);
	struct fixture *fx = test->priv;
	struct ethhdr *eth;

	KUNIT_ASSERT_NOT_NULL(test, skb);
	eth = skb_put_zero(skb, ETH_ZLEN);
	eth_broadcast_addr(eth->h_dest);
	ether_addr_copy(eth->h_source, fx->sw->ports[port]->address);
	skb_trim(skb, len);
	skb_reset_network_header(skb);
	skb->dev = fx->sw->ports[port]->dev;
	return skb;
}

static void send(struct kunit *test, struct sk_buff *skb)
{
	KUNIT_ASSERT_EQ(test, dev_queue_xmit(skb), NET_XMIT_SUCCESS);
}

/* Wait until @counter, which is in the fixture, reaches @value. */
static void await(struct kunit *test, const u64 *counter, u64 value)
{
	struct fixture *fx = test->priv;
	int tries;

	for (tries = 0; tries < 1000; tries++) {
		lbc_stats_get(fx->sw, NULL, &fx->c);
		if (*counter >= value)
			break;
		msleep(20);
	}
	KUNIT_ASSERT_EQ(test, *counter, value);
}

static void a_flood_of_runts_is_counted(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);
	u32 i;

	for (i = 0; i < RUNTS; i++)
		send(test, frame_from(test, 0, 1 + i % (ETH_HLEN - 1)));
	await(test, &fx->c.drops[LBC_A_DROPS_RUNT], RUNTS);
	KUNIT_EXPECT_EQ(test, fx->c.frames_in, RUNTS);
	KUNIT_EXPECT_EQ(test, fx->c.memory_bytes, 0);
	KUNIT_EXPECT_EQ(test, fx->c.fdb_entries, 0);
}

/* As pktgen sends them. */
static void a_frame_that_the_sender_still_holds(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);
	struct sk_buff *skb = frame_from(test, 0, ETH_ZLEN);

	send(test, skb_get(skb));
	await(test, &fx->c.frames_out, PORTS - 1);
	KUNIT_EXPECT_EQ(test, skb->len, ETH_ZLEN);
	KUNIT_EXPECT_FALSE(test, skb_shared(skb));
	kfree_skb(skb);
}

static void a_pure_ack_is_charged_its_memory(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000, 256);
	struct sk_buff *skb = frame_from(test, 0, ETH_ZLEN);
	struct lbc_port *port = fx->sw->ports[0];
	u64 truesize = skb->truesize, charged;
	int effort = 0;

	skb->truesize = 2;
	lbc_lock(fx->sw);
	lbc_count_in(port, skb->len);
	lbc_forward(port, skb, lbc_frame_size(fx->sw, skb), &effort);
	charged = port->counters.memory_bytes;
	lbc_unlock(fx->sw);
	KUNIT_EXPECT_EQ(test, charged, (PORTS - 1) * truesize);
}

static void a_slip_does_not_strand_a_new_frame(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000, 16384);
	struct sk_buff *late = frame_from(test, 1, ETH_ZLEN);

	send(test, frame_from(test, 0, ETH_ZLEN));
	await(test, &fx->c.frames_in, PORTS - 1);

	/* As if the clock's CPU had been away for an hour. */
	lbc_lock(fx->sw);
	fx->sw->slipped_ns -= 3600 * NSEC_PER_SEC;
	lbc_unlock(fx->sw);
	send(test, late);
	await(test, &fx->c.frames_out, 2 * (PORTS - 1));
}

/* Slots of 8 ms leave time to start before slot 2^32, and to end after it. */
static void the_slot_and_the_ring_wrap(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000, 1000);
	struct lbc_ring *ring = &fx->sw->ports[0]->link.ring;
	u32 i, frames = 40, stages = 3, k = 2;

	lbc_lock(fx->sw);
	ring->head = U32_MAX - frames / 2;
	ring->tail = ring->head;
	ring->bytes_put = U32_MAX - 1000 * frames / 2;
	ring->bytes_taken = ring->bytes_put;
	fx->sw->core->slots.epoch_slot = U32_MAX - frames;
	fx->sw->core->slots.epoch = lbc_switch_time(fx->sw, ktime_get());
	fx->sw->core->now = fx->sw->core->slots.epoch;
	lbc_tune_switch(fx->sw, false);
	lbc_unlock(fx->sw);

	for (i = 0; i < frames; i++)
		send(test, frame_from(test, 0, ETH_ZLEN));
	await(test, &fx->c.frames_out, frames * (PORTS - 1));
	KUNIT_EXPECT_GT(test, fx->c.slots, U32_MAX);
	KUNIT_EXPECT_EQ(test, fx->c.reordered_cells, 0);
	/* A flood's second copy waits a slot, and any cell up to k for its COM. */
	KUNIT_EXPECT_LE(test, fx->c.latency_sum_ns,
			fx->c.frames_out * (stages + k) * 8 * NSEC_PER_MSEC);
}

/* The clock may decide to wake a queue, and do so only once the ring is full. */
static void late_wake_ups_cannot_overfill_the_ring(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);
	struct lbc_port *port = fx->sw->ports[0];
	u32 i, frames = LBC_RING_SIZE + 8;

	lbc_switch_hold(fx->sw, true);
	for (i = 0; i < frames; i++) {
		netif_start_queue(port->dev);
		send(test, frame_from(test, 0, ETH_ZLEN));
	}
	KUNIT_EXPECT_EQ(test, READ_ONCE(port->link.ring.head), LBC_RING_SIZE);
	lbc_switch_hold(fx->sw, false);
	await(test, &fx->c.frames_out, frames * (PORTS - 1));
}

/* A poll that is about to sleep looks at the woken links, and at nothing else. */
static void only_a_poll_takes_a_woken_link(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);
	struct sk_buff *skb = frame_from(test, 0, ETH_ZLEN);
	struct lbc_lan *lan = fx->sw->lan;

	napi_disable(&lan->waker.napi);
	send(test, skb);
	lbc_lock(fx->sw);
	lbc_link_purge(fx->sw->ports[1]);
	lbc_unlock(fx->sw);
	KUNIT_EXPECT_FALSE(test, llist_empty(&lan->senders.woken));

	napi_enable(&lan->waker.napi);
	lbc_clock_poke(fx->sw);
	await(test, &fx->c.frames_out, PORTS - 1);
}

static rx_handler_result_t note_sharing(struct sk_buff **skb)
{
	struct fixture *fx = rcu_dereference((*skb)->dev->rx_handler_data);

	spin_lock(&fx->lock);
	fx->shared += skb_cloned(*skb);
	WRITE_ONCE(fx->received, fx->received + 1);
	spin_unlock(&fx->lock);
	consume_skb(*skb);
	return RX_HANDLER_CONSUMED;
}

/* GRO writes to a frame, and can be turned on while that is on its way to it. */
static void copies_are_unshared_even_without_gro(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);
	struct sk_buff *skb = frame_from(test, 0, ETH_ZLEN);
	struct sk_buff *twin = skb_clone(skb, GFP_KERNEL);
	int i, err = 0;

	rtnl_lock();
	for (i = 1; i < PORTS; i++) {
		struct net_device *dev = fx->sw->ports[i]->dev;

		dev->wanted_features &= ~NETIF_F_GRO;
		netdev_update_features(dev);
		err |= netdev_rx_handler_register(dev, note_sharing, fx);
	}
	rtnl_unlock();
	KUNIT_EXPECT_EQ(test, err, 0);
	KUNIT_EXPECT_NOT_NULL(test, twin);

	send(test, skb);
	await(test, &fx->received, PORTS - 1);
	KUNIT_EXPECT_EQ(test, fx->shared, 0);
	consume_skb(twin);
}

static void release_port(struct work_struct *work)
{
	struct fixture *fx = container_of(work, struct fixture, release.work);

	dev_put(xchg(&fx->held, NULL));
}

/* The core repeats NETDEV_UNREGISTER each second while it waits. */
static void a_port_may_outlive_its_switch(struct kunit *test)
{
	struct fixture *fx = make_switch(test, 1000000000, 256);

	fx->held = fx->sw->ports[0]->dev;
	dev_hold(fx->held);
	INIT_DELAYED_WORK(&fx->release, release_port);
	schedule_delayed_work(&fx->release, 3 * HZ);
	delete_switch(test);
	KUNIT_EXPECT_NULL(test, fx->held);
	flush_delayed_work(&fx->release);
}

static void a_tso_frame_is_charged_its_segments(struct kunit *test)
{
	struct sk_buff *skb = alloc_skb(8192, GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, skb);
	skb_put_zero(skb, 66 + 3 * 1448 + 200);
	skb_set_transport_header(skb, 34);
	tcp_hdr(skb)->doff = 8;
	KUNIT_EXPECT_EQ(test, lbc_frame_cells(skb, 256), 19);

	skb_shinfo(skb)->gso_size = 1448;
	KUNIT_EXPECT_EQ(test, lbc_frame_cells(skb, 256), 3 * 6 + 2);
	KUNIT_EXPECT_EQ(test, lbc_frame_cells(skb, 4096), 4);
	KUNIT_EXPECT_EQ(test, lbc_tso_ethernet_bytes(skb), 3 * 1538 + 290);
	skb_trim(skb, 66 + 3 * 1448);
	KUNIT_EXPECT_EQ(test, lbc_frame_cells(skb, 64), 3 * 24);
	kfree_skb(skb);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(a_flood_of_runts_is_counted),
	KUNIT_CASE_SLOW(a_frame_that_the_sender_still_holds),
	KUNIT_CASE_SLOW(a_pure_ack_is_charged_its_memory),
	KUNIT_CASE_SLOW(a_slip_does_not_strand_a_new_frame),
	KUNIT_CASE_SLOW(the_slot_and_the_ring_wrap),
	KUNIT_CASE_SLOW(late_wake_ups_cannot_overfill_the_ring),
	KUNIT_CASE_SLOW(only_a_poll_takes_a_woken_link),
	KUNIT_CASE_SLOW(copies_are_unshared_even_without_gro),
	KUNIT_CASE_SLOW(a_port_may_outlive_its_switch),
	KUNIT_CASE(a_tso_frame_is_charged_its_segments),
	{}
};

static struct kunit_suite suite = {
	.name = "lbc-port",
	.exit = delete_switch,
	.test_cases = cases,
};

kunit_test_suite(suite);
