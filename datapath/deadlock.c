// SPDX-License-Identifier: GPL-2.0
/*
 * Finding circles of pauses.
 *
 * A trunk's output stays paused until the input at its other end has fewer than xon cells.
 * If that many of them wait for outputs that are paused for good, it is paused for good too.
 * So suspect every paused output, and clear those whose input could get below xon, until none
 * can be cleared. The rest are in a circle, or lead into one.
 *
 * This is a proof and no timeout: a pause that would end is never reported, however long it is.
 */

#include "datapath/deadlock.h"
#include "datapath/state.h"

/* So many looks at a port make a unit of a core's effort. */
#define LBC_LOOKS_PER_EFFORT	4

/* The classes that are paused at an output, with no resume on its way. */
static u32 lbc_standing_pauses(const struct lbc_port *port)
{
	const struct lbc_port_pfc *pfc = &port->pfc;
	u32 i, classes = pfc->obeyed.classes & port->trunk.peer->pfc.told.classes;

	for (i = pfc->tail; i != pfc->head; i++)
		classes &= pfc->classes[i % LBC_PAUSES_IN_FLIGHT];
	return classes;
}

/* Whether suspected outputs hold so much of an input's class that it cannot be resumed. */
static bool lbc_input_is_stuck(const struct lbc_port *in, u32 class, u64 *looks)
{
	const struct lbc_core *core = in->sw->core;
	const struct lbc_port *out;
	u64 cells = 0;

	list_for_each_entry(out, &in->sw->pfc.suspects, pfc.suspect_node) {
		if (out->pfc.suspects & BIT(class))
			cells += core->class_ops->waiting(core, in->index, out->index, class);
		(*looks)++;
	}
	return cells >= in->classes[class].counters.xon_cells;
}

static void lbc_list_suspects(struct lbc_switch *sw, u64 *looks)
{
	struct lbc_port *port;

	INIT_LIST_HEAD(&sw->pfc.suspects);
	lbc_for_each_trunk(port, sw) {
		port->pfc.suspects = lbc_standing_pauses(port);
		if (port->pfc.suspects)
			list_add_tail(&port->pfc.suspect_node, &sw->pfc.suspects);
		(*looks)++;
	}
}

/* Return whether any of the switch's outputs was cleared. */
static bool lbc_clear_suspects(struct lbc_switch *sw, u64 *looks)
{
	struct lbc_port *port, *next;
	bool cleared = false;
	u32 class;

	list_for_each_entry_safe(port, next, &sw->pfc.suspects, pfc.suspect_node) {
		lbc_for_each_class(class, port->pfc.suspects) {
			if (lbc_input_is_stuck(port->trunk.peer, class, looks))
				continue;
			port->pfc.suspects &= ~BIT(class);
			cleared = true;
		}
		if (!port->pfc.suspects)
			list_del(&port->pfc.suspect_node);
	}
	return cleared;
}

/*
 * Say of each trunk's output which classes are deadlocked, and count those that were not.
 * Return the effort that this took.
 */
int lbc_find_deadlock(struct lbc_lan *lan)
{
	struct lbc_switch *sw;
	struct lbc_port *port;
	u64 looks = 0;
	bool cleared;
	u32 class;

	lbc_for_each_switch(sw, lan)
		lbc_list_suspects(sw, &looks);
	do {
		cleared = false;
		lbc_for_each_switch(sw, lan)
			cleared |= lbc_clear_suspects(sw, &looks);
	} while (cleared);

	lbc_for_each_switch(sw, lan) {
		lbc_for_each_trunk(port, sw) {
			lbc_for_each_class(class, port->pfc.suspects & ~port->pfc.deadlocked)
				port->classes[class].counters.deadlocks++;
			port->pfc.deadlocked = port->pfc.suspects;
		}
	}
	return min_t(u64, looks / LBC_LOOKS_PER_EFFORT, S16_MAX);
}
