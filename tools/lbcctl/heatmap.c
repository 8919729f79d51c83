// SPDX-License-Identifier: GPL-2.0
/*
 * Maps of the VOQs, VOMQs and CBs, one above another. All three have the
 * outputs along their width, so congestion shows as a column through them.
 * Where one character covers several queues, it shows the fullest.
 */

#include <curses.h>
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

static void mark(const struct map *map, u8 *levels, const struct queue_info *queue,
		 u64 k)
{
	bool by_module = queue->type == LBC_QUEUE_TYPE_VOMQ;
	u64 row = queue->type == LBC_QUEUE_TYPE_VOQ ? queue->input : queue->com;
	u64 output = by_module ? queue->om * k : queue->output;
	u64 end = output + (by_module ? k : 1);
	u8 level = LEVEL_FULL;

	if (!queue->paused && queue->depth < map->limit)
		level = 1 + queue->depth * 10 / map->limit;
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

/* The room must be at least 8 lines high, and wider than the margin. */
void heatmap_draw(const struct sample *sample, int top, int left, int height,
		  int width)
{
	const struct lbc_settings *s = &sample->sw.settings;
	struct axis outputs = axis_fit(s->ports, width - HEATMAP_MARGIN, true);
	int lines = height - 4;		/* less three titles and the outputs */
	struct axis coms = axis_fit(lbc_settings_k(s), lines / 4, false);
	struct axis inputs = axis_fit(s->ports, lines - 2 * coms.length, false);
	const struct map maps[] = {
		{ "VOQs, by input", LBC_QUEUE_TYPE_VOQ, s->voq_size, inputs, outputs },
		{ "VOMQs, by COM", LBC_QUEUE_TYPE_VOMQ, s->vomq_pause, coms, outputs },
		{ "CBs, by COM", LBC_QUEUE_TYPE_CB, s->cb_pause, coms, outputs },
		{}
	};
	const struct map *map;

	for (map = maps; map->title; map++)
		top = draw_map(map, sample, top, left);
	draw_outputs(&outputs, top, left);
}
