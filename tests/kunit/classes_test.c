// SPDX-License-Identifier: GPL-2.0
/*
 * The classes of mode ethernet's core, against a plain model that steps through every
 * nanosecond and every round, and counts cells afresh each time. A byte takes 1 ns.
 */

#include "core/core.h"
#include "core/scheduler.h"
#include "rig.h"

#define GIGA		1000000000ULL
#define CELL		64
#define PORTS		3
#define FRAMES		250
#define RUNS		16
#define ANY		U32_MAX

struct plain_frame {
	u32 src;
	u32 dst;
	u32 class;
	u32 bytes;
	u32 cells;
	bool pooled;
	ktime_t ends;	/* 0 until it has started */
};

struct plain_port {
	struct plain_frame *sending;
	int credit[LBC_MAX_CLASSES];
	bool paused[LBC_MAX_CLASSES];
	u32 pausing;
};

struct trial {
	struct kunit *test;
	struct rig *rig;
	struct rnd_state rnd;
	struct lbc_core *core;
	struct lbc_settings s;
	struct lbc_class_settings c[LBC_MAX_CLASSES];
	u32 told[PORTS];
	u32 refused[LBC_A_DROPS_MAX + 1];
	u32 resumes;

	ktime_t now;
	struct plain_port port[PORTS];
	u32 frames;
	u32 collected;
	struct plain_frame frame[FRAMES];
};

/* The first frame from @f on that has not left, or NULL. */
static struct plain_frame *inside(struct trial *t, struct plain_frame *f)
{
	for (; f < t->frame + t->frames; f++)
		if (!f->ends || f->ends > t->now)
			return f;
	return NULL;
}

static u32 plain_cells(struct trial *t, u32 src, u32 dst, u32 class)
{
	struct plain_frame *f;
	u32 cells = 0;

	for (f = inside(t, t->frame); f; f = inside(t, f + 1))
		if ((src == ANY || f->src == src) && (dst == ANY || f->dst == dst) &&
		    f->class == class)
			cells += f->cells;
	return cells;
}

static int plain_refusal(struct trial *t, const struct plain_frame *new)
{
	const struct lbc_class_settings *c = &t->c[new->class];
	u32 own = plain_cells(t, ANY, new->dst, new->class) + new->cells, pooled = 0;
	struct plain_frame *f;

	if (c->pfc)
		return plain_cells(t, new->src, ANY, new->class) + new->cells >
		       c->xoff + c->headroom ? LBC_A_DROPS_HEADROOM_FULL : 0;
	if (own > c->output_size)
		return LBC_A_DROPS_OUTPUT_FULL;
	for (f = inside(t, t->frame); f; f = inside(t, f + 1))
		pooled += f->pooled ? f->cells : 0;
	if (pooled + new->cells > t->s.buffer_size ||
	    (c->buffer_alpha != LBC_OFF &&
	     own > (t->s.buffer_size - pooled) * c->buffer_alpha / LBC_ALPHA_ONE))
		return LBC_A_DROPS_BUFFER_FULL;
	return 0;
}

/* Return whether a class was resumed. */
static bool plain_review(struct trial *t, u32 src, u32 class)
{
	u32 cells = plain_cells(t, src, ANY, class), before = t->port[src].pausing;

	if (t->c[class].pfc && cells > t->c[class].xoff)
		t->port[src].pausing |= BIT(class);
	if (!t->c[class].pfc || cells < t->c[class].xon)
		t->port[src].pausing &= ~BIT(class);
	return t->port[src].pausing < before;
}

static struct plain_frame *plain_pick(struct trial *t, u32 dst)
{
	struct plain_frame *f, *first[LBC_MAX_CLASSES] = {}, *any = NULL;
	struct plain_port *p = &t->port[dst];
	int class;

	for (f = inside(t, t->frame); f; f = inside(t, f + 1)) {
		if (f->dst == dst && !p->paused[f->class] && !first[f->class]) {
			first[f->class] = f;
			any = f;
		}
	}
	for (class = t->s.classes - 1; class >= 0; class--)
		if (first[class] && !t->c[class].weight)
			return first[class];

	while (any) {
		for (class = t->s.classes - 1; class >= 0; class--) {
			if (first[class] && p->credit[class] > 0) {
				p->credit[class] -= first[class]->bytes;
				return first[class];
			}
		}
		for (class = 0; class < t->s.classes; class++) {
			p->credit[class] += t->c[class].weight;
			if (!first[class] && t->c[class].weight && p->credit[class] > 0)
				p->credit[class] = 0;
		}
	}
	return NULL;
}

static void plain_start(struct trial *t, u32 dst)
{
	struct plain_port *p = &t->port[dst];

	if (p->sending)
		return;
	p->sending = plain_pick(t, dst);
	if (p->sending)
		p->sending->ends = t->now + p->sending->bytes;
}

/* Step to @until, or to the first nanosecond in which a class is resumed. */
static void plain_run(struct trial *t, ktime_t until)
{
	bool resumed = false;
	u32 v;

	while (t->now < until && !resumed) {
		t->now++;
		for (v = 0; v < PORTS; v++) {
			struct plain_frame *f = t->port[v].sending;

			if (!f || f->ends > t->now)
				continue;
			resumed |= plain_review(t, f->src, f->class);
			t->port[v].sending = NULL;
			plain_start(t, v);
		}
	}
	t->resumes += resumed;
}

/* An owner that hears only the core's signals knows all that the inputs want. */
static void compare_pauses(struct trial *t)
{
	const struct lbc_class_ops *ops = t->core->class_ops;
	u32 u;

	while (t->core->signals) {
		u = ops->signal(t->core);
		t->told[u] = ops->pausing(t->core, u);
	}
	for (u = 0; u < PORTS; u++)
		RIG_CHECK(t->test, t->told[u] == t->port[u].pausing);
}

static void compare_cells(struct trial *t, u32 u, u32 v, u32 class)
{
	const struct lbc_class_ops *ops = t->core->class_ops;
	const struct plain_frame *f = t->port[v].sending;
	struct lbc_class_counters c = {};
	u32 leaving = f && f->src == u && f->class == class ? f->cells : 0;

	ops->count(t->core, u, class, &c);
	RIG_CHECK(t->test, c.input_cells == plain_cells(t, u, ANY, class));
	RIG_CHECK(t->test, c.output_cells == plain_cells(t, ANY, u, class));
	RIG_CHECK(t->test, c.output_cells == ops->backlog(t->core, u, class));
	RIG_CHECK(t->test, ops->waiting(t->core, u, v, class) ==
			   plain_cells(t, u, v, class) - leaving);
}

static void run_both(struct trial *t, ktime_t until)
{
	struct lbc_passage passage;

	while (t->now < until) {
		plain_run(t, until);
		t->core->ops->run(t->core, until, INT_MAX);
		RIG_CHECK(t->test, t->core->now == t->now);
		compare_pauses(t);
		while (t->core->done) {
			struct sk_buff *skb = t->core->ops->collect(t->core, &passage);

			rig_recycle(t->rig, skb);
			RIG_CHECK(t->test, passage.left == t->frame[skb->mark].ends);
			t->collected++;
		}
	}
}

static void admit_to_both(struct trial *t, u32 src, u32 dst, u32 class)
{
	u32 len = 60 + rig_below(&t->rnd, 300);
	struct plain_frame f = {
		src, dst, class, len + 24, DIV_ROUND_UP(len, CELL), !t->c[class].pfc
	};
	struct sk_buff *skb = rig_frame(t->rig, t->frames);
	int reason;

	skb_set_queue_mapping(skb, class);
	reason = t->core->ops->admit(t->core, skb, src, dst,
				     (struct lbc_size) { f.cells, f.bytes });
	if (reason)
		rig_recycle(t->rig, skb);
	RIG_CHECK(t->test, reason == plain_refusal(t, &f));
	t->refused[reason]++;
	if (reason)
		return;
	t->frame[t->frames++] = f;
	plain_review(t, src, class);
	plain_start(t, dst);
}

static void pause_both(struct trial *t, u32 dst, u32 classes)
{
	u32 class;

	t->core->class_ops->pause(t->core, dst, classes);
	for (class = 0; class < LBC_MAX_CLASSES; class++)
		t->port[dst].paused[class] = classes & BIT(class);
	plain_start(t, dst);
}

static void configure_both(struct trial *t, u32 class)
{
	struct lbc_class_settings *c = &t->c[class];
	u32 port, old_weight = c->weight;
	struct rnd_state *rnd = &t->rnd;

	c->weight = rig_below(rnd, 4) ? 1 + rig_below(rnd, rig_below(rnd, 2) ? 9 : 1000) : 0;
	c->output_size = rig_below(rnd, 3) ? 5 + rig_below(rnd, 40) : LBC_OFF;
	c->buffer_alpha = t->s.buffer_size == LBC_OFF || rig_below(rnd, 2) ? LBC_OFF :
			  LBC_ALPHA_ONE / 4 << rig_below(rnd, 4);
	c->pfc = rig_below(rnd, 2);
	c->xon = 1 + rig_below(rnd, 8);
	c->xoff = c->xon + rig_below(rnd, 6);
	c->headroom = rig_below(rnd, 12);
	for (port = 0; port < PORTS; port++) {
		t->core->class_ops->configure(t->core, port, class, c);
		if (c->weight != old_weight)
			t->port[port].credit[class] = 0;
		plain_review(t, port, class);
	}
}

static void trial_destroy(void *data)
{
	lbc_core_destroy(((struct trial *)data)->core);
}

static void trial_start(struct trial *t, u32 seed)
{
	u32 i;

	prandom_seed_state(&t->rnd, seed);
	memset(&t->now, 0, sizeof(*t) - offsetof(struct trial, now));
	memset(t->c, 0, sizeof(t->c));
	memset(t->told, 0, sizeof(t->told));
	lbc_settings_init(&t->s);
	t->s.mode = LBC_MODE_ETHERNET;
	t->s.ports = PORTS;
	t->s.rate = 8 * GIGA;
	t->s.classes = 1 + seed % LBC_MAX_CLASSES;
	t->s.buffer_size = rig_below(&t->rnd, 2) ? LBC_OFF : 30 + rig_below(&t->rnd, 60);

	lbc_core_destroy(t->core);
	t->core = lbc_core_create(&t->s);
	KUNIT_ASSERT_NOT_NULL(t->test, t->core);
	lbc_core_configure(t->core, &t->s);
	for (i = 0; i < PORTS; i++)
		t->core->ops->configure_port(t->core, i, t->s.rate, LBC_OFF);
	for (i = 0; i < t->s.classes; i++)
		configure_both(t, i);
}

static void trial_step(struct trial *t)
{
	u32 u = rig_below(&t->rnd, PORTS), v = rig_below(&t->rnd, PORTS);
	u32 class = rig_below(&t->rnd, t->s.classes), choice = rig_below(&t->rnd, 50);

	if (!choice)
		configure_both(t, class);
	else if (choice < 6)
		pause_both(t, v, rig_below(&t->rnd, 256) & rig_below(&t->rnd, 256));
	else
		admit_to_both(t, u, v, class);
	compare_pauses(t);
	compare_cells(t, u, v, class);
	run_both(t, t->now + rig_below(&t->rnd, 120));
}

static void classes_follow_a_plain_model(struct kunit *test)
{
	struct trial *t = kunit_kzalloc(test, sizeof(*t), GFP_KERNEL);
	u32 seed, n;

	KUNIT_ASSERT_NOT_NULL(test, t);
	t->test = test;
	t->rig = rig_create(test);
	KUNIT_ASSERT_EQ(test, kunit_add_action_or_reset(test, trial_destroy, t), 0);
	for (seed = 0; seed < RUNS; seed++) {
		trial_start(t, seed);
		for (n = 0; n < FRAMES; n++)
			trial_step(t);
		/* The others are destroyed full, for kmemleak to judge. */
		if (seed % 3) {
			for (n = 0; n < PORTS; n++)
				pause_both(t, n, 0);
			while (t->core->frames)
				run_both(t, t->now + 1000);
			KUNIT_EXPECT_EQ(test, t->collected, t->frames);
		}
		cond_resched();
	}
	KUNIT_EXPECT_GT(test, t->refused[0], RUNS * FRAMES / 2);
	KUNIT_EXPECT_GT(test, t->refused[LBC_A_DROPS_OUTPUT_FULL], 20);
	KUNIT_EXPECT_GT(test, t->refused[LBC_A_DROPS_BUFFER_FULL], 20);
	KUNIT_EXPECT_GT(test, t->refused[LBC_A_DROPS_HEADROOM_FULL], 20);
	KUNIT_EXPECT_GT(test, t->resumes, 20);
}

/* At every moment, two busy classes have had the same rounds, to within a frame. */
static void weights_share_bytes_whatever_the_frames(struct kunit *test)
{
	static const u32 weights[] = { 1, 1000, 50, 7, 333 };
	static const u32 longest[] = { 9242, 84, 1538, 200, 9242 };
	s64 sent[ARRAY_SIZE(weights)] = {};
	struct lbc_scheduler s = {};
	struct rnd_state rnd;
	u32 n, a, b;

	prandom_seed_state(&rnd, 1);
	for (a = 0; a < ARRAY_SIZE(weights); a++)
		lbc_scheduler_set_weight(&s, a, weights[a]);
	for (n = 0; n < 50000; n++) {
		u32 class = lbc_scheduler_pick(&s, BIT(ARRAY_SIZE(weights)) - 1);
		u32 bytes = 84 + rig_below(&rnd, longest[class] - 83);

		lbc_scheduler_charge(&s, class, bytes);
		sent[class] += bytes;
		for (a = class, b = 0; b < ARRAY_SIZE(weights); b++)
			RIG_CHECK(test, (sent[a] - longest[a]) * weights[b] <=
					(sent[b] + weights[b]) * weights[a]);
	}
}

/* The most cells that frames of one length bring in @bytes of a link's time. */
static u64 most_cells(u64 bytes, u32 cell)
{
	u64 most = 0;
	u32 len;

	for (len = 60; len <= LBC_MAX_MTU; len += len < 3 * cell ? 1 : 97)
		most = max(most, div_u64(bytes, len + 24) * DIV_ROUND_UP(len, cell));
	return most;
}

/* It holds a round trip's frames and two of the longest, and at most 1 % and 4 cells more. */
static void auto_headroom_fits_the_cable(struct kunit *test)
{
	static const u64 mbits[] = { 1, 33, 10000, 400000 }, us[] = { 0, 1, 70, 100000 };
	static const u32 cells[] = { 64, 100, 143, 144, 256, 16384 };
	struct lbc_class_settings c, at;
	struct lbc_port_settings p;
	struct lbc_settings s;
	u32 i, k;

	lbc_settings_init(&s);
	lbc_port_settings_init(&p);
	lbc_class_settings_init(&c);
	for (k = 0; k < ARRAY_SIZE(cells); k++) {
		for (i = 0; i < 16; i++) {
			u64 needed, bytes = mbits[i / 4] * us[i % 4] * 5 / 2 / 8;

			s.cell = cells[k];
			p.rate = mbits[i / 4] * 1000000;
			p.delay = us[i % 4] * 1000;
			p.jitter = p.delay / 2;
			at = lbc_class_settings_at_port(&c, &p, &s);
			needed = most_cells(bytes, s.cell) + 2 * DIV_ROUND_UP(9238, cells[k]);
			KUNIT_EXPECT_GE(test, at.headroom, needed);
			KUNIT_EXPECT_LE(test, at.headroom, needed + needed / 100 + 4);
			KUNIT_EXPECT_TRUE(test, needed <= at.xon && at.xon < at.xoff);
			KUNIT_EXPECT_LE(test, at.xoff + at.headroom, S32_MAX);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE_SLOW(classes_follow_a_plain_model),
	KUNIT_CASE(weights_share_bytes_whatever_the_frames),
	KUNIT_CASE(auto_headroom_fits_the_cable),
	{}
};

static struct kunit_suite suite = { .name = "lbc-classes", .test_cases = cases };

kunit_test_suite(suite);
