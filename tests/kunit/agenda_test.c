// SPDX-License-Identifier: GPL-2.0
/* An agenda, against a search through all its events. */

#include "core/agenda.h"
#include "rig.h"

#define EVENTS	12
#define STEPS	20000

/* @came is 0 while it is off the agenda. */
struct entry {
	struct lbc_event event;
	ktime_t due;
	u32 came;
};

static bool is_before(const struct entry *a, const struct entry *b)
{
	if (a->due != b->due)
		return a->due < b->due;
	return a->event.rank != b->event.rank ? a->event.rank < b->event.rank : a->came < b->came;
}

static struct entry *first_of(struct entry *entries)
{
	struct entry *e, *first = NULL;

	for (e = entries; e < entries + EVENTS; e++)
		if (e->came && (!first || is_before(e, first)))
			first = e;
	return first;
}

/* Times are close, so that many are equal, and many come out of turn. */
static void events_come_by_time_rank_and_turn(struct kunit *test)
{
	struct entry entries[EVENTS] = {}, *e, *first = NULL;
	struct lbc_agenda agenda = {};
	struct rnd_state rnd;
	ktime_t now = 0;
	u32 step;

	prandom_seed_state(&rnd, 1);
	for (step = 1; step < STEPS; step++) {
		e = first && !rig_below(&rnd, 3) ? first : &entries[rig_below(&rnd, EVENTS)];
		if (e->came) {
			lbc_agenda_remove(&agenda, &e->event);
			e->came = 0;
		} else {
			now += rig_below(&rnd, 2);
			e->due = now + rig_below(&rnd, 1 + step / 1000);
			e->came = step;
			e->event.rank = rig_below(&rnd, 2);
			lbc_agenda_add(&agenda, &e->event, e->due);
		}
		if (!rig_below(&rnd, 50)) {
			lbc_agenda_postpone(&agenda, 3);
			for (e = entries; e < entries + EVENTS; e++)
				e->due += 3;
		}

		first = first_of(entries);
		RIG_CHECK(test, lbc_agenda_first(&agenda) == (first ? &first->event : NULL));
		RIG_CHECK(test, lbc_agenda_next(&agenda) == (first ? first->due : KTIME_MAX));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(events_come_by_time_rank_and_turn),
	{}
};

static struct kunit_suite suite = {
	.name = "lbc-agenda",
	.test_cases = cases,
};

kunit_test_suite(suite);
