// SPDX-License-Identifier: GPL-2.0
/* The cores, through their interface alone, against arithmetic that is done here. */

#include "core/core.h"
#include "core/wire.h"
#include "rig.h"

#define MEGA		1000000ULL
#define GIGA		(1000 * MEGA)
#define START		1000
#define PORTS		4
#define FRAMES		300
#define RUNS		24

static const u64 rates[] = { MEGA, 33300001, GIGA, 25 * GIGA, 400 * GIGA - 1, 400 * GIGA };

static void slots_and_times_convert_back(struct kunit *test)
{
	static const u64 cells[] = { 64, 255, 256, 16384 };
	/* A nanosecond, 100 s, a day and 200 years. */
	static const u64 spans[] = { 1, 100 * GIGA, 86400 * GIGA, 6311390400 * GIGA };
	struct lbc_settings s;
	u32 r, c, i, n;

	for (r = 0; r < ARRAY_SIZE(rates); r++) {
		for (c = 0; c < ARRAY_SIZE(cells); c++) {
			struct lbc_timebase tb = {};

			s.rate = rates[r];
			s.cell = cells[c];
			lbc_timebase_configure(&tb, &s, START);
			for (i = 0; i < ARRAY_SIZE(spans); i++) {
				u64 first = lbc_slot_at(&tb, START + spans[i]) + 1;

				for (n = 0; n < 50; n++) {
					ktime_t start = lbc_slot_start(&tb, first + n);

					RIG_CHECK(test, lbc_slot_at(&tb, start) == first + n);
					RIG_CHECK(test, lbc_slot_at(&tb, start - 1) ==
							first + n - 1);
				}
			}
			/* As many slots as the rate has bits take a cell's bits in seconds. */
			KUNIT_EXPECT_EQ(test, lbc_slot_start(&tb, s.rate),
					START + 8 * s.cell * GIGA);
		}
	}
}

/* 100,000 of the smallest frames end when their bits do, to the nanosecond. */
static void a_wire_does_not_drift(struct kunit *test)
{
	u32 r, n, frames = 100000;

	for (r = 0; r < ARRAY_SIZE(rates); r++) {
		struct lbc_wire wire = { .rate = rates[r] };

		for (n = 0; n < frames; n++)
			lbc_wire_send(&wire, START, 84);
		KUNIT_EXPECT_EQ(test, wire.free_at,
				START + DIV64_U64_ROUND_UP(frames * 84 * 8 * GIGA, rates[r]));
	}
}

struct bench {
	struct kunit *test;
	struct rig *rig;
	struct lbc_core *core;
	struct lbc_settings s;
};

static void bench_destroy(void *data)
{
	lbc_core_destroy(((struct bench *)data)->core);
}

static struct bench *bench_create(struct kunit *test)
{
	struct bench *b = kunit_kzalloc(test, sizeof(*b), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, b);
	b->test = test;
	b->rig = rig_create(test);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, bench_destroy, b), 0);
	lbc_settings_init(&b->s);
	b->s.ports = PORTS;
	return b;
}

/* Make a new core, with every port at the switch's rate. */
static void bench_start(struct bench *b)
{
	u32 v;

	lbc_core_destroy(b->core);
	b->core = lbc_core_create(&b->s);
	KUNIT_ASSERT_NOT_NULL(b->test, b->core);
	b->core->now = START;
	lbc_core_configure(b->core, &b->s);
	for (v = 0; v < PORTS; v++)
		b->core->ops->configure_port(b->core, v, b->s.rate, b->s.output_size);
}

static int bench_admit(struct bench *b, u32 id, u32 src, u32 dst, u32 cells, u32 bytes)
{
	struct sk_buff *skb = rig_frame(b->rig, id);
	int reason = b->core->ops->admit(b->core, skb, src, dst,
					 (struct lbc_size) { cells, bytes });

	if (reason)
		rig_recycle(b->rig, skb);
	return reason;
}

static u32 bench_collect(struct bench *b, struct lbc_passage *passage)
{
	struct sk_buff *skb = b->core->ops->collect(b->core, passage);

	RIG_CHECK(b->test, !skb->tstamp && !skb->next);
	rig_recycle(b->rig, skb);
	return skb->mark;
}

/*
 * A lone frame is inside for the slots of its stages, and for the slots that its
 * output needs for all its cells. On four ports, a cell from 0 to 1 waits two slots
 * for its COM, and one at its input. No phase of its arrival lets it out earlier.
 */
static void a_lone_frame_leaves_as_its_last_cell_ends(struct kunit *test)
{
	static const u64 pairs[][2] = {
		{ 10 * GIGA, 10 * GIGA }, { 10 * GIGA, 100 * MEGA }, { 100 * MEGA, 70 * MEGA },
		{ 400 * GIGA, 400 * GIGA }, { 400 * GIGA, 399 * GIGA }, { MEGA, MEGA },
	};
	enum lbc_mode mode = rig_mode(test);
	struct bench *b = bench_create(test);
	struct lbc_passage passage;
	u32 i, cells;

	b->s.mode = mode;
	for (i = 0; i < ARRAY_SIZE(pairs); i++) {
		b->s.rate = pairs[i][0];
		bench_start(b);
		b->core->ops->configure_port(b->core, 1, pairs[i][1], LBC_OFF);

		for (cells = 1; cells <= 37; cells += 6) {
			u64 slots = DIV64_U64_ROUND_UP(cells * pairs[i][0], pairs[i][1]) +
				    (mode == LBC_MODE_OQ ? 0 : 3);
			u64 ns = DIV64_U64_ROUND_UP(slots * 256 * 8 * GIGA, pairs[i][0]);
			const struct lbc_timebase *tb = &b->core->slots;
			ktime_t sent = b->core->now, bound = sent;

			KUNIT_ASSERT_EQ(test, bench_admit(b, 0, 0, 1, cells, 256 * cells), 0);
			KUNIT_EXPECT_EQ(test, b->core->ops->input_free(b->core, 0, cells),
					lbc_slot_start(tb, lbc_slot_at(tb, sent) + cells));
			while (!b->core->done) {
				bound = b->core->ops->next_out(b->core, true);
				RIG_CHECK(test, bound > b->core->now && bound <= sent + ns);
				b->core->ops->run(b->core, bound, INT_MAX);
			}
			bench_collect(b, &passage);
			KUNIT_EXPECT_EQ(test, passage.left - sent, ns);
			b->core->ops->run(b->core, passage.left + 1234567 * cells, INT_MAX);
		}
	}
}

/* Mode ethernet, as plainly as can be. Rates divide 400gbit, so times are in 1/50 ns. */

#define TICKS	50

struct plain_frame {
	u32 src;
	u32 dst;
	u32 cells;
	ktime_t arrived;
	ktime_t left;
};

struct plain {
	u64 slowness[PORTS];	/* ticks for a byte */
	u32 size[PORTS];
	u64 busy_until[PORTS];
	u32 frames;
	u32 collected;
	struct plain_frame frame[FRAMES];
};

/* The cells inside at @now that came by @src and are for @dst, either of which may be any. */
static u32 plain_cells(const struct plain *p, ktime_t now, u32 src, u32 dst)
{
	const struct plain_frame *f;
	u32 cells = 0;

	for (f = p->frame; f < p->frame + p->frames; f++)
		if (f->left > now && (src == LBC_NO_PORT || f->src == src) &&
		    (dst == LBC_NO_PORT || f->dst == dst))
			cells += f->cells;
	return cells;
}

static int plain_refusal(const struct plain *p, const struct lbc_settings *s, ktime_t now,
			 u32 dst, u32 cells)
{
	u32 own = plain_cells(p, now, LBC_NO_PORT, dst);
	u32 all = plain_cells(p, now, LBC_NO_PORT, LBC_NO_PORT);
	bool waits = s->overflow == LBC_OVERFLOW_PAUSE;

	if (own + cells > p->size[dst] && (own || !waits))
		return LBC_A_DROPS_OUTPUT_FULL;
	if (waits && !all)
		return 0;
	if (all + cells > s->buffer_size ||
	    (s->buffer_alpha != LBC_OFF &&
	     own + cells > (s->buffer_size - all) * s->buffer_alpha / LBC_ALPHA_ONE))
		return LBC_A_DROPS_BUFFER_FULL;
	return 0;
}

/* Within the nanosecond in which its output's last frame ends, a frame follows that. */
static void plain_admit(struct plain *p, ktime_t now, u32 src, u32 dst, u32 cells, u32 bytes)
{
	if (now > DIV_ROUND_UP_ULL(p->busy_until[dst], TICKS))
		p->busy_until[dst] = now * TICKS;
	p->busy_until[dst] += bytes * p->slowness[dst];
	p->frame[p->frames++] = (struct plain_frame) {
		src, dst, cells, now, DIV_ROUND_UP_ULL(p->busy_until[dst], TICKS),
	};
}

/* Get to @until in runs of random effort. Frames come out in order of time. */
static void run_and_compare(struct bench *b, struct plain *p, struct rnd_state *rnd,
			    ktime_t until)
{
	struct lbc_passage passage;
	ktime_t last = 0;

	do {
		b->core->ops->run(b->core, until, rig_below(rnd, 8));
		while (b->core->done) {
			const struct plain_frame *f = &p->frame[bench_collect(b, &passage)];

			RIG_CHECK(b->test, passage.src == f->src && passage.dst == f->dst);
			RIG_CHECK(b->test, passage.left == f->left && f->left >= last);
			RIG_CHECK(b->test, passage.latency_ns == f->left - f->arrived);
			last = f->left;
			p->collected++;
		}
	} while (b->core->now < until);
}

static void compare_queues(struct bench *b, const struct plain *p, u32 port)
{
	struct lbc_queue_place at = { LBC_QUEUE_TYPE_VOQ, port };
	struct lbc_queue_view view;
	struct lbc_counters c = {};
	ktime_t now = b->core->now;
	u32 listed = 0;

	b->core->ops->count(b->core, port, &c);
	RIG_CHECK(b->test, c.output_cells == plain_cells(p, now, LBC_NO_PORT, port));
	RIG_CHECK(b->test, c.output_cells == b->core->ops->backlog(b->core, port));
	RIG_CHECK(b->test, c.input_cells == plain_cells(p, now, port, LBC_NO_PORT));
	for (; b->core->ops->queue(b->core, &at, true, &view); at.column++) {
		RIG_CHECK(b->test, view.depth == plain_cells(p, now, port, view.output));
		listed += view.depth;
	}
	RIG_CHECK(b->test, listed == c.input_cells);
}

static void random_ethernet(struct bench *b, struct plain *p, struct rnd_state *rnd)
{
	u64 slowness = rig_below(rnd, 2) ? 1 : 400;
	u32 v;

	b->s.mode = LBC_MODE_ETHERNET;
	b->s.rate = div_u64(400 * GIGA, slowness);
	b->s.overflow = !rig_below(rnd, 4);
	b->s.buffer_size = rig_below(rnd, 2) ? LBC_OFF : 30 + rig_below(rnd, 200);
	b->s.buffer_alpha = b->s.buffer_size == LBC_OFF || rig_below(rnd, 2) ? LBC_OFF :
			    LBC_ALPHA_ONE / 4 << rig_below(rnd, 5);
	/* Neither applies. */
	b->s.voq_size = 1;
	b->s.input_size = 1;
	bench_start(b);

	memset(p, 0, sizeof(*p));
	for (v = 0; v < PORTS; v++) {
		p->slowness[v] = slowness << (v ? rig_below(rnd, 3) : 0);
		p->size[v] = rig_below(rnd, 3) ? 20 + rig_below(rnd, 200) : LBC_OFF;
		b->core->ops->configure_port(b->core, v, div64_u64(400 * GIGA, p->slowness[v]),
					     p->size[v]);
	}
}

static void ethernet_follows_a_plain_model(struct kunit *test)
{
	struct plain *p = kunit_kzalloc(test, sizeof(*p), GFP_KERNEL);
	u32 seed, n, refused[LBC_A_DROPS_MAX + 1] = {};
	struct bench *b = bench_create(test);
	struct rnd_state rnd;

	KUNIT_ASSERT_NOT_NULL(test, p);
	for (seed = 0; seed < RUNS; seed++) {
		u32 longest = seed % 2 ? 200 : 9000;

		prandom_seed_state(&rnd, seed);
		random_ethernet(b, p, &rnd);
		for (n = 0; n < FRAMES; n++) {
			u32 src = rig_below(&rnd, PORTS), dst = rig_below(&rnd, PORTS);
			u32 len = 60 + rig_below(&rnd, longest), cells = DIV_ROUND_UP(len, 256);
			int reason = plain_refusal(p, &b->s, b->core->now, dst, cells);

			RIG_CHECK(test, b->core->ops->refusal(b->core, src, dst, cells) == reason);
			RIG_CHECK(test, bench_admit(b, p->frames, src, dst, cells, len + 24) ==
					reason);
			refused[reason]++;
			if (!reason)
				plain_admit(p, b->core->now, src, dst, cells, len + 24);
			run_and_compare(b, p, &rnd, b->core->now +
					rig_below(&rnd, 2 + longest * p->slowness[0] / TICKS / 3));
			if (n % 8 == 0)
				compare_queues(b, p, src);
		}
		/* The others are destroyed full, for kmemleak to judge. */
		if (seed % 4) {
			run_and_compare(b, p, &rnd, b->core->now + GIGA);
			KUNIT_EXPECT_EQ(test, p->collected, p->frames);
			KUNIT_EXPECT_EQ(test, b->core->ops->next(b->core), KTIME_MAX);
		}
		cond_resched();
	}
	KUNIT_EXPECT_GT(test, refused[0], RUNS * FRAMES / 2);
	KUNIT_EXPECT_GT(test, refused[LBC_A_DROPS_OUTPUT_FULL], 50);
	KUNIT_EXPECT_GT(test, refused[LBC_A_DROPS_BUFFER_FULL], 50);
}

KUNIT_ARRAY_PARAM(mode, rig_modes, rig_mode_name);

static struct kunit_case cases[] = {
	KUNIT_CASE(slots_and_times_convert_back),
	KUNIT_CASE(a_wire_does_not_drift),
	KUNIT_CASE_PARAM(a_lone_frame_leaves_as_its_last_cell_ends, mode_gen_params),
	KUNIT_CASE_SLOW(ethernet_follows_a_plain_model),
	{}
};

static struct kunit_suite suite = { .name = "lbc-core", .test_cases = cases };

kunit_test_suite(suite);
