// SPDX-License-Identifier: GPL-2.0
/* The tables of settings and counters. */

#include "lbc_classes.h"
#include "lbc_counters.h"
#include "rig.h"

static void spellings_that_parse(struct kunit *test)
{
	static const struct {
		const char *name, *text;
		u64 value;
	} good[] = {
		{ "rate", "1mbit", 1000000 },
		{ "rate", "2.5Gbit", 2500000000 },
		{ "rate", "400gbit", 400000000000 },
		{ "rate", "1000000", 1000000 },
		{ "rate", "1mbps", 8000000 },
		{ "rate", "1mibit", 1048576 },
		{ "memory_limit", "1.5gb", 1610612736 },
		{ "cell", "0064", 64 },
		{ "mode", "balanced", LBC_MODE_BALANCED },
		{ "ecn", "0", 0 },
		{ "ecn", "off", LBC_ECN_OFF },
		{ "cb_size", "auto", LBC_SIZE_AUTO },
		{ "delay", "0", 0 },
		{ "delay", "25us", 25000 },
		{ "delay", "25", 25000 },
		{ "delay", "1.5ms", 1500000 },
		{ "delay", "0.1s", 100000000 },
		{ "buffer_alpha", "1/128", 1 },
		{ "buffer_alpha", "0.0078125", 1 },
		{ "buffer_alpha", "0.50", 64 },
		{ "buffer_alpha", "128", 16384 },
		{ "loss", "0.1%", 1000000 },
		{ "loss", "0.001", 1000000 },
		{ "loss", "2.5e-05", 25000 },
		{ "loss", "100%", LBC_CHANCE_ONE },
		{ "loss", "0.0000001%", 1 },
		{ "jitter", "2us", 2000 },
		{ "ecn", "64kb", LBC_IN_BYTES | 65536 },
		{ "buffer_size", "1.5mb", LBC_IN_BYTES | 1572864 },
	};
	u64 value;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(good); i++) {
		KUNIT_ASSERT_TRUE_MSG(test,
				      lbc_setting_parse(lbc_setting_find(good[i].name),
							good[i].text, &value),
				      "%s", good[i].text);
		KUNIT_EXPECT_EQ(test, value, good[i].value);
	}
}

static void spellings_that_do_not(struct kunit *test)
{
	static const char *const bad[][2] = {
		{ "rate", "" }, { "rate", "gbit" }, { "rate", "999kbit" },
		{ "rate", "401gbit" }, { "rate", "1 gbit" }, { "rate", "1.gbit" },
		{ "rate", "1g" }, { "rate", "-1gbit" },
		{ "rate", "18446744073710551616" }, { "rate", "18446745tbit" },
		{ "cell", "256.0" }, { "cell", "0x100" }, { "cell", "256b" },
		{ "mode", "order" }, { "mode", "1" }, { "cb_size", "0" },
		{ "ecn", "4294967295" },
		{ "delay", "101ms" }, { "delay", "1gbit" }, { "delay", "auto" },
		{ "buffer_alpha", "3" }, { "buffer_alpha", "1/3" },
		{ "buffer_alpha", "1/0" }, { "buffer_alpha", "1/256" },
		{ "buffer_alpha", "0.501" }, { "buffer_alpha", "0" },
		{ "loss", "101%" }, { "loss", "2" }, { "loss", "%" }, { "loss", "auto" },
		{ "loss", "0.00000001%" }, { "output_size", "0kb" }, { "ecn", "1.5" },
		{ "ecn", "1gbit" }, { "cb_pause", "1gb" }, { "fdb_size", "1kb" },
		{ "loss", "1e-10" }, { "loss", "1e-" }, { "delay", "1e-3s" },
	};
	u64 value = 7;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_FALSE_MSG(test,
				       lbc_setting_parse(lbc_setting_find(bad[i][0]),
							 bad[i][1], &value),
				       "%s", bad[i][1]);
	KUNIT_EXPECT_EQ(test, value, 7);
}

static void expect_round_trips(struct kunit *test, const struct lbc_setting *s)
{
	char text[LBC_SETTING_TEXT_LEN];
	u64 value;
	u32 i;

	for (; s->name; s++) {
		const u64 values[] = { s->min, s->min + 1, s->initial, s->max };

		for (i = 0; i < ARRAY_SIZE(values); i++) {
			lbc_setting_format(s, values[i], text);
			KUNIT_ASSERT_TRUE(test, lbc_setting_parse(s, text, &value));
			KUNIT_EXPECT_EQ(test, value, values[i]);
		}
	}
}

static void what_is_printed_parses_back(struct kunit *test)
{
	expect_round_trips(test, lbc_setting_table);
	expect_round_trips(test, lbc_port_setting_table);
	expect_round_trips(test, lbc_class_setting_table);
}

static void lists_of_code_points(struct kunit *test)
{
	static const char *const good[][2] = {
		{ "46,48", "46,48" }, { "48, 46 ,46", "46,48" }, { "0", "0" }, { "62-63", "62,63" },
		{ "8-15,0,1,2", "0-2,8-15" }, { "0-63", "0-63" }, { "auto", "auto" },
	};
	static const char *const bad[] = {
		"", ",", "46,", ",46", "64", "9-8", "1-", "-1", "1-64", "4 6", "0x2e", "1-2-3",
		"4.0", "18446744073709551662",
	};
	const struct lbc_setting *dscp = lbc_class_setting_find("dscp");
	char text[LBC_SETTING_TEXT_LEN];
	struct rnd_state rnd;
	u64 value, set;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(good); i++) {
		KUNIT_ASSERT_TRUE(test, lbc_setting_parse(dscp, good[i][0], &value));
		KUNIT_ASSERT_TRUE(test, lbc_setting_round(dscp, 256, &value));
		lbc_setting_format(dscp, value, text);
		KUNIT_EXPECT_STREQ(test, text, good[i][1]);
	}
	for (i = 0; i < ARRAY_SIZE(bad); i++)
		KUNIT_EXPECT_FALSE_MSG(test, lbc_setting_parse(dscp, bad[i], &value), "%s", bad[i]);

	/* Two of every three make the longest text. */
	prandom_seed_state(&rnd, 1);
	for (i = 0, set = 0xdb6db6db6db6db6dULL; i < 200; i++) {
		lbc_setting_format(dscp, set, text);
		RIG_CHECK(test, lbc_setting_parse(dscp, text, &value) && value == set);
		prandom_bytes_state(&rnd, &set, sizeof(set));
	}
}

static void every_code_point_has_one_class(struct kunit *test)
{
	struct lbc_class_settings c[3];
	struct lbc_settings_fault fault;
	struct lbc_settings s;
	u32 i;

	lbc_settings_init(&s);
	s.mode = LBC_MODE_ETHERNET;
	s.classes = ARRAY_SIZE(c);
	for (i = 0; i < ARRAY_SIZE(c); i++)
		lbc_class_settings_init(&c[i]);
	KUNIT_EXPECT_EQ(test, lbc_class_settings_in_effect(c, 1, &s).dscp, GENMASK_ULL(15, 8));
	KUNIT_EXPECT_EQ(test, lbc_class_settings_in_effect(c, 2, &s).dscp, GENMASK_ULL(63, 16));

	c[1].dscp = BIT_ULL(46);
	KUNIT_EXPECT_EQ(test, lbc_class_settings_in_effect(c, 0, &s).dscp, GENMASK_ULL(15, 0));
	KUNIT_EXPECT_EQ(test, lbc_class_settings_in_effect(c, 1, &s).dscp, BIT_ULL(46));
	KUNIT_EXPECT_EQ(test, lbc_class_settings_in_effect(c, 2, &s).dscp,
			GENMASK_ULL(63, 16) ^ BIT_ULL(46));
	KUNIT_EXPECT_TRUE(test, lbc_class_settings_check(c, 1, &s, &fault));
	c[2].dscp = BIT_ULL(46) | BIT_ULL(48);
	KUNIT_EXPECT_FALSE(test, lbc_class_settings_check(c, 2, &s, &fault));
}

static void bytes_are_rounded_up_to_cells(struct kunit *test)
{
	static const struct {
		const char *text;
		u64 cell, cells;
	} sizes[] = {
		{ "64kb", 256, 256 }, { "65537b", 256, 257 }, { "1b", 16384, 1 },
		{ "64kb", 208, 316 }, { "77", 64, 77 }, { "1mb", 64, 16384 }, { "2mb", 64, 0 },
	};
	const struct lbc_setting *setting = lbc_setting_find("cb_pause");
	u64 value;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(sizes); i++) {
		KUNIT_ASSERT_TRUE(test, lbc_setting_parse(setting, sizes[i].text, &value));
		if (!lbc_setting_round(setting, sizes[i].cell, &value))
			value = 0;
		KUNIT_EXPECT_EQ(test, value, sizes[i].cells);
	}
}

static void expect_least(struct kunit *test, struct lbc_settings *s,
			 const char *name, u64 least)
{
	const struct lbc_setting *setting = lbc_setting_find(name);
	struct lbc_settings_fault fault;

	lbc_setting_put(setting, s, least - 1);
	KUNIT_ASSERT_FALSE(test, lbc_settings_check(s, &fault));
	KUNIT_EXPECT_PTR_EQ(test, fault.setting, setting);
	KUNIT_EXPECT_EQ(test, fault.least, least);
	lbc_setting_put(setting, s, least);
	KUNIT_EXPECT_TRUE(test, lbc_settings_check(s, &fault));
}

static void sizes_leave_room_for_the_delay(struct kunit *test)
{
	struct lbc_settings s;

	lbc_settings_init(&s);
	s.fc_delay = 10;
	expect_least(test, &s, "vomq_pause", 96);
	expect_least(test, &s, "cb_pause", 96);
	expect_least(test, &s, "vomq_size", 106);
	expect_least(test, &s, "cb_size", 96 + 4 * (106 + 10));
	s.mode = LBC_MODE_PAPER;
	expect_least(test, &s, "cb_size", 106);
}

/* Its rows have the attributes from @attr on, in order. Return the one that follows. */
static u32 after_settings(struct kunit *test, const struct lbc_setting *row, u32 attr)
{
	for (; row->name; row++, attr++)
		KUNIT_EXPECT_EQ(test, row->attr, attr);
	return attr;
}

/* Likewise. The quantiles have a table of their own, and numbers amid the others'. */
static u32 after_counters(struct kunit *test, const struct lbc_counter *row, u32 attr)
{
	bool stats = row == lbc_counter_table;

	for (; row->name; row++, attr++) {
		if (stats && attr == lbc_quantile_table->attr)
			attr = after_counters(test, lbc_quantile_table, attr);
		KUNIT_EXPECT_EQ(test, row->attr, attr);
	}
	return attr;
}

static void tables_cover_every_attribute(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, __LBC_A_SETTINGS_MAX,
			after_settings(test, lbc_setting_table, LBC_A_SETTINGS_PORTS));
	KUNIT_EXPECT_EQ(test, __LBC_A_PORT_SETTINGS_MAX,
			after_settings(test, lbc_port_setting_table, LBC_A_PORT_SETTINGS_RATE));
	KUNIT_EXPECT_EQ(test, __LBC_A_CLASS_SETTINGS_MAX,
			after_settings(test, lbc_class_setting_table, LBC_A_CLASS_SETTINGS_DSCP));
	KUNIT_EXPECT_EQ(test, __LBC_A_STATS_MAX,
			after_counters(test, lbc_counter_table, LBC_A_STATS_FRAMES_IN));
	KUNIT_EXPECT_EQ(test, __LBC_A_CLASS_STATS_MAX,
			after_counters(test, lbc_class_counter_table,
				       LBC_A_CLASS_STATS_FRAMES_OUT));
	KUNIT_EXPECT_EQ(test, __LBC_A_DROPS_MAX,
			after_counters(test, lbc_drop_table, LBC_A_DROPS_VOQ_FULL));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(spellings_that_parse),
	KUNIT_CASE(spellings_that_do_not),
	KUNIT_CASE(what_is_printed_parses_back),
	KUNIT_CASE(lists_of_code_points),
	KUNIT_CASE(every_code_point_has_one_class),
	KUNIT_CASE(bytes_are_rounded_up_to_cells),
	KUNIT_CASE(sizes_leave_room_for_the_delay),
	KUNIT_CASE(tables_cover_every_attribute),
	{}
};

static struct kunit_suite suite = { .name = "lbc-settings", .test_cases = cases };

kunit_test_suite(suite);
