// SPDX-License-Identifier: GPL-2.0
/* Making a core of the kind that a mode needs, and what all kinds do alike. */

#include "core/cells.h"
#include "core/ethernet.h"

/**
 * lbc_core_create() - make an empty core, which must be configured before it runs
 * @s: settings that have passed lbc_settings_check()
 *
 * Context: may sleep.
 * Return: the core, or NULL if memory is short.
 */
struct lbc_core *lbc_core_create(const struct lbc_settings *s)
{
	return s->mode == LBC_MODE_ETHERNET ? lbc_ethernet_create(s) : lbc_cells_create(s);
}

/* @core may be NULL. This may sleep. */
void lbc_core_destroy(struct lbc_core *core)
{
	if (core)
		core->ops->destroy(core);
}

/* Follow the settings that do not drain. Each port's must follow. */
void lbc_core_configure(struct lbc_core *core, const struct lbc_settings *s)
{
	lbc_timebase_configure(&core->slots, s, core->now);
	core->ops->configure(core, s);
}

/* Have a new core go on from the time and the slot at which @old ends. */
void lbc_core_succeed(struct lbc_core *core, const struct lbc_core *old)
{
	core->now = old->now;
	core->slots = old->slots;
	core->id = old->id;
}
