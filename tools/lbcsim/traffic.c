// SPDX-License-Identifier: GPL-2.0
/*
 * Random arrivals at the rates of a pattern.
 *
 * An input's row of rates is kept as spans of outputs with equal rates, so the
 * usual patterns take a few words an input at any size. One random number
 * serves an input for a slot: its upper half picks a span or no cell at all,
 * and its lower half picks the output within the span.
 */

#include "pattern.h"
#include "random.h"
#include "traffic.h"

#define IDLE	(~0U)

struct span {
	u64 below;	/* the threshold of this span and those before it */
	u32 first;
	u32 count;
};

struct source {
	u64 below;	/* the threshold for a cell to arrive */
	struct span *spans;
	u32 last_span;
	u32 input;
	u32 burst_dst;	/* or IDLE */
};

static __always_inline u32 pick_output(const struct source *src, u64 bits)
{
	const struct span *span = src->spans;
	u32 others = src->last_span;

	while (unlikely(others)) {
		u32 half = others / 2;

		if (bits >> 32 < span[half].below) {
			others = half;
		} else {
			span += half + 1;
			others -= half + 1;
		}
	}
	return span->first + random_below(bits, span->count);
}

static u32 generate_bernoulli(struct traffic *t, struct cell_pool *pool)
{
	const struct source *src = t->sources, *end = src + t->n_sources;
	struct cell **arrived = t->arrived;
	u64 random = t->random;

	for (; src < end; src++) {
		u64 bits = random_next(&random);

		if (bits >> 32 < src->below)
			*arrived++ = cell_get(pool, src->input,
					      pick_output(src, bits));
	}
	t->random = random;
	return arrived - t->arrived;
}

/* One burst may follow another with no gap, so any load can be reached. */
static u32 generate_bursts(struct traffic *t, struct cell_pool *pool)
{
	struct source *src;
	u32 n = 0;

	for (src = t->sources; src < t->sources + t->n_sources; src++) {
		if (src->burst_dst == IDLE) {
			u64 bits = random_next(&t->random);

			if (bits >> 32 >= t->burst_start)
				continue;
			src->burst_dst = random_below(bits, t->ports);
		}
		t->arrived[n++] = cell_get(pool, src->input, src->burst_dst);
		if (random_next(&t->random) >> 32 < t->burst_end)
			src->burst_dst = IDLE;
	}
	return n;
}

/* Put the next slot's cells in t->arrived, and return how many there are. */
u32 traffic_generate(struct traffic *t, struct cell_pool *pool)
{
	return t->bursty ? generate_bursts(t, pool) :
			   generate_bernoulli(t, pool);
}

static void add_source(struct traffic *t, u32 input, const double *row)
{
	struct source src = { .input = input };
	size_t n = 0, room = 0;
	double rate = 0;
	u32 first, end;

	for (first = 0; first < t->ports; first = end) {
		end = first + 1;
		while (end < t->ports && row[end] == row[first])
			end++;
		rate += row[first] * (end - first);
		if (random_threshold(rate) == src.below)
			continue;

		src.below = random_threshold(rate);
		src.spans = grow(src.spans, n, &room, sizeof(*src.spans));
		src.spans[n++] = (struct span) { src.below, first, end - first };
	}
	if (!n)
		return;
	src.last_span = n - 1;
	t->sources[t->n_sources++] = src;
}

/* Start each source in its steady state, so that the load is right at once. */
static void start_bursts(struct traffic *t, double load, double burst)
{
	double going_on = load * (1 - 1 / burst);
	u32 i;

	t->bursty = true;
	t->burst_start = random_threshold(load / (load + burst * (1 - load)));
	t->burst_end = random_threshold(1 / burst);
	for (i = 0; i < t->n_sources; i++) {
		u64 bits = random_next(&t->random);

		t->sources[i].burst_dst = bits >> 32 < random_threshold(going_on) ?
					  random_below(bits, t->ports) : IDLE;
	}
}

void traffic_init(struct traffic *t, const struct point *point)
{
	u32 u, v, ports = point->settings.ports;
	struct {
		double load;
		u32 senders;
	} *outputs = zalloc(ports, sizeof(*outputs));
	struct pattern pattern;

	*t = (struct traffic) {
		.random = random_seed(point->seed, RANDOM_ARRIVALS),
		.ports = ports,
		.sources = zalloc(ports, sizeof(*t->sources)),
		.arrived = zalloc(ports, sizeof(struct cell *)),
	};

	pattern_init(&pattern, point);
	for (u = 0; u < ports; u++) {
		const double *row = pattern_row(&pattern, u);

		add_source(t, u, row);
		for (v = 0; v < ports; v++) {
			outputs[v].load += row[v];
			outputs[v].senders += row[v] > 0;
		}
	}
	pattern_exit(&pattern);

	for (v = 0; v < ports; v++)
		if (outputs[v].senders > 1 && outputs[v].load > 1 - RATE_EPSILON)
			t->overloads = true;
	free(outputs);

	if (point->traffic == TRAFFIC_BURSTY)
		start_bursts(t, point->load, point->burst);
}

void traffic_exit(struct traffic *t)
{
	while (t->n_sources--)
		free(t->sources[t->n_sources].spans);
	free(t->sources);
	free(t->arrived);
}
