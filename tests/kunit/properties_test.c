// SPDX-License-Identifier: GPL-2.0
/*
 * Seeded random settings and traffic, from light to overload. Every slot is
 * checked for the fabric's invariants, and against the model.
 */

#include "model.h"

#define RUNS		10
#define ARRIVAL_SLOTS	120
#define MAX_SLOTS	8192

enum pattern { UNIFORM, INCAST, ONE_MODULE, COLLIDE, PATTERNS };

/* The links, each of which may carry one cell in a slot. */
enum stage { INPUT, CIM_OUTPUT, COM_INPUT, COM_OUTPUT, OUTPUT, STAGES };

struct run {
	struct kunit *test;
	struct rig *rig;
	struct rnd_state rnd;
	struct lbc_settings s;
	enum pattern pattern;
	u32 load;
	u32 max_cells;
	u64 start;
	u32 frames;
	u32 admitted;
	u32 delivered;
	u32 last_frame[RIG_MAX_PORTS][RIG_MAX_PORTS];
	u32 links_used[MAX_SLOTS][STAGES];
	struct model model;
};

/* What the runs must reach, between them, to prove anything. */
struct coverage {
	u64 drops;
	u64 still_slots;
	u64 vomq_pauses;
	u64 cb_pauses;
	u64 holds;
	u64 reordered;
};

static u32 pick_output(struct run *run, u32 u)
{
	u32 k = run->rig->f->k, ports = run->s.ports;

	if (run->pattern == UNIFORM || !rig_below(&run->rnd, 10))
		return rig_below(&run->rnd, ports);
	if (run->pattern == INCAST)
		return ports - 1;
	return run->pattern == COLLIDE ? u % k : rig_below(&run->rnd, k);
}

static void arrive(struct run *run)
{
	u32 u, v, cells;
	int reason;

	for (u = 0; u < run->s.ports; u++) {
		cells = 1 + rig_below(&run->rnd, run->max_cells);
		if (rig_below(&run->rnd, 100 * cells) >= run->load)
			continue;
		v = pick_output(run, u);
		RIG_CHECK(run->test, run->model.cells_used + cells <= MODEL_CELLS);

		reason = lbc_fabric_refusal(run->rig->f, u, v, cells);
		RIG_CHECK(run->test,
			  reason == rig_send(run->rig, u, v, cells, ++run->frames));
		RIG_CHECK(run->test, reason == model_enqueue(&run->model, run->frames,
							     u, v, cells));
		run->admitted += !reason;
	}
}

static void use_link(struct run *run, u32 slot, enum stage stage, u32 link)
{
	u32 *used = &run->links_used[slot - (u32)run->start][stage];

	RIG_CHECK(run->test, !(*used & BIT(link)));
	*used |= BIT(link);
}

/* The frame's own cell has its stamps. It is the only one in half of the runs. */
static void check_links(struct run *run, const struct lbc_cell *cell)
{
	u32 k = run->rig->f->k, u = cell->voq->src, v = cell->voq->dst;
	u64 sent = run->start + (u32)(cell->left_voq - (u32)run->start);
	u32 central = cell->com * k + (u / k + sent) % k;

	use_link(run, cell->left_switch, OUTPUT, v);
	if (run->s.mode == LBC_MODE_OQ)
		return;
	use_link(run, cell->left_voq, INPUT, u);
	use_link(run, cell->left_voq, CIM_OUTPUT, central);
	use_link(run, cell->left_vomq, COM_INPUT, central);
	use_link(run, cell->left_vomq, COM_OUTPUT, cell->com * k + v / k);

	RIG_CHECK(run->test, (s32)(cell->left_voq - cell->arrived) >= cell->cells);
	RIG_CHECK(run->test, (s32)(cell->left_vomq - cell->left_voq) > 0);
	RIG_CHECK(run->test, (s32)(cell->left_switch - cell->left_vomq) > 0);
}

static void depart(struct run *run)
{
	struct lbc_fabric *f = run->rig->f;
	struct sk_buff *frame;

	while ((frame = lbc_fabric_dequeue(f))) {
		const struct lbc_cell *cell = lbc_cell(frame);
		u32 *last = &run->last_frame[cell->voq->src][cell->voq->dst];

		rig_recycle(run->rig, frame);
		run->delivered++;
		check_links(run, cell);
		RIG_CHECK(run->test, run->model.done_at[frame->mark] == f->slot);
		RIG_CHECK(run->test, f->mode == LBC_MODE_PAPER || frame->mark > *last);
		*last = frame->mark;
	}
}

static u32 check_buffer(struct run *run, const struct lbc_buffer *buf,
			const struct model_queue *q, u32 size)
{
	RIG_CHECK(run->test, buf->len == q->len);
	RIG_CHECK(run->test, buf->len <= buf->peak && buf->peak <= size);
	RIG_CHECK(run->test, lbc_pause_slots(run->rig->f, &buf->pause) ==
			     q->pause_slots - q->paused);
	return buf->len;
}

/* No queue passes its size, and every cell is in one of them or has left. */
static void check_queues(struct run *run)
{
	u32 vomq_size = lbc_settings_vomq_size(&run->s), cells = 0, a, b;
	const struct lbc_fabric *f = run->rig->f;
	struct model *m = &run->model;
	u32 k = f->k;

	for (a = 0; a < k * k; a++) {
		RIG_CHECK(run->test, f->inputs[a].len == m->input_len[a]);
		RIG_CHECK(run->test, f->inputs[a].peak <= run->s.input_size);
		RIG_CHECK(run->test, f->outputs[a].reordered == m->outputs[a].reordered);
		cells += f->inputs[a].len + f->outputs[a].reseq_len +
			 f->outputs[a].cells_out;
		for (b = 0; b < k; b++) {
			cells += check_buffer(run, lbc_fabric_vomq(f, a / k, a % k, b),
					      &m->vomqs[a / k][a % k][b], vomq_size);
			cells += check_buffer(run, lbc_fabric_cb(f, b, a),
					      &m->outputs[a].cbs[b], f->cb_size);
		}
	}
	RIG_CHECK(run->test, cells == m->cells_used);
}

static void check_drained(struct run *run, struct coverage *seen)
{
	const struct lbc_fabric *f = run->rig->f;
	u32 u, v;

	RIG_CHECK(run->test, run->delivered == run->admitted);
	RIG_CHECK(run->test, !f->busy_inputs && !f->busy_outputs);
	seen->drops += run->frames - run->admitted;
	seen->vomq_pauses += lbc_pause_slots(f, &f->vomq_pause_time);

	for (u = 0; u < run->s.ports; u++) {
		RIG_CHECK(run->test, !lbc_fabric_backlog(f, u));
		seen->cb_pauses += lbc_pause_slots(f, &f->outputs[u].pause);
		seen->holds += f->inputs[u].hold_slots;
		seen->reordered += f->outputs[u].reordered;
		for (v = 0; v < run->s.ports; v++) {
			const struct lbc_voq *voq = lbc_fabric_voq(f, u, v);

			RIG_CHECK(run->test, !voq || voq->peak <= run->s.voq_size ||
				  (f->pool.waits && voq->peak <= run->max_cells));
		}
	}
}

/* Put the slot, the signals' ring and every flow's numbers just short of 2^32. */
static void start_near_wrap(struct run *run)
{
	struct lbc_fabric *f = run->rig->f;
	u32 u, v;

	for (u = 0; u < run->s.ports; u++) {
		for (v = 0; v < run->s.ports; v++) {
			struct lbc_voq *voq;

			/* A frame that is refused still makes the VOQ. */
			f->pool.waits = false;
			RIG_CHECK(run->test, rig_send(run->rig, u, v, U16_MAX, 0));
			voq = lbc_fabric_voq(f, u, v);
			voq->seq_sent = U32_MAX - rig_below(&run->rnd, 8);
			voq->seq_ordered = voq->seq_sent;
			voq->seq_left = voq->seq_sent;
		}
	}
	lbc_fabric_set_limits(f, &run->s);
	f->signals_sent = U32_MAX - rig_below(&run->rnd, 8);
	f->signals_seen = f->signals_sent;
	lbc_fabric_skip(f, U32_MAX - rig_below(&run->rnd, ARRIVAL_SLOTS));
}

/* Some outputs take from 1.25 to 4 slots for a cell. */
static void slow_down_outputs(struct run *run)
{
	u32 v, quarters;

	for (v = 0; v < run->s.ports; v++) {
		if (v != run->s.ports - 1 && rig_below(&run->rnd, 3))
			continue;
		quarters = 5 + rig_below(&run->rnd, 12);
		run->model.outputs[v].quarters = quarters;
		lbc_fabric_set_pace(run->rig->f, v, quarters, 4);
	}
}

/* Run one slot, and any before it that the fabric says are still. */
static void step(struct run *run, bool may_skip, struct coverage *seen)
{
	struct lbc_fabric *f = run->rig->f;

	lbc_fabric_run(f, may_skip ? U64_MAX : f->slot + 1, 1);
	seen->still_slots += f->slot - run->model.slot - 1;
	while (run->model.slot < f->slot)
		model_step(&run->model);
}

static void run_once(struct run *run, u32 seed, struct coverage *seen)
{
	struct lbc_fabric *f;
	u32 t;

	prandom_seed_state(&run->rnd, seed);
	rig_random_settings(&run->rnd, rig_mode(run->test), &run->s);
	run->pattern = seed % PATTERNS;
	run->load = 20 + rig_below(&run->rnd, 100);
	run->max_cells = rig_below(&run->rnd, 2) ? 1 : 6;
	rig_configure(run->rig, &run->s);
	f = run->rig->f;
	if (seed % 3)
		start_near_wrap(run);
	run->start = f->slot;
	model_init(&run->model, &run->s, f->slot);
	if (seed % 4 == 1)
		slow_down_outputs(run);

	for (t = 1; t <= ARRIVAL_SLOTS || !lbc_fabric_is_empty(f); t++) {
		RIG_CHECK(run->test, f->slot - run->start < MAX_SLOTS - 8);
		if (t <= ARRIVAL_SLOTS)
			arrive(run);
		step(run, t > ARRIVAL_SLOTS, seen);
		depart(run);
		check_queues(run);
		cond_resched();
	}
	check_drained(run, seen);
}

static void free_run(void *run)
{
	kvfree(run);
}

static void random_traffic(struct kunit *test)
{
	struct run *run = kvmalloc(sizeof(*run), GFP_KERNEL);
	enum lbc_mode mode = rig_mode(test);
	struct rig *rig = rig_create(test);
	struct coverage seen = {};
	u32 seed;

	KUNIT_ASSERT_NOT_NULL(test, run);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, free_run, run), 0);
	for (seed = 0; seed < RUNS; seed++) {
		memset(run, 0, offsetof(struct run, model));
		run->test = test;
		run->rig = rig;
		run_once(run, mode * RUNS + seed, &seen);
	}

	KUNIT_EXPECT_GT(test, seen.drops, 0);
	KUNIT_EXPECT_GT(test, seen.still_slots, 0);
	KUNIT_EXPECT_EQ(test, seen.vomq_pauses > 0, mode != LBC_MODE_OQ);
	KUNIT_EXPECT_EQ(test, seen.cb_pauses > 0, mode != LBC_MODE_OQ);
	KUNIT_EXPECT_EQ(test, seen.holds > 0,
			mode == LBC_MODE_PAPER || mode == LBC_MODE_ORDERED);
	KUNIT_EXPECT_EQ(test, seen.reordered > 0, mode == LBC_MODE_PAPER);
}

/* kmemleak and KASAN judge this one: cells in every stage, and half-cut frames. */
static void destroying_a_full_fabric(struct kunit *test)
{
	struct rig *rig = rig_create(test);
	struct lbc_settings s;
	u32 u;

	lbc_settings_init(&s);
	s.mode = rig_mode(test);
	rig_configure(rig, &s);
	for (u = 0; u < 64; u++)
		KUNIT_ASSERT_EQ(test, rig_send(rig, u % 16, u % 3, 3 + u % 20, 0), 0);
	while (!rig->f->frames_done)
		lbc_fabric_step(rig->f);
	KUNIT_EXPECT_GT(test, rig->f->frames, 0);

	/* At this pace, the end would never come. */
	for (u = 0; u < 3; u++)
		lbc_fabric_set_pace(rig->f, u, BIT_ULL(30), 1);
}

KUNIT_ARRAY_PARAM(mode, rig_modes, rig_mode_name);

static struct kunit_case cases[] = {
	KUNIT_CASE_PARAM_ATTR(random_traffic, mode_gen_params,
			      { .speed = KUNIT_SPEED_SLOW }),
	KUNIT_CASE_PARAM(destroying_a_full_fabric, mode_gen_params),
	{}
};

static struct kunit_suite suite = { .name = "lbc-properties", .test_cases = cases };

kunit_test_suite(suite);
