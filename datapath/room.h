/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_ROOM_H
#define _LBC_DATAPATH_ROOM_H

#include <linux/ktime.h>
#include <linux/list.h>

struct lbc_port;
struct lbc_switch;

/**
 * struct lbc_wait - a port's part in waiting for room
 * @output: the port for which its first frame waits, or NULL
 * @node: in that port's @line
 * @since: when it began to wait
 * @charge: the frame's memory
 * @cells: its length
 * @holds_line: those behind it must wait until it has entered
 * @line: as an output, the ports that wait for it
 * @line_node: while there are any, in the switch's list of lines
 */
struct lbc_wait {
	struct lbc_port *output;
	struct list_head node;
	ktime_t since;
	u64 charge;
	u32 cells;
	bool holds_line;
	struct list_head line;
	struct list_head line_node;
};

/**
 * struct lbc_waits - the ports of a switch that wait
 * @lines: the outputs that they wait for, those served longest ago first
 * @claimant: the port for which shared room is being kept, or NULL
 * @due: when the lines next have a round
 * @moving: a frame entered in the last round, so the next follows at once
 * @for_cable: a frame has since found its output's cable full
 */
struct lbc_waits {
	struct list_head lines;
	struct lbc_port *claimant;
	ktime_t due;
	bool moving;
	bool for_cable;
};

/* These need lan->lock. */
bool lbc_has_memory(const struct lbc_port *from, const struct lbc_port *to, u32 class,
		    u64 charge);
bool lbc_wait_for_room(struct lbc_port *from, struct lbc_port *to, u32 cells,
		       u64 charge);
struct lbc_port *lbc_wait_turn(struct lbc_port *to);
void lbc_wait_end(struct lbc_port *port);
bool lbc_waits_begin_round(struct lbc_switch *sw);
void lbc_waits_plan_round(struct lbc_switch *sw);
void lbc_waits_see_trunk(struct lbc_port *to, ktime_t now);
u64 lbc_wait_ns(const struct lbc_port *port);

#endif /* _LBC_DATAPATH_ROOM_H */
