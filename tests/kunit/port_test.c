// SPDX-License-Identifier: GPL-2.0
/* Frames that a packet socket would not let through to a port. */

#include <linux/delay.h>
#include <linux/rtnetlink.h>
#include <linux/tcp.h>

#include "lbc.h"
#include "rig.h"

#define RUNTS	560

static int switch_up(struct kunit *test)
{
	struct lbc_switch *sw;
	struct lbc_settings s;
	int err;

	lbc_settings_init(&s);
	s.ports = 2;
	rtnl_lock();
	err = lbc_switch_add(&init_net, "kunit", &s, NULL);
	if (!err) {
		sw = list_last_entry(&lbc_switches, struct lbc_switch, list);
		test->priv = sw;
		/* Too small for IPv6, which would send frames of its own. */
		err = dev_set_mtu(sw->ports[0]->dev, ETH_MIN_MTU) ?:
		      dev_open(sw->ports[0]->dev, NULL);
	}
	rtnl_unlock();
	return err;
}

static void switch_down(struct kunit *test)
{
	struct lbc_switch *sw = test->priv;
	LIST_HEAD(dead);

	rtnl_lock();
	if (sw)
		lbc_switch_unregister(sw->dev, &dead);
	unregister_netdevice_many(&dead);
	rtnl_unlock();
}

static void a_flood_of_runts_is_counted(struct kunit *test)
{
	struct lbc_counters *c = kunit_kzalloc(test, sizeof(*c), GFP_KERNEL);
	struct lbc_switch *sw = test->priv;
	u32 i;

	KUNIT_ASSERT_NOT_NULL(test, c);
	for (i = 0; i < RUNTS; i++) {
		struct sk_buff *skb = alloc_skb(ETH_HLEN, GFP_KERNEL);

		KUNIT_ASSERT_NOT_NULL(test, skb);
		skb_put_zero(skb, 1 + i % (ETH_HLEN - 1));
		skb_reset_network_header(skb);
		skb->dev = sw->ports[0]->dev;
		KUNIT_ASSERT_EQ(test, dev_queue_xmit(skb), NET_XMIT_SUCCESS);
	}

	for (i = 0; i < 1000 && c->frames_in < RUNTS; i++) {
		msleep(20);
		lbc_switch_stats(sw, c);
	}
	KUNIT_EXPECT_EQ(test, c->frames_in, RUNTS);
	KUNIT_EXPECT_EQ(test, c->drops[LBC_A_DROPS_RUNT], RUNTS);
	KUNIT_EXPECT_EQ(test, c->memory_bytes, 0);
	KUNIT_EXPECT_EQ(test, c->fdb_entries, 0);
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
	skb_trim(skb, 66 + 3 * 1448);
	KUNIT_EXPECT_EQ(test, lbc_frame_cells(skb, 64), 3 * 24);
	kfree_skb(skb);
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(a_flood_of_runts_is_counted),
	KUNIT_CASE_SLOW(a_tso_frame_is_charged_its_segments),
	{}
};

static struct kunit_suite suite = {
	.name = "lbc-port",
	.init = switch_up,
	.exit = switch_down,
	.test_cases = cases,
};

kunit_test_suite(suite);
