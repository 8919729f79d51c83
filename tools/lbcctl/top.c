// SPDX-License-Identifier: GPL-2.0
/*
 * The live view: a summary, the ports on the left, and the classes and heat
 * maps on the right. Rates cover the time between the last two samples.
 */

#include <curses.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "commands.h"
#include "counters.h"
#include "describe.h"
#include "heatmap.h"
#include "notices.h"
#include "print.h"
#include "text.h"

#define DEFAULT_INTERVAL_NS	NSEC_PER_SEC
#define FIRST_INTERVAL_NS	(200 * NSEC_PER_MSEC)

#define LEAST_LINES	12
#define LEAST_COLUMNS	80
#define NOTICES_LINE	2
#define FIGURES_WIDTH	35	/* of a port's row, less its name */
#define SENDER_WIDTH	13	/* of QDISC and PAUSED, in a terminal with room */

/**
 * struct view - what is on the screen
 * @before: the last sample but one
 * @now: the last
 * @by_number: the order of the ports, rather than by congestion
 * @recent: latency is of the last interval, rather than of all frames
 * @class: the one whose figures the ports show, or CLASS_NONE for all
 * @first_row: how far the ports are scrolled
 * @headings: the line that heads the ports
 * @name_width: of a port's name
 * @wide: there is room for SENDER_WIDTH
 */
struct view {
	struct sample before;
	struct sample now;
	bool by_number;
	bool recent;
	u32 class;
	int first_row;
	int headings;
	int name_width;
	bool wide;
};

/* Draw at the cursor as much as fits, so that nothing wraps. */
static __printf(2, 3) void put(int width, const char *format, ...)
{
	char line[256], *text;
	va_list args;
	size_t length;

	va_start(args, format);
	vsnprintf(line, sizeof(line), format, args);
	va_end(args);

	text = text_escape(line, TEXT_TERMINAL);
	length = text_prefix(text, width);
	if (text[length] && width > 0) {
		addnstr(text, text_prefix(text, width - 1));
		addch('~');
	} else {
		addnstr(text, length);
	}
	free(text);
}

static const char *latency_text(const struct view *view, const struct activity *activity,
				int quantile, char text[BRIEF_LEN])
{
	if (view->recent)
		return quantile_bound_text(&quantiles[quantile], activity->latency, text);
	return quantile_text(&quantiles[quantile], activity->counters, text);
}

static bool fits(size_t length)
{
	return getcurx(stdscr) + (int)length < COLS;
}

static bool has_trunks(const struct sample *sample)
{
	int i;

	for (i = 0; i < sample->port_count; i++)
		if (port_is_trunk(&sample->ports[i]))
			return true;
	return false;
}

static void draw_summary(const struct view *view, const struct activity *all)
{
	char rate[LBC_SETTING_TEXT_LEN], mode[LBC_SETTING_TEXT_LEN], text[3][BRIEF_LEN];
	const struct switch_info *sw = &view->now.sw;
	int i;

	move(0, 0);
	attron(A_BOLD);
	put(COLS, "%s: %llu ports at %s, %llu-byte cells, mode %s", sw->name,
	    sw->settings.ports, setting_text(sw, "rate", rate), sw->settings.cell,
	    setting_text(sw, "mode", mode));
	if (has_trunks(&view->now))
		put(COLS - getcurx(stdscr), ", balance %s", setting_text(sw, "balance", mode));
	attroff(A_BOLD);

	mvprintw(1, 0, "in %sb/s  out %sb/s  drops %s/s  latency",
		 brief_count(all->bits_in, text[0]), brief_count(all->bits_out, text[1]),
		 brief_count(all->drops, text[2]));
	for (i = 0; i < QUANTILES; i++) {
		const char *value = latency_text(view, all, i, text[0]);

		if (!fits(2 + strlen(quantiles[i].name) + strlen(value)))
			break;
		printw(" %s %s", quantiles[i].name, value);
	}
}

/* They take further lines while the terminal has some. Returns the next. */
static int draw_notices(const struct notices *notices)
{
	const struct notice *notice;
	int y = NOTICES_LINE;

	move(y, 0);
	for (notice = notices->items; notice < notices->items + notices->count; notice++) {
		if (!fits(2 + strlen(notice->text))) {
			if (y - NOTICES_LINE == LINES - LEAST_LINES)
				break;
			move(++y, 0);
		}
		if (getcurx(stdscr))
			addstr("  ");
		attrset(notice->grave ? COLOR_PAIR(PAIR_HOT) | A_BOLD : COLOR_PAIR(PAIR_BUSY));
		addstr(notice->text);
		attrset(A_NORMAL);
	}
	return y + 1;
}

static void draw_port(const struct view *view, const struct activity *row, int y)
{
	const struct port_info *port = row->port;
	char text[5][BRIEF_LEN], label[PEER_TEXT_LEN];
	bool all = view->class == CLASS_NONE;

	attrset(row->drops > 0 ? A_BOLD : port_is_active(port) ? A_NORMAL : A_DIM);
	mvprintw(y, 0, "%4u ", port->port);
	put(view->name_width, "%s", port_label(port, label));
	move(y, 5 + view->name_width);
	if (port->settings.carrier == LBC_CARRIER_OFF) {
		printw("%-11s%6s", " no carrier",
		       row->drops > 0 ? brief_count(row->drops, text[0]) : "");
	} else if (!port_is_active(port)) {
		addstr(" down");
	} else {
		printw("%5s%6s%6s%6s%7s", all ? brief_count(row->bits_in, text[0]) : "-",
		       brief_count(row->bits_out, text[1]), brief_count(row->drops, text[2]),
		       brief_count(row->cells, text[3]),
		       all ? latency_text(view, row, QUANTILE_P99, text[4]) : "-");
		if (view->wide)
			printw("%6s%6.0f%%", all ? brief_count(row->qdisc_drops, text[0]) : "-",
			       100 * row->paused);
	}
	attrset(A_NORMAL);
}

static int port_lines(const struct view *view)
{
	return LINES - view->headings - 2;
}

static void draw_ports(struct view *view, struct activity *rows)
{
	int count = view->now.port_count, i;
	char title[BRIEF_LEN] = "IFNAME";

	if (!view->by_number)
		qsort(rows, count, sizeof(*rows), activity_by_congestion);

	if (view->first_row > count - port_lines(view))
		view->first_row = count - port_lines(view);
	if (view->first_row < 0)
		view->first_row = 0;

	if (view->class != CLASS_NONE)
		snprintf(title, sizeof(title), "CLASS %c", '0' + view->class);
	attron(A_REVERSE);
	mvprintw(view->headings, 0, "PORT %-*s   IN   OUT DROPS CELLS    P99%s",
		 view->name_width, title, view->wide ? " QDISC PAUSED" : "");
	attroff(A_REVERSE);
	for (i = 0; i < port_lines(view) && view->first_row + i < count; i++)
		draw_port(view, &rows[view->first_row + i], view->headings + 1 + i);
}

/* The whole switch's classes, if they leave room for a map. Returns the next line. */
static int draw_classes(const struct view *view, int y, int left)
{
	u32 count = view->now.classes.count, n;
	char text[4][BRIEF_LEN];

	if (count < 2 || y + 1 + (int)count + HEATMAP_LEAST_LINES >= LINES)
		return y;
	attron(A_REVERSE);
	mvaddstr(y++, left, "CLASS   OUT DROPS CELLS MARKS");
	attroff(A_REVERSE);
	for (n = 0; n < count; n++) {
		struct activity class = activity_of_class(&view->before, &view->now, n);

		mvprintw(y++, left, "%5u%6s%6s%6s%6s", n, brief_count(class.bits_out, text[0]),
			 brief_count(class.drops, text[1]), brief_count(class.cells, text[2]),
			 brief_count(class.marks, text[3]));
	}
	return y;
}

static void draw_keys(const struct view *view, int left)
{
	bool classes = view->now.classes.count > 1;

	mvprintw(LINES - 1, 0, "q quit  s sort by %-10s l latency %-6s%s",
		 view->by_number ? "congestion" : "number", view->recent ? "so far" : "now",
		 classes ? "  c class" : "");
	if (classes)
		addstr("  0-9 tenths full  # full");
	else
		mvaddstr(LINES - 1, left + HEATMAP_MARGIN, "0-9 tenths full  # full, paused");
}

/* Share out the width, and return where the heat maps start. */
static int lay_out(struct view *view)
{
	int spare = COLS - LEAST_COLUMNS;

	view->name_width = spare < 7 ? 8 : IFNAMSIZ - 1;
	view->wide = spare >= 7 + SENDER_WIDTH && view->now.totals.paused_ns != LBC_COUNTER_ABSENT;
	return FIGURES_WIDTH + view->name_width + (view->wide ? SENDER_WIDTH : 0);
}

static void draw_switch(struct view *view)
{
	struct activity *rows = must(calloc(view->now.port_count + 1, sizeof(*rows)));
	struct activity all = activity_of_switch(&view->before, &view->now);
	int left = lay_out(view), top, i;
	struct notices notices;

	if (view->class >= view->now.classes.count || view->now.classes.count < 2)
		view->class = CLASS_NONE;
	for (i = 0; i < view->now.port_count; i++)
		rows[i] = activity_of_port(&view->before, &view->now, i, view->class);
	notices = notices_find(&view->now, &all, rows);

	draw_summary(view, &all);
	view->headings = draw_notices(&notices);
	draw_ports(view, rows);
	top = draw_classes(view, view->headings, left + HEATMAP_MARGIN);
	heatmap_draw(&view->now, top, left, LINES - top - 1, COLS - left);
	draw_keys(view, left);
	free(rows);
}

static void draw(struct view *view)
{
	erase();
	if (LINES < LEAST_LINES || COLS < LEAST_COLUMNS)
		mvprintw(0, 0, "Enlarge the terminal to %dx%d, or press q.", LEAST_COLUMNS,
			 LEAST_LINES);
	else
		draw_switch(view);
	refresh();
}

static void handle_key(struct view *view, int key)
{
	switch (key) {
	case 's':
		view->by_number = !view->by_number;
		view->first_row = 0;
		break;
	case 'l':
		view->recent = !view->recent;
		break;
	case 'c':
		view->class = view->class == CLASS_NONE ? 0 : view->class + 1;
		break;
	case KEY_UP:
	case KEY_DOWN:
		view->first_row += key == KEY_UP ? -1 : 1;
		break;
	case KEY_PPAGE:
	case KEY_NPAGE:
		view->first_row += key == KEY_PPAGE ? -port_lines(view) : port_lines(view);
		break;
	case KEY_HOME:
	case KEY_END:
		view->first_row = key == KEY_HOME ? 0 : view->now.port_count;
		break;
	}
}

/* Serve the keyboard for @wait_ns. Returns false if it is time to quit. */
static bool interact(struct view *view, u64 wait_ns)
{
	u64 deadline = now_ns() + wait_ns;
	int key;

	do {
		if (view->before.time_ns)
			draw(view);
		timeout((rise(now_ns(), deadline) + NSEC_PER_MSEC - 1) / NSEC_PER_MSEC);
		key = getch();
		handle_key(view, key);
	} while (key != 'q' && key != ERR && now_ns() < deadline);
	return key != 'q' && isatty(STDIN_FILENO);
}

static SCREEN *open_screen(void)
{
	SCREEN *screen;

	if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO)) {
		failure_set("top needs a terminal; 'lbcctl record' writes to files and pipes");
		return NULL;
	}
	screen = newterm(NULL, stdout, stdin);
	if (!screen) {
		failure_set("TERM must name a terminal that this system knows, such as xterm");
		return NULL;
	}
	cbreak();
	noecho();
	keypad(stdscr, TRUE);
	curs_set(0);
	heatmap_init_colours();
	return screen;
}

int cmd_top(struct client *client, const struct args *args)
{
	u64 interval_ns = args->interval_ns ? args->interval_ns : DEFAULT_INTERVAL_NS;
	struct view view = { .class = CLASS_NONE };
	SCREEN *screen;
	int err;

	err = sample_take(client, args->name, &view.now);
	if (err)
		return err;
	screen = open_screen();
	if (!screen) {
		sample_free(&view.now);
		return -ENOTTY;
	}

	while (!err && interact(&view, view.before.time_ns ? interval_ns : FIRST_INTERVAL_NS)) {
		sample_free(&view.before);
		view.before = view.now;
		err = sample_take(client, args->name, &view.now);
	}

	endwin();
	delscreen(screen);
	sample_free(&view.before);
	sample_free(&view.now);
	return err;
}
