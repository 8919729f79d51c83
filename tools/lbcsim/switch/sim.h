/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCSIM_SIM_H
#define _LBCSIM_SIM_H

#include "fabric/red.h"
#include "point.h"
#include "switch/cell.h"

/* Counts of cells since slot 0. */
struct tally {
	u64 offered;
	u64 dropped;
	u64 drops[LBC_A_DROPS_MAX + 1];	/* the same, by reason */
	u64 marked;
	u64 delivered;
	u64 reordered;
};

/* The greatest length of any queue of each kind, since slot 0. */
struct peaks {
	u32 voq;
	u32 input;
	u32 central;
	u32 output;
	u32 resequencer;
};

/**
 * struct sim - a switch of any type, as it runs
 * @ops: its type
 * @priv: the type's own state
 * @point: its settings
 * @slot: the present slot. Its cells have moved; more may still arrive.
 * @tally: see sim_sync()
 * @peaks: see sim_sync()
 * @red: which cells to mark
 * @pool: spare cells
 */
struct sim {
	const struct switch_ops *ops;
	void *priv;
	const struct point *point;
	u64 slot;
	struct tally tally;
	struct peaks peaks;
	struct lbc_red red;
	struct cell_pool pool;
};

/**
 * struct switch_ops - a type of switch
 * @create: return the state of an empty switch
 * @destroy: free that state and the cells in it
 * @admit: queue @n linked cells that arrive, or pass them to sim_drop()
 * @step: run the slot that has just begun; list the cells that leave in it
 * @skip: optional; let slots go by while the switch is empty
 * @sync: optional; update the counts that it does not keep in struct sim
 */
struct switch_ops {
	void *(*create)(const struct point *point);
	void (*destroy)(void *priv);
	void (*admit)(struct sim *sim, struct cell *cell, u32 n);
	void (*step)(struct sim *sim, struct cell_list *departed);
	void (*skip)(struct sim *sim, u64 slots);
	void (*sync)(struct sim *sim);
};

/* Is shown the cells that left in the present slot, in no particular order. */
typedef void sim_sink_t(const struct sim *sim, const struct cell_list *departed,
			void *context);

void sim_init(struct sim *sim, const struct switch_ops *ops,
	      const struct point *point);
void sim_exit(struct sim *sim);
void sim_sync(struct sim *sim);
void sim_skip_to(struct sim *sim, u64 slot);

/* The @n cells that were filled, up to @rest, arrive from the pool. */
static inline void sim_admit(struct sim *sim, u32 n, struct cell *rest)
{
	sim->tally.offered += n;
	sim->ops->admit(sim, cell_take(&sim->pool, n, rest), n);
}

static inline void sim_drop(struct sim *sim, struct cell *cell,
			    enum lbc_drop reason)
{
	sim->tally.dropped++;
	sim->tally.drops[reason]++;
	cell_put(&sim->pool, cell);
}

/* Move on to the next slot. @sink may be NULL. */
static inline void sim_step(struct sim *sim, sim_sink_t *sink, void *context)
{
	struct cell_list departed = {};

	sim->slot++;
	sim->ops->step(sim, &departed);
	sim->tally.delivered += departed.n;
	if (sink)
		sink(sim, &departed, context);
	cell_put_list(&sim->pool, &departed);
}

/* The cells inside the switch. */
static inline u64 sim_backlog(const struct sim *sim)
{
	return sim->tally.offered - sim->tally.dropped - sim->tally.delivered;
}

#endif /* _LBCSIM_SIM_H */
