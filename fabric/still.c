// SPDX-License-Identifier: GPL-2.0
/*
 * Slots in which nothing moves, because every cell waits for a slow output. They
 * can be skipped, so that a slow port costs no more than the cells that it sends.
 */

#include "fabric/flow_control.h"
#include "fabric/still.h"

/* The last slot, from the present one on, up to which nothing will move. */
u64 lbc_still_until(const struct lbc_fabric *f)
{
	const struct lbc_output *out;
	u64 next = U64_MAX;
	u32 phase;

	if (f->busy_inputs || !f->busy_outputs || lbc_signals_pending(f))
		return f->slot;
	for (out = f->busy_outputs; out; out = out->next) {
		if (out->pace.leaves <= f->slot + 1)
			return f->slot;
		next = min(next, out->pace.leaves);
	}
	/* A hold-down ends before its cell leaves the VOMQ, so none is left. */
	for (phase = 0; phase < f->k; phase++)
		if (f->phases[phase].busy)
			return f->slot;
	return next - 1;
}
