// SPDX-License-Identifier: GPL-2.0
/*
 * Maps of the VOQs, VOMQs and CBs, one above another. All three have the
 * outputs along their width, so congestion shows as a column through them.
 * Where one character covers several queues, it shows the fullest. Modes oq and
 * ethernet have only the first map, of each input's cells in the outputs' FIFOs.
 */

#include <curses.h>
#include <linux/kernel.h>
#include <stdlib.h>

#include "fail.h"
#include "heatmap.h"

/* A level is 0 if empty, 1 to 10 for 0 to 9 tenths of the limit, or this. */
#define LEVEL_FULL	11

/* How @items (inputs, COMs or outputs) lie along @length characters. */
struct axis {
	int items;
	int length;
	int group;	/* items in a character */
	int span;	/* characters for an item */
};

struct map {
	const char *title;
	u32 type;
	u64 limit;
	struct axis rows;
	struct axis columns;
};

void heatmap_init_colours(void)
{
	if (!has_colors() || start_color() == ERR)
		return;
	use_default_colors();
	init_pair(PAIR_CALM, COLOR_BLACK, COLOR_GREEN);
	init_pair(PAIR_BUSY, COLOR_BLACK, COLOR_YELLOW);
	init_pair(PAIR_HOT, COLOR_WHITE, COLOR_RED);
}

static struct axis axis_fit(int items, int room, bool stretch)
{
	struct axis axis = { .items = items, .group = (items + room - 1) / room, .span = 1 };

	if (stretch && items < room)
		axis.span = room / items;
	axis.length = (items + axis.group - 1) / axis.group * axis.span;
	return axis;
}

static chtype glyph(int level)
{
	if (!level)
		return '.' | A_DIM;
	if (level == LEVEL_FULL)
		return '#' | COLOR_PAIR(PAIR_HOT) | A_BOLD;
	return ('0' + level - 1) | COLOR_PAIR(level > 8 ? PAIR_HOT :
					      level > 3 ? PAIR_BUSY : PAIR_CALM);
}

static u8 level_of(u64 depth, u64 limit)
{
	if (!depth)
		return 0;
	return depth < limit ? 1 + depth * 10 / limit : LEVEL_FULL;
}

static void mark(const struct map *map, u8 *levels, const struct queue_info *queue,
		 u64 k)
{
	bool by_module = queue->type == LBC_QUEUE_TYPE_VOMQ;
	u64 row = queue->type == LBC_QUEUE_TYPE_VOQ ? queue->input : queue->com;
	u64 output = by_module ? queue->om * k : queue->output;
	u64 end = output + (by_module ? k : 1);
	u8 level = queue->paused ? LEVEL_FULL : level_of(queue->depth, map->limit);

	if (row >= (u64)map->rows.items)
		return;

	levels += row / map->rows.group * map->columns.length;
	for (; output < end && output < (u64)map->columns.items; output++)
		if (levels[output / map->columns.group] < level)
			levels[output / map->columns.group] = level;
}

/* Returns the first line below the map. */
static int draw_map(const struct map *map, const struct sample *sample, int top,
		    int left)
{
	u64 k = lbc_settings_k(&sample->sw.settings);
	int width = map->columns.length, i, x, y;
	u8 *levels = must(calloc(map->rows.length, width));

	for (i = 0; i < sample->queue_count; i++)
		if (sample->queues[i].type == map->type)
			mark(map, levels, &sample->queues[i], k);

	attron(A_BOLD);
	mvaddstr(top++, left + HEATMAP_MARGIN, map->title);
	attroff(A_BOLD);
	for (y = 0; y < map->rows.length; y++) {
		mvprintw(top + y, left, "%*d ", HEATMAP_MARGIN - 1, y * map->rows.group);
		for (x = 0; x < width; x++)
			addch(glyph(levels[y * width + x / map->columns.span]));
	}
	free(levels);
	return top + y;
}

/* The most that @port's output may hold now. */
static u64 output_limit(const struct sample *sample, const struct port_info *port)
{
	const struct lbc_settings *s = &sample->sw.settings;
	u64 unused = s->buffer_size - min(sample->totals.output_cells, s->buffer_size);
	u64 limit = lbc_port_settings_in_effect(&port->settings, s).output_size;

	limit = min(limit, port->counters.output_cells + unused);
	if (s->buffer_alpha != LBC_OFF)
		limit = min(limit, unused * s->buffer_alpha / LBC_ALPHA_ONE);
	return limit;
}

static bool has_shared_limit(const struct sample *sample)
{
	const struct lbc_settings *s = &sample->sw.settings;
	int v;

	for (v = 0; v < sample->port_count; v++)
		if (lbc_port_settings_in_effect(&sample->ports[v].settings, s).output_size != LBC_OFF)
			return true;
	return s->buffer_size != LBC_OFF;
}

/* A line of how full the outputs are, with all their stages together. */
static void draw_totals(const struct axis *axis, const struct sample *sample, int y,
			int left)
{
	int x, v;

	mvaddstr(y, left + 1, "all ");
	for (x = 0; x < axis->length; x++) {
		int first = x / axis->span * axis->group;
		u8 level = 0;

		for (v = first; v < first + axis->group && v < sample->port_count; v++) {
			u64 cells = sample->ports[v].counters.output_cells;

			level = max(level, level_of(cells, output_limit(sample, &sample->ports[v])));
		}
		addch(glyph(level));
	}
}

static void draw_outputs(const struct axis *axis, int y, int left)
{
	int step = (8 + axis->span - 1) / axis->span * axis->span, x;

	mvaddstr(y, left + 1, "out");
	for (x = 0; x < axis->length; x += step) {
		int output = x / axis->span * axis->group;

		if (x + snprintf(NULL, 0, "%d", output) <= axis->length)
			mvprintw(y, left + HEATMAP_MARGIN + x, "%d", output);
	}
}

/* The room must be at least HEATMAP_LEAST_LINES high, and wider than the margin. */
void heatmap_draw(const struct sample *sample, int top, int left, int height,
		  int width)
{
	const struct lbc_settings *s = &sample->sw.settings;
	struct axis outputs = axis_fit(s->ports, width - HEATMAP_MARGIN, true);
	bool shared = has_shared_limit(sample);
	bool ethernet = s->mode == LBC_MODE_ETHERNET;
	bool ideal = ethernet || s->mode == LBC_MODE_OQ;
	int lines = height - shared - (ideal ? 2 : 4);	/* less titles and the outputs */
	struct axis coms = axis_fit(lbc_settings_k(s), max(lines / 4, 1), false);
	struct axis inputs = axis_fit(s->ports, lines - (ideal ? 0 : 2 * coms.length), false);
	u64 voq_limit = min(ethernet ? LBC_OFF : min(s->voq_size, s->input_size),
			    min(s->output_size, s->buffer_size));
	const struct map maps[] = {
		{ ideal ? "FIFOs, by input" : "VOQs, by input", LBC_QUEUE_TYPE_VOQ, voq_limit,
		  inputs, outputs },
		{ "VOMQs, by COM", LBC_QUEUE_TYPE_VOMQ, s->vomq_pause, coms, outputs },
		{ "CBs, by COM", LBC_QUEUE_TYPE_CB, s->cb_pause, coms, outputs },
	};
	size_t i;

	for (i = 0; i < (ideal ? 1 : ARRAY_SIZE(maps)); i++)
		top = draw_map(&maps[i], sample, top, left);
	if (shared)
		draw_totals(&outputs, sample, top++, left);
	draw_outputs(&outputs, top, left);
}
