// SPDX-License-Identifier: GPL-2.0
/*
 * A film: all that the fabric did with a trace, as JSON for the page to draw.
 *
 *   k, mode
 *   stages  which the mode has: central, holds, gate, resequencer
 *   frames  one for each slot in which the switch has cells
 *     slot    its number, as a string: JavaScript's numbers are too short.
 *             Mode oq has no other key.
 *     im      [u], the CIM that the input reaches
 *     cim     [i], the output to which every CIM connects the IM
 *     com     [p], the OM to which every COM connects that input
 *     holds   { queue: the slots until the VOQ may send }
 *     paused  the queues that have paused
 *     closed  those that the inputs see as paused
 *   cells   one for each row of the trace
 *     src, dst, seq
 *     late, marked, dropped   if so; dropped names the reason
 *     steps   [frame, queue, why, figure...] whenever the last three change
 *
 * A queue is named by its kind and indices, such as "vomq 1 2 0".
 */

#include <string.h>

#include "lbc_counters.h"
#include "measure/report.h"
#include "page/film.h"
#include "page/why.h"
#include "switch/lbc.h"

#define PLACE_NAME_LEN	48

/* A cell's record, and the last of its steps. */
struct role {
	struct arrival arrival;
	struct json_object *json;
	struct json_object *steps;
	struct why why;
};

struct film {
	struct sim sim;
	struct watch watch;
	struct role roles[FILM_MAX_CELLS];
	u32 n_roles;
	u64 reordered[FILM_MAX_PORTS];	/* by each output, so far */
	struct json_object *frames;
	struct json_object *cells;
};

static const char *place_name(struct place place, char name[PLACE_NAME_LEN])
{
	static const struct {
		const char *word;
		u32 indices;
	} kinds[] = {
		[PLACE_VOQ]	= { "voq", 2 },
		[PLACE_VOMQ]	= { "vomq", 3 },
		[PLACE_CB]	= { "cb", 2 },
		[PLACE_RESEQ]	= { "reseq", 1 },
		[PLACE_FIFO]	= { "fifo", 1 },
		[PLACE_OUT]	= { "out", 1 },
	};
	int len = snprintf(name, PLACE_NAME_LEN, "%s", kinds[place.kind].word);
	u32 i;

	for (i = 0; i < kinds[place.kind].indices; i++)
		len += snprintf(name + len, PLACE_NAME_LEN - len, " %u", place.at[i]);
	return name;
}

static void append_whole(struct json_object *array, u64 value)
{
	report_append(array, json_object_new_uint64(value));
}

static void append_place(struct json_object *array, struct place place)
{
	char name[PLACE_NAME_LEN];

	report_append(array, json_object_new_string(place_name(place, name)));
}

static struct json_object *add_array(struct json_object *object, const char *key)
{
	struct json_object *array = must(json_object_new_array());

	report_add(object, key, array);
	return array;
}

static void add_true(struct json_object *object, const char *key)
{
	report_add(object, key, must(json_object_new_boolean(true)));
}

/* Frames */

static void shoot_routes(struct json_object *frame, const struct lbc_fabric *f)
{
	struct json_object *im = add_array(frame, "im");
	struct json_object *cim = add_array(frame, "cim");
	struct json_object *com = add_array(frame, "com");
	u32 i;

	for (i = 0; i < f->k * f->k; i++)
		append_whole(im, lbc_im_route(f, &f->rules, i / f->k, i % f->k));
	for (i = 0; i < f->k; i++) {
		append_whole(cim, lbc_cim_route(f, i));
		append_whole(com, com_route(f, i));
	}
}

static void shoot_holds(struct json_object *frame, const struct lbc_fabric *f)
{
	struct json_object *holds = must(json_object_new_object());
	char name[PLACE_NAME_LEN];
	u32 u, v;

	report_add(frame, "holds", holds);
	for (u = 0; u < f->k * f->k; u++) {
		for (v = 0; v < f->k * f->k; v++) {
			const struct lbc_voq *voq = lbc_fabric_voq(f, u, v);
			struct place place = { PLACE_VOQ, { u, v } };

			if (voq && hold_left(f, voq))
				report_whole(holds, place_name(place, name),
					     hold_left(f, voq));
		}
	}
}

static void shoot_pauses(struct json_object *frame, const struct lbc_fabric *f)
{
	struct json_object *paused = add_array(frame, "paused");
	struct json_object *closed = add_array(frame, "closed");
	u32 r, v, k = f->k;

	for (r = 0; r < k; r++) {
		for (v = 0; v < k * k; v++) {
			u32 p = v / k, j = v % k;
			struct place vomq = { PLACE_VOMQ, { r, p, j } };
			struct place cb = { PLACE_CB, { r, v } };

			if (lbc_fabric_vomq(f, r, p, j)->pause.queues)
				append_place(paused, vomq);
			if (vomq_is_closed(f, r, p, j))
				append_place(closed, vomq);
			if (lbc_fabric_cb(f, r, v)->pause.queues)
				append_place(paused, cb);
			if (cb_is_closed(f, r, v))
				append_place(closed, cb);
		}
	}
}

static void shoot_frame(struct film *film)
{
	struct json_object *frame = report_append(film->frames,
						  json_object_new_object());
	const struct lbc_fabric *f = film->watch.f;
	char slot[24];

	snprintf(slot, sizeof(slot), "%llu", f->slot);
	report_string(frame, "slot", slot);
	if (f->rules.ideal)
		return;
	shoot_routes(frame, f);
	shoot_holds(frame, f);
	shoot_pauses(frame, f);
}

/* Cells */

static size_t present_frame(const struct film *film)
{
	return json_object_array_length(film->frames);
}

static bool same_why(const struct why *a, const struct why *b)
{
	return !strcmp(a->name, b->name) &&
	       !memcmp(a->figures, b->figures, sizeof(a->figures));
}

static void add_step(struct film *film, u32 id)
{
	const struct watched *c = &film->watch.cells[id];
	struct why why = why_of(&film->watch, c);
	struct role *role = &film->roles[id];
	struct json_object *step;
	u32 i;

	if (!watched_moved(c) && same_why(&why, &role->why))
		return;
	role->why = why;

	step = report_append(role->steps, json_object_new_array());
	append_whole(step, present_frame(film));
	append_place(step, c->place);
	report_append(step, json_object_new_string(why.name));
	for (i = 0; i < why.n_figures; i++)
		append_whole(step, why.figures[i]);
}

/* A sim_sink_t whose @context is the film. */
static void see_slot(const struct sim *sim, const struct cell_list *departed,
		     void *context)
{
	struct film *film = context;
	struct cell *cell;
	u32 id;

	watch_slot(&film->watch, departed);
	for (id = 0; id < film->watch.n_cells; id++)
		if (film->watch.cells[id].cell)
			add_step(film, id);

	for (cell = departed->first; cell; cell = cell_next(cell)) {
		u64 reordered = lbc_switch_fabric(sim)->outputs[cell->dst].reordered;
		struct json_object *json = film->roles[cell->id].json;

		add_step(film, cell->id);
		report_whole(json, "seq", cell_stamps(cell)->seq);
		if (reordered != film->reordered[cell->dst])
			add_true(json, "late");
		film->reordered[cell->dst] = reordered;
	}
}

static void admit(struct film *film, struct role *role)
{
	const struct arrival *arrival = &role->arrival;
	struct cell *cell = cell_reserve(&film->sim.pool, 1);
	struct cell *rest = cell_fill(cell, arrival->src, arrival->dst);
	struct watched *c = watch_arrival(&film->watch, cell);
	struct tally before = film->sim.tally;
	int reason;

	role->json = report_append(film->cells, json_object_new_object());
	report_whole(role->json, "src", arrival->src);
	report_whole(role->json, "dst", arrival->dst);
	role->steps = add_array(role->json, "steps");

	sim_admit(&film->sim, 1, rest);
	if (film->sim.tally.marked != before.marked)
		add_true(role->json, "marked");
	for (reason = 0; reason <= LBC_A_DROPS_MAX; reason++) {
		if (film->sim.tally.drops[reason] == before.drops[reason])
			continue;
		report_string(role->json, "dropped", lbc_drop_name(reason));
		c->place = (struct place) { PLACE_OUT, { c->dst } };
		c->cell = NULL;
	}
}

/* The whole */

/* Read all the arrivals first, so that too many are refused at once. */
static bool read_roles(struct film *film, struct trace *trace)
{
	struct text *text = &trace->sheet.text;
	struct arrival arrival;

	while (trace_read(trace, &arrival)) {
		if (film->n_roles == FILM_MAX_CELLS)
			return text_fail(text,
					 "a page shows at most %d cells; cut the trace before this line, as with head -n %llu",
					 FILM_MAX_CELLS, text->number - 1);
		film->roles[film->n_roles++].arrival = arrival;
	}
	if (!text->failed && !film->n_roles)
		return text_fail(text, "the trace has no cells to show");
	return !text->failed;
}

static void shoot_slot(struct film *film)
{
	struct watch *w = &film->watch;
	struct sim *sim = &film->sim;
	u32 id = w->n_cells;

	if (sim_backlog(sim))
		sim_step(sim, see_slot, film);
	else
		sim_skip_to(sim, film->roles[id].arrival.slot);

	while (w->n_cells < film->n_roles &&
	       film->roles[w->n_cells].arrival.slot == sim->slot)
		admit(film, &film->roles[w->n_cells]);
	watch_locate(w);
	for (; id < w->n_cells; id++)
		add_step(film, id);
	shoot_frame(film);
}

static bool shoot(struct film *film, const char *name)
{
	struct sim *sim = &film->sim;
	u64 emptied = 0;

	while (film->watch.n_cells < film->n_roles || sim_backlog(sim)) {
		if (present_frame(film) < FILM_MAX_SLOTS) {
			shoot_slot(film);
		} else if (emptied) {
			warnx("%s: a page shows at most %d slots with cells; cut the trace before slot %llu",
			      name, FILM_MAX_SLOTS, emptied);
			return false;
		} else {
			warnx("%s: a page shows at most %d slots with cells, by when %llu have left; cut the trace to fewer cells than that",
			      name, FILM_MAX_SLOTS, sim->tally.delivered);
			return false;
		}
		if (!sim_backlog(sim))
			emptied = sim->slot;
		if (sim_backlog(sim) > sim->point->max_cells) {
			warnx("%s: the switch holds more than %llu cells in slot %llu; raise --max-cells to go on",
			      name, sim->point->max_cells, sim->slot);
			return false;
		}
	}
	return true;
}

static void describe(struct json_object *json, const struct lbc_fabric *f)
{
	struct json_object *stages = must(json_object_new_object());

	report_whole(json, "k", f->k);
	report_string(json, "mode", lbc_setting_find("mode")->choices[f->mode]);
	report_add(json, "stages", stages);
	if (!f->rules.ideal)
		add_true(stages, "central");
	if (f->rules.hold_down)
		add_true(stages, "holds");
	if (f->rules.gate)
		add_true(stages, "gate");
	if (f->rules.resequence)
		add_true(stages, "resequencer");
}

/* Play @trace into the fabric. Return its film, or NULL after a message. */
struct json_object *film_record(const struct point *point, struct trace *trace)
{
	struct json_object *json = must(json_object_new_object());
	struct film *film = zalloc(1, sizeof(*film));
	bool done;

	sim_init(&film->sim, &lbc_switch_ops, point);
	watch_init(&film->watch, lbc_switch_fabric(&film->sim), FILM_MAX_CELLS);
	describe(json, film->watch.f);
	film->frames = add_array(json, "frames");
	film->cells = add_array(json, "cells");

	done = read_roles(film, trace) && shoot(film, trace->sheet.text.name);

	watch_exit(&film->watch);
	sim_exit(&film->sim);
	free(film);
	if (done)
		return json;
	json_object_put(json);
	return NULL;
}
