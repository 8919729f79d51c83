// SPDX-License-Identifier: GPL-2.0
/* The short cut must not change a slot, a counter, an arbiter or what a look shows. */

#include "core/view.h"
#include "rig.h"

#define RUNS		10
#define SLOTS		3000
#define FLOWS		4

struct pair {
	struct kunit *test;
	struct rig *plain;
	struct rig *quick;
	u32 frames;
	u32 done_at[FLOWS * SLOTS];
	u32 finished_express;
	u32 settled;
	u32 viewed;
	struct lbc_snapshot looks[2][RIG_MAX_PORTS + 1];
};

static void send_both(struct pair *p, u32 src, u32 dst, u32 cells)
{
	struct sk_buff *frame = rig_frame(p->quick, p->frames);
	u32 before = p->quick->f->express.len;
	int reason;

	reason = lbc_fabric_admit(p->quick->f, frame, src, dst, cells);
	if (reason)
		rig_recycle(p->quick, frame);
	p->settled += before && !p->quick->f->express.len;
	RIG_CHECK(p->test, rig_send(p->plain, src, dst, cells, p->frames) == reason);
	p->frames++;
}

/* As the clock does it. */
static void advance(struct pair *p, u32 slots)
{
	struct lbc_fabric *plain = p->plain->f, *quick = p->quick->f;
	u32 before = p->quick->f->express.len;
	struct sk_buff *frame;

	while (slots--)
		lbc_fabric_step(plain);
	if (!lbc_fabric_is_empty(quick))
		lbc_fabric_run(quick, plain->slot, INT_MAX);
	if (quick->slot < plain->slot)
		lbc_fabric_skip(quick, plain->slot - quick->slot);
	p->finished_express += before - p->quick->f->express.len;

	RIG_CHECK(p->test, plain->frames_done == quick->frames_done);
	while ((frame = lbc_fabric_dequeue(plain))) {
		rig_recycle(p->plain, frame);
		p->done_at[frame->mark] = lbc_cell(frame)->left_switch -
					  lbc_cell(frame)->arrived;
	}
	while ((frame = lbc_fabric_dequeue(quick))) {
		rig_recycle(p->quick, frame);
		RIG_CHECK(p->test, p->done_at[frame->mark] ==
			  lbc_cell(frame)->left_switch - lbc_cell(frame)->arrived);
	}
}

static bool same_buffer(const struct lbc_buffer *a, const struct lbc_buffer *b)
{
	return a->len == b->len && a->peak == b->peak &&
	       a->pause.slots == b->pause.slots;
}

static bool same_voq(const struct lbc_voq *a, const struct lbc_voq *b)
{
	if (!a || !b)
		return a == b;
	return a->len == b->len && a->peak == b->peak &&
	       a->seq_sent == b->seq_sent && a->seq_ordered == b->seq_ordered &&
	       a->seq_left == b->seq_left && a->hold_slots == b->hold_slots &&
	       a->reordered == b->reordered && a->voq_full == b->voq_full;
}

static bool same_input(const struct lbc_input *a, const struct lbc_input *b)
{
	return a->len == b->len && a->peak == b->peak && a->ready == b->ready &&
	       a->last_group->bit == b->last_group->bit &&
	       a->after_last == b->after_last;
}

static bool same_output(const struct lbc_output *a, const struct lbc_output *b)
{
	return a->cells_in == b->cells_in && a->cells_out == b->cells_out &&
	       a->after_last == b->after_last && a->reseq_len == b->reseq_len &&
	       a->reseq_peak == b->reseq_peak;
}

/* Before it is settled, the fabric with the short cut must already look like the other. */
static void compare_views(struct pair *p)
{
	const struct lbc_fabric *a = p->plain->f, *b = p->quick->f;
	struct lbc_queue_view view_a, view_b;
	struct lbc_queue_place at_a, at_b;
	u32 i, n = a->k * a->k;

	for (i = 0; i < LBC_QUEUE_TYPES * n; i++) {
		at_a = (struct lbc_queue_place) { i / n, i % n };
		for (at_b = at_a; lbc_view_queue(a, &at_a, true, &view_a); at_b.column++) {
			RIG_CHECK(p->test, lbc_view_queue(b, &at_b, true, &view_b));
			RIG_CHECK(p->test, at_a.column++ == at_b.column);
			RIG_CHECK(p->test, view_a.depth == view_b.depth);
			RIG_CHECK(p->test, view_a.peak == view_b.peak);
			p->viewed++;
		}
		RIG_CHECK(p->test, !lbc_view_queue(b, &at_b, true, &view_b));
	}

	memset(p->looks, 0, sizeof(p->looks));
	for (i = 0; i < n; i++) {
		lbc_view_count(a, i, &p->looks[0][i].counters);
		lbc_view_count(b, i, &p->looks[1][i].counters);
	}
	lbc_view_depths(a, &p->looks[0][n], p->looks[0], n);
	lbc_view_depths(b, &p->looks[1][n], p->looks[1], n);
	RIG_CHECK(p->test, !memcmp(p->looks[0], p->looks[1], sizeof(p->looks[0])));
}

static void settle_and_compare(struct pair *p)
{
	struct lbc_fabric *a = p->plain->f, *b = p->quick->f;
	u32 n = a->k * a->k, i, v;

	if (b->express.len)
		compare_views(p);
	lbc_fabric_settle(b);
	RIG_CHECK(p->test, a->slot == b->slot && a->frames == b->frames);
	for (i = 0; i < 2 * n * a->k; i++)
		RIG_CHECK(p->test, same_buffer(&a->buffers[i], &b->buffers[i]));
	for (i = 0; i < n; i++) {
		RIG_CHECK(p->test, same_input(&a->inputs[i], &b->inputs[i]));
		RIG_CHECK(p->test, same_output(&a->outputs[i], &b->outputs[i]));
		for (v = 0; v < n; v++)
			RIG_CHECK(p->test, same_voq(lbc_fabric_voq(a, i, v),
						    lbc_fabric_voq(b, i, v)));
	}
}

/*
 * A few flows, mostly paced by their links, with lulls in which all drains. Most
 * runs cross slot 2^32.
 */
static void run_once(struct pair *p, u32 seed)
{
	u32 src[FLOWS], dst[FLOWS], free_at[FLOWS] = {}, i, k, now;
	u64 start = seed % 3 ? U32_MAX - SLOTS / 2 : 0;
	struct lbc_settings s;
	struct rnd_state rnd;

	prandom_seed_state(&rnd, seed);
	rig_random_settings(&rnd, rig_mode(p->test), &s);
	rig_configure(p->plain, &s);
	rig_configure(p->quick, &s);
	lbc_fabric_skip(p->plain->f, start);
	lbc_fabric_skip(p->quick->f, start);
	p->frames = 0;
	k = p->plain->f->k;

	for (i = 0; i < FLOWS; i++) {
		src[i] = rig_below(&rnd, s.ports);
		dst[i] = rig_below(&rnd, seed % 2 ? s.ports : k);
	}
	if (seed % 5 == 0) {
		lbc_fabric_set_pace(p->plain->f, dst[0], 5, 2);
		lbc_fabric_set_pace(p->quick->f, dst[0], 5, 2);
	}
	/* Inputs 0 and k + 1 share their VOMQs. */
	if (seed % 4 == 0 && s.ports > k + 1) {
		src[0] = 0;
		src[1] = k + 1;
	}

	while ((now = p->plain->f->slot - start) < SLOTS) {
		for (i = 0; i < FLOWS; i++) {
			u32 cells = 1 + rig_below(&rnd, 7);

			if (free_at[i] > now + !rig_below(&rnd, 30))
				continue;
			send_both(p, src[i], dst[i], cells);
			free_at[i] = now + cells +
				     rig_below(&rnd, 2) * rig_below(&rnd, 120);
		}
		advance(p, rig_below(&rnd, 8) ? 1 : 1 + rig_below(&rnd, 10));
		if (!rig_below(&rnd, 50))
			settle_and_compare(p);
		cond_resched();
	}
	settle_and_compare(p);
}

static void express_changes_nothing(struct kunit *test)
{
	struct pair *p = kunit_kzalloc(test, sizeof(*p), GFP_KERNEL);
	u32 seed;

	KUNIT_ASSERT_NOT_NULL(test, p);
	p->test = test;
	p->plain = rig_create(test);
	p->quick = rig_create(test);
	for (seed = 0; seed < RUNS; seed++)
		run_once(p, rig_mode(test) * RUNS + seed);

	if (rig_mode(test) == LBC_MODE_OQ) {
		KUNIT_EXPECT_EQ(test, p->finished_express + p->settled, 0);
	} else {
		KUNIT_EXPECT_GT(test, p->finished_express, 500);
		KUNIT_EXPECT_GT(test, p->settled, 100);
		KUNIT_EXPECT_GT(test, p->viewed, 100);
	}
}

KUNIT_ARRAY_PARAM(mode, rig_modes, rig_mode_name);

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM_ATTR(express_changes_nothing, mode_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	{}
};

static struct kunit_suite suite = { .name = "lbc-express", .test_cases = cases };

kunit_test_suite(suite);
