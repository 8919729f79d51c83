// SPDX-License-Identifier: GPL-2.0
/* The settings that may change while cells are inside. Settle the fabric first. */

#include "fabric/limits.h"

/* The most cells that one output can reach in a switch that holds no others. */
static u32 lbc_lone_share(const struct lbc_pool *pool)
{
	if (pool->alpha == LBC_OFF)
		return pool->size;
	return div64_u64((u64)pool->size * pool->alpha, pool->alpha + LBC_ALPHA_ONE);
}

/* What is off is kept out of a slot's loops altogether. */
static void lbc_choose_paths(struct lbc_fabric *f)
{
	f->plain_arrivals = !f->shared && !f->rules.gate && !f->rules.ideal;
	f->plain_outputs = !f->shared && !f->slow_outputs;
}

/* Work out what follows from all the limits together. */
static void lbc_review_limits(struct lbc_fabric *f)
{
	u32 v, shared_room = lbc_lone_share(&f->pool);

	f->pool.cells = 0;
	for (v = 0; v < f->k * f->k; v++) {
		f->pool.cells += lbc_fabric_backlog(f, v);
		shared_room = min(shared_room, f->outputs[v].size);
	}
	f->shared = shared_room != LBC_OFF;
	f->sure_room = min(f->voq_size, f->input_size);
	f->sure_room = min(f->sure_room, shared_room);
	lbc_choose_paths(f);
}

/* This gives every output the switch's output_size. */
void lbc_fabric_set_limits(struct lbc_fabric *f, const struct lbc_settings *s)
{
	u32 v;

	f->voq_size = s->voq_size;
	f->input_size = s->input_size;
	lbc_pool_set(&f->pool, s);
	for (v = 0; v < f->k * f->k; v++)
		f->outputs[v].size = s->output_size;
	lbc_review_limits(f);
}

void lbc_fabric_set_output_size(struct lbc_fabric *f, u32 v, u32 size)
{
	if (size == f->outputs[v].size)
		return;
	f->outputs[v].size = size;
	lbc_review_limits(f);
}

/* Have output @v send at @rate, where a cell a slot is @switch_rate. */
void lbc_fabric_set_pace(struct lbc_fabric *f, u32 v, u64 switch_rate, u64 rate)
{
	struct lbc_pace *pace = &f->outputs[v].pace;

	f->slow_outputs -= lbc_pace_is_slow(pace);
	lbc_pace_set(pace, switch_rate, rate);
	f->slow_outputs += lbc_pace_is_slow(pace);
	lbc_choose_paths(f);
}
