// SPDX-License-Identifier: GPL-2.0
/* The LBC and the ideal switch: a thin driver around the module's own fabric. */

#include "fabric/arrival.h"
#include "switch/lbc.h"

/* --switch oq is mode oq, without the settings that only --switch lbc takes. */
struct lbc_settings lbc_switch_settings(const struct point *point)
{
	struct lbc_settings s = point->settings;

	if (point->switch_type == SWITCH_LBC)
		return s;

	lbc_settings_init(&s);
	s.ports = point->settings.ports;
	s.mode = LBC_MODE_OQ;
	s.voq_size = POINT_UNLIMITED;
	s.input_size = POINT_UNLIMITED;
	s.output_size = point->settings.output_size;
	s.buffer_size = point->settings.buffer_size;
	s.buffer_alpha = point->settings.buffer_alpha;
	return s;
}

static void *fabric_create(const struct point *point)
{
	struct lbc_settings settings = lbc_switch_settings(point);

	return must(lbc_fabric_create(&settings));
}

static void fabric_destroy(void *priv)
{
	lbc_fabric_destroy(priv);
}

/* lbc_fabric_enqueue() for a frame of one cell, with its choice of path made. */
static __always_inline bool fabric_enqueue(struct sim *sim,
					   struct lbc_fabric *f,
					   struct cell *cell, bool plain)
{
	int drop = lbc_arrive(f, &cell->skb, cell->src, cell->dst, 1, plain);

	if (likely(!drop))
		return true;
	if (drop == LBC_A_DROPS_NO_MEMORY)
		out_of_memory();
	sim_drop(sim, cell, drop);
	return false;
}

static void fabric_admit(struct sim *sim, struct cell *cell, u32 n)
{
	struct lbc_fabric *f = sim->priv;
	struct cell *next;

	if (point_marks(sim->point)) {
		for_n_cells(cell, next, n) {
			u64 backlog = lbc_fabric_backlog(f, cell->dst);
			bool mark = lbc_red_marks(&sim->red, backlog);

			if (fabric_enqueue(sim, f, cell, false))
				sim->tally.marked += mark;
		}
	} else if (f->plain_arrivals) {
		for_n_cells(cell, next, n)
			fabric_enqueue(sim, f, cell, true);
	} else {
		for_n_cells(cell, next, n)
			fabric_enqueue(sim, f, cell, false);
	}
}

static void fabric_step(struct sim *sim, struct cell_list *departed)
{
	struct lbc_fabric *f = sim->priv;
	struct lbc_queue done;

	lbc_fabric_step(f);
	departed->n = lbc_fabric_dequeue_all(f, &done);
	departed->first = cell_of(done.head);
	departed->last = cell_of(done.tail);
}

static void fabric_skip(struct sim *sim, u64 slots)
{
	lbc_fabric_skip(sim->priv, slots);
}

static void raise_peak(u32 *peak, u32 len)
{
	if (len > *peak)
		*peak = len;
}

static void fabric_sync(struct sim *sim)
{
	const struct lbc_fabric *f = sim->priv;
	struct peaks *peaks = &sim->peaks;
	u32 k = f->k, port, j, d;

	sim->tally.reordered = 0;
	for (port = 0; port < k * k; port++) {
		sim->tally.reordered += f->outputs[port].reordered;
		raise_peak(&peaks->output, f->outputs[port].fifo_peak);
		/* With no limit on a flow or an input, --switch oq has no VOQs. */
		if (sim->point->switch_type == SWITCH_OQ)
			continue;
		raise_peak(&peaks->input, f->inputs[port].peak);
		raise_peak(&peaks->resequencer, f->outputs[port].reseq_peak);

		for (j = 0; j < k; j++) {
			const struct lbc_voq *voqs = lbc_fabric_voq(f, port, j * k);

			raise_peak(&peaks->central,
				   lbc_fabric_vomq(f, port / k, port % k, j)->peak);
			raise_peak(&peaks->output,
				   lbc_fabric_cb(f, j, port)->peak);
			for (d = 0; voqs && d < k; d++)
				raise_peak(&peaks->voq, voqs[d].peak);
		}
	}
}

const struct switch_ops lbc_switch_ops = {
	.create		= fabric_create,
	.destroy	= fabric_destroy,
	.admit		= fabric_admit,
	.step		= fabric_step,
	.skip		= fabric_skip,
	.sync		= fabric_sync,
};
