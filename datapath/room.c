// SPDX-License-Identifier: GPL-2.0
/*
 * Whether the switch has room for a frame, and under "overflow pause", waiting
 * until it has.
 *
 * Ports wait in a line for each output. The lines have a round whenever room may
 * have come free. Only the first of each is tried, and perhaps the next if that one
 * enters, so the cost follows the outputs that are congested and not the ports that
 * wait.
 *
 *  - A frame that lacks room of its own, in its VOQ or its input, goes to the back
 *    of the line, and newcomers pass it.
 *  - One that lacks room which all share, in the buffer, in memory or on its
 *    output's cable, keeps its place, and newcomers join the line behind it. The
 *    senders thus take turns, frame by frame.
 *  - If other outputs hold all the shared room while its own is idle, it claims
 *    what comes free: nothing else enters until it has.
 *
 * The outputs never wait, so every queue drains, and an empty one takes a frame of
 * any size. One switch thus cannot deadlock. Trunks that wait for each other in a
 * circle can: then no round is due, until a change of settings frees one.
 */

#include "datapath/room.h"
#include "datapath/turn.h"

/*
 * For a congested queue, an input may hold no more memory than is still free.
 * One input can thus take half of memory_limit at most, and some is always left
 * for the traffic to other outputs, or of other classes.
 */
bool lbc_has_memory(const struct lbc_port *from, const struct lbc_port *to, u32 class,
		    u64 charge)
{
	const struct lbc_switch *sw = from->sw;

	return lbc_has_ample_memory(from, charge) ||
	       (sw->memory + charge <= sw->settings.memory_limit &&
		lbc_backlog(to, class) <= sw->core->congested);
}

/* Return 0, or the enum lbc_drop that keeps the frame out. */
static int lbc_shortage(struct lbc_port *from, struct lbc_port *to, u32 cells,
			u64 charge)
{
	struct lbc_switch *sw = from->sw;
	struct lbc_waits *waits = &sw->waits;
	struct lbc_core *core = sw->core;
	int reason;

	if (lbc_output_has_room(to)) {
		reason = core->ops->refusal(core, from->index, to->index, cells);
	} else {
		reason = LBC_A_DROPS_CABLE_FULL;
		waits->for_cable |= !to->trunk.peer;
	}
	if (!reason && sw->memory && !lbc_has_memory(from, to, 0, charge))
		reason = LBC_A_DROPS_MEMORY_LIMIT;

	if (waits->claimant && waits->claimant != from)
		return reason ?: LBC_A_DROPS_BUFFER_FULL;
	if ((reason == LBC_A_DROPS_BUFFER_FULL || reason == LBC_A_DROPS_MEMORY_LIMIT) &&
	    !core->ops->backlog(core, to->index))
		waits->claimant = from;
	else
		waits->claimant = NULL;
	return reason;
}

static struct lbc_port *lbc_line_first(struct lbc_port *to)
{
	return list_first_entry_or_null(&to->wait.line, struct lbc_port, wait.node);
}

static void lbc_line_leave(struct lbc_port *port)
{
	struct lbc_port *to = port->wait.output;

	list_del(&port->wait.node);
	if (list_empty(&to->wait.line))
		list_del(&to->wait.line_node);
}

/* Put a port that is in its line where it belongs there, for want of @reason. */
static void lbc_line_place(struct lbc_port *port, int reason)
{
	struct list_head *line = &port->wait.output->wait.line;
	bool claims = port->sw->waits.claimant == port;

	port->wait.holds_line = claims || (reason != LBC_A_DROPS_VOQ_FULL &&
					   reason != LBC_A_DROPS_INPUT_FULL);
	if (claims)
		list_move(&port->wait.node, line);
	else if (!port->wait.holds_line)
		list_move_tail(&port->wait.node, line);
}

static void lbc_line_join(struct lbc_port *port, struct lbc_port *to)
{
	struct lbc_switch *sw = port->sw;

	if (port->wait.output)
		lbc_line_leave(port);
	else
		port->wait.since = sw->core->now;
	if (list_empty(&sw->waits.lines))
		sw->waits.due = KTIME_MAX;
	if (list_empty(&to->wait.line))
		list_add_tail(&to->wait.line_node, &sw->waits.lines);
	list_add_tail(&port->wait.node, &to->wait.line);
	port->wait.output = to;
}

/*
 * Return whether a frame must wait to be admitted. If so, its port is in line
 * until lbc_wait_end().
 */
bool lbc_wait_for_room(struct lbc_port *from, struct lbc_port *to, u32 cells,
		       u64 charge)
{
	struct lbc_port *first = lbc_line_first(to);
	int reason = LBC_A_DROPS_OUTPUT_FULL;

	if (!first || first == from || !first->wait.holds_line)
		reason = lbc_shortage(from, to, cells, charge);
	if (!reason)
		return false;

	if (from->wait.output != to)
		lbc_line_join(from, to);
	from->wait.cells = cells;
	from->wait.charge = charge;
	lbc_line_place(from, reason);
	return true;
}

/* Give the line for @to a turn. Return its first port, if that may try again. */
struct lbc_port *lbc_wait_turn(struct lbc_port *to)
{
	struct lbc_port *port = lbc_line_first(to);
	struct lbc_switch *sw = to->sw;
	int reason = 0;

	/* An output that is cut off may be gone from the core. Route afresh. */
	if (lbc_frames_wait(sw) && lbc_port_has_carrier(to))
		reason = lbc_shortage(port, to, port->wait.cells, port->wait.charge);
	if (reason) {
		lbc_line_place(port, reason);
		return NULL;
	}
	list_move_tail(&to->wait.line_node, &sw->waits.lines);
	return port;
}

/* Whether every line waits for frames to come off the cables. */
static bool lbc_waits_are_for_cables(const struct lbc_switch *sw)
{
	const struct lbc_port *to;

	list_for_each_entry(to, &sw->waits.lines, wait.line_node)
		if (lbc_output_has_room(to))
			return false;
	return lbc_frames_wait(sw);
}

/* Return whether a round of the lines is due. It ends by setting waits->due. */
bool lbc_waits_begin_round(struct lbc_switch *sw)
{
	struct lbc_waits *waits = &sw->waits;

	if (waits->due > sw->core->now)
		return false;
	waits->moving = false;
	waits->for_cable = false;
	return true;
}

/* Bring the next round forward to the first time at which it could help. */
void lbc_waits_plan_round(struct lbc_switch *sw)
{
	const struct lbc_core *core = sw->core;
	struct lbc_waits *waits = &sw->waits;
	ktime_t due, delivery = lbc_agenda_next(&sw->lan->outbound);

	if (waits->moving || (!core->frames && !lbc_waits_are_for_cables(sw)))
		due = max(core->ops->input_free(core, 0, 1), core->now + 1);
	else
		due = core->ops->next(core);
	if ((waits->for_cable || !core->frames) && delivery != KTIME_MAX)
		due = min(due, lbc_switch_time(sw, delivery));
	waits->due = min(waits->due, due);
}

/* A frame has come off the far end of the trunk of @to, at the real time @now. */
void lbc_waits_see_trunk(struct lbc_port *to, ktime_t now)
{
	struct lbc_switch *sw = to->sw;

	if (list_empty(&to->wait.line) || !lbc_output_has_room(to))
		return;
	sw->waits.due = min(sw->waits.due, lbc_switch_time(sw, now));
	lbc_expect_work(sw, sw->waits.due);
}

/* For how long the port has waited, this time. */
u64 lbc_wait_ns(const struct lbc_port *port)
{
	return port->wait.output ? port->sw->core->now - port->wait.since : 0;
}

/* The port's frame has entered, or is lost. */
void lbc_wait_end(struct lbc_port *port)
{
	if (!port->wait.output)
		return;
	port->counters.paused_ns += lbc_wait_ns(port);
	lbc_line_leave(port);
	port->wait.output = NULL;
	if (port->sw->waits.claimant == port)
		port->sw->waits.claimant = NULL;
}
