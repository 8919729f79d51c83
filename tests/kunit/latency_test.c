// SPDX-License-Identifier: GPL-2.0
/* The quantiles of latency against the true ones, and the released histogram. */

#include <linux/sort.h>

#include "datapath/latency.h"
#include "rig.h"

#define SAMPLES	3000

static int compare(const void *a, const void *b)
{
	return *(const u64 *)a < *(const u64 *)b ? -1 : *(const u64 *)a > *(const u64 *)b;
}

static void expect_near(struct kunit *test, u64 reported, u64 truth)
{
	KUNIT_EXPECT_LE_MSG(test, abs_diff(reported, truth), truth / 31, "of %llu", truth);
}

/* Latencies of every order of magnitude up to 2^@bits, and many powers of two. */
static void check_spread(struct kunit *test, u32 bits, u32 n)
{
	struct lbc_latency *latency = kunit_kzalloc(test, sizeof(*latency), GFP_KERNEL);
	u64 *all = kunit_kcalloc(test, n, sizeof(*all), GFP_KERNEL);
	struct lbc_counters c = { .frames_out = n };
	u32 i, coarse[LBC_LATENCY_BUCKETS] = {};
	struct rnd_state rnd;

	KUNIT_ASSERT_TRUE(test, latency && all);
	prandom_seed_state(&rnd, bits);
	for (i = 0; i < n; i++) {
		all[i] = BIT_ULL(rig_below(&rnd, bits));
		if (rig_below(&rnd, 4))
			all[i] += all[i] * rig_below(&rnd, 1000) / 1000;
		coarse[min(order_base_2(all[i]), LBC_LATENCY_BUCKETS - 1)]++;
		lbc_latency_add(latency, lbc_latency_bucket(all[i]), all[i]);
	}
	sort(all, n, sizeof(*all), compare, NULL);
	lbc_latency_report(latency, &c);

	for (i = 0; i < LBC_LATENCY_BUCKETS; i++)
		KUNIT_EXPECT_EQ(test, c.latency[i], coarse[i]);
	expect_near(test, c.latency_p50_ns, all[DIV_ROUND_UP(n, 2) - 1]);
	expect_near(test, c.latency_p99_ns, all[DIV_ROUND_UP(n * 99, 100) - 1]);
	expect_near(test, c.latency_p999_ns, all[DIV_ROUND_UP(n * 999, 1000) - 1]);
	KUNIT_EXPECT_EQ(test, c.latency_max_ns, all[n - 1]);
}

/* 2,048 ns is the top of its bucket, and 2,049 the bottom of the next. */
static void quantiles_lie_within_the_latencies(struct kunit *test)
{
	u64 ns;

	for (ns = 2047; ns <= 2050; ns++) {
		struct lbc_latency *latency = kunit_kzalloc(test, sizeof(*latency), GFP_KERNEL);
		struct lbc_counters c = { .frames_out = 2 };

		KUNIT_ASSERT_NOT_NULL(test, latency);
		lbc_latency_add(latency, lbc_latency_bucket(ns), ns);
		lbc_latency_add(latency, lbc_latency_bucket(ns), ns);
		lbc_latency_report(latency, &c);
		KUNIT_EXPECT_EQ(test, c.latency_p50_ns, ns);
		KUNIT_EXPECT_EQ(test, c.latency_p99_ns, ns);
		KUNIT_EXPECT_EQ(test, c.latency_p999_ns, ns);
	}
}

static void quantiles_are_near_the_truth(struct kunit *test)
{
	u32 bits;

	for (bits = 1; bits <= LBC_LATENCY_BUCKETS; bits += 3) {
		check_spread(test, bits, SAMPLES);
		check_spread(test, bits, bits);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(quantiles_are_near_the_truth),
	KUNIT_CASE(quantiles_lie_within_the_latencies),
	{}
};

static struct kunit_suite suite = { .name = "lbc-latency", .test_cases = cases };

kunit_test_suite(suite);
