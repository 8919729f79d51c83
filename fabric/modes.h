/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The modes that switch cells. Each is a choice among rules, and each rule has a file of its own.
 * The stages ask for a rule, never for a mode.
 *
 * A new mode needs its number in lbc_uapi.h, its name in lbc_settings.c, a row
 * here, and a case in lbc_fabric_run().
 */
#ifndef _LBC_FABRIC_MODES_H
#define _LBC_FABRIC_MODES_H

#include <linux/types.h>

#include "lbc_uapi.h"

/**
 * struct lbc_rules - what a mode does
 * @all_links: an input reaches all N central links, rather than k (schedule.h)
 * @hold_down: a flow waits until its last cell cannot be overtaken (hold_down.h)
 * @round_robin: an output takes its CBs in turn, rather than the oldest cell
 *	(arbiter.h). Only then may a CB fill.
 * @resequence: an output puts each flow's cells back in order (resequencer.h)
 * @gate: an input sends only towards a shorter queue (gate.h)
 * @ideal: there is no Clos network, but a FIFO at each output (ideal.h)
 */
struct lbc_rules {
	bool all_links;
	bool hold_down;
	bool round_robin;
	bool resequence;
	bool gate;
	bool ideal;
};

/* For a constant @mode, every test of a rule compiles away. */
static __always_inline const struct lbc_rules *lbc_rules_of(enum lbc_mode mode)
{
	static const struct lbc_rules rules[] = {
		[LBC_MODE_PAPER]	= { .hold_down = true, .round_robin = true },
		[LBC_MODE_ORDERED]	= { .hold_down = true },
		[LBC_MODE_BALANCED]	= { .all_links = true, .resequence = true },
		[LBC_MODE_GATED]	= { .all_links = true, .resequence = true,
					    .gate = true },
		[LBC_MODE_OQ]		= { .ideal = true },
	};

	return &rules[mode];
}

#endif /* _LBC_FABRIC_MODES_H */
