// SPDX-License-Identifier: GPL-2.0
/* What all types of switch share: their life cycle. */

#include "switch/sim.h"

void sim_init(struct sim *sim, const struct switch_ops *ops,
	      const struct point *point)
{
	const struct lbc_settings *s = &point->settings;

	*sim = (struct sim) { .ops = ops, .point = point, .red.state = point->seed };
	lbc_red_set(&sim->red, s->ecn, s->ecn_max, s->ecn_percent);
	sim->priv = sim->ops->create(point);
}

void sim_exit(struct sim *sim)
{
	sim->ops->destroy(sim->priv);
	cell_free_chain(sim->pool.spare);
}

/* Bring tally.reordered and the peaks up to date. May visit every queue. */
void sim_sync(struct sim *sim)
{
	if (sim->ops->sync)
		sim->ops->sync(sim);
}

/* Move on to @slot. Unless that is the present one, the switch must be empty. */
void sim_skip_to(struct sim *sim, u64 slot)
{
	if (sim->slot < slot && sim->ops->skip)
		sim->ops->skip(sim, slot - sim->slot);
	sim->slot = slot;
}
