// SPDX-License-Identifier: GPL-2.0
/*
 * The fabric's memory, from its making to its end.
 *
 * The tables that grow as N * k are made with it. The N * N VOQs and the
 * stand-in cells are allocated as traffic needs them, in atomic context.
 */

#include <linux/kernel.h>
#include <linux/log2.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "fabric/memory.h"
#include "fabric/schedule.h"

/* Stand-ins that an idle fabric keeps. One is enough to ensure progress. */
#define LBC_IDLE_STAND_INS	256

/* Add a stand-in cell to the spares. */
noinline bool lbc_spare_alloc(struct lbc_fabric *f, gfp_t gfp)
{
	struct sk_buff *skb = alloc_skb(0, gfp);

	if (!skb)
		return false;
	lbc_spare_put(f, skb);
	f->stand_ins++;
	return true;
}

static void lbc_spares_free(struct lbc_fabric *f, u32 keep)
{
	for (; f->stand_ins > keep && f->spares; f->stand_ins--) {
		struct sk_buff *skb = lbc_spare_get(f);

		skb->next = NULL;
		consume_skb(skb);
	}
}

/*
 * In an empty fabric, give back some of the stand-in cells that a past backlog
 * needed. Return whether there are more.
 */
bool lbc_fabric_trim(struct lbc_fabric *f)
{
	lbc_spares_free(f, max_t(u32, f->stand_ins, 2 * LBC_IDLE_STAND_INS) -
			   LBC_IDLE_STAND_INS);
	return f->stand_ins > LBC_IDLE_STAND_INS;
}

/* The k VOQs of input @src for OM @j, or NULL. */
noinline struct lbc_voq *lbc_voqs_alloc(const struct lbc_fabric *f, u32 src,
					u32 j)
{
	struct lbc_voq *voqs;
	u32 d;

	voqs = kcalloc(f->k, sizeof(*voqs), GFP_ATOMIC | __GFP_NOWARN);
	if (!voqs)
		return NULL;
	for (d = 0; d < f->k; d++) {
		voqs[d].src = src;
		voqs[d].dst = j * f->k + d;
		voqs[d].output = &f->outputs[j * f->k + d];
		voqs[d].om = j;
		voqs[d].om_port = d;
		voqs[d].lead = lbc_com_phase(f, src / f->k, j);
		voqs[d].row = j * f->k;
	}
	return voqs;
}

static void *lbc_table_alloc(size_t n, size_t size)
{
	return kvcalloc(n, size, GFP_KERNEL | __GFP_NOWARN);
}

static bool lbc_tables_alloc(struct lbc_fabric *f)
{
	size_t k = f->k, n = k * k;

	f->inputs = lbc_table_alloc(n, sizeof(*f->inputs));
	f->outputs = lbc_table_alloc(n, sizeof(*f->outputs));
	f->phases = lbc_table_alloc(k, sizeof(*f->phases));
	f->buffers = lbc_table_alloc(2 * n * k, sizeof(*f->buffers));
	f->vomqs_closed = lbc_table_alloc(n, sizeof(u64));
	f->cbs_closed = lbc_table_alloc(n, sizeof(u64));
	f->outputs_closed = lbc_table_alloc(k, sizeof(u64));
	f->parked = lbc_table_alloc(k, sizeof(u64));
	f->holds = lbc_table_alloc(f->holds_mask + 1, sizeof(struct lbc_voq *));
	f->signals = lbc_table_alloc(f->signals_mask + 1, sizeof(*f->signals));
	if (!f->inputs || !f->outputs || !f->phases || !f->buffers ||
	    !f->vomqs_closed || !f->cbs_closed || !f->outputs_closed ||
	    !f->parked || !f->holds || !f->signals)
		return false;

	/* The first input and the first phase own the tables that all share. */
	f->inputs->groups = lbc_table_alloc(n * k, sizeof(struct lbc_voq_group));
	f->phases->rows = lbc_table_alloc(n, sizeof(struct lbc_row));
	if (f->rules.gate)
		f->inputs->gates = lbc_table_alloc(n * k, sizeof(struct lbc_gate));
	return f->inputs->groups && f->phases->rows &&
	       (f->inputs->gates || !f->rules.gate) &&
	       lbc_spare_alloc(f, GFP_KERNEL);
}

static void lbc_tables_free(struct lbc_fabric *f)
{
	while (lbc_fabric_trim(f))
		cond_resched();
	lbc_spares_free(f, 0);
	if (f->inputs) {
		kvfree(f->inputs->groups);
		kvfree(f->inputs->gates);
	}
	if (f->phases)
		kvfree(f->phases->rows);
	kvfree(f->inputs);
	kvfree(f->outputs);
	kvfree(f->phases);
	kvfree(f->buffers);
	kvfree(f->vomqs_closed);
	kvfree(f->cbs_closed);
	kvfree(f->outputs_closed);
	kvfree(f->parked);
	kvfree(f->holds);
	kvfree(f->signals);
}

/* Every arbiter starts as if it had just served its last queue. */
static void lbc_fabric_wire(struct lbc_fabric *f)
{
	size_t i, k = f->k, n = k * k;

	for (i = 0; i < 3 * k; i++)
		f->mod_k[i] = i % k;
	for (i = 0; i < 2 * k; i++)
		f->phase_ring[i] = &f->phases[i % k];
	for (i = 0; i < n * k; i++) {
		f->inputs->groups[i].bit = BIT_ULL(i % k);
		f->inputs->groups[i].after = lbc_above(BIT_ULL(i % k));
	}

	for (i = 0; i < k; i++) {
		f->phases[i].rows = f->phases->rows + i * k;
		f->phases[i].vomqs = f->buffers + i * n;
	}
	for (i = 0; i < n; i++) {
		f->phases->rows[i].vomqs = f->buffers + i * k;
		f->inputs[i].groups = f->inputs->groups + i * k;
		f->inputs[i].im = i / k;
		f->inputs[i].im_port = i % k;
		f->inputs[i].last_group = &f->inputs[i].groups[k - 1];
		f->inputs[i].after_last = lbc_above(BIT_ULL(k - 1));
		f->outputs[i].after_last = lbc_above(BIT_ULL(k - 1));
		f->outputs[i].cbs = f->buffers + (n + i) * k;
	}
}

static void lbc_gates_wire(struct lbc_fabric *f)
{
	size_t u, j, k = f->k;

	for (u = 0; u < k * k; u++) {
		f->inputs[u].gates = f->inputs->gates + u * k;
		for (j = 0; j < k; j++) {
			f->inputs[u].gates[j].lead = lbc_com_phase(f, u / k, j);
			f->inputs[u].gates[j].row = j * k;
		}
	}
}

/* An empty fabric of the shape that @s gives, or NULL. */
struct lbc_fabric *lbc_fabric_alloc(const struct lbc_settings *s)
{
	struct lbc_fabric *f = kzalloc(sizeof(*f), GFP_KERNEL);
	u32 longest_hold, most_signals;

	if (!f)
		return NULL;

	f->k = lbc_settings_k(s);
	f->mode = s->mode;
	f->rules = *lbc_rules_of(s->mode);
	f->central = s->central;
	f->vomq_pause = s->vomq_pause;
	f->vomq_resume = s->vomq_resume;
	f->cb_pause = s->cb_pause;
	f->cb_resume = s->cb_resume;
	f->cb_size = lbc_settings_cb_size(s);
	f->fc_delay = s->fc_delay;

	longest_hold = (f->vomq_pause + f->fc_delay) * f->k + 1;
	f->holds_mask = roundup_pow_of_two(longest_hold + 1) - 1;
	/* A slot pushes to and pops from at most N VOMQs and N CBs. */
	most_signals = 4 * f->k * f->k * (f->fc_delay + 1);
	f->signals_mask = roundup_pow_of_two(most_signals) - 1;

	if (!lbc_tables_alloc(f)) {
		lbc_tables_free(f);
		kfree(f);
		return NULL;
	}
	lbc_fabric_wire(f);
	if (f->rules.gate)
		lbc_gates_wire(f);
	lbc_schedule_jump(f, 0);
	return f;
}

/* Take out the cells that have yet to leave a VOQ. */
static void lbc_voq_purge(struct lbc_fabric *f, struct lbc_voq *voq)
{
	while (voq->frames.head) {
		struct sk_buff *frame = lbc_queue_pop(&voq->frames);

		lbc_cell(frame)->pending -= lbc_cell(frame)->unsent;
		if (lbc_cell(frame)->pending)
			continue;
		frame->next = NULL;
		kfree_skb_reason(frame, SKB_DROP_REASON_DEV_READY);
		f->frames--;
	}
}

/* Leave only the cells that are past the inputs. */
void lbc_fabric_purge_voqs(struct lbc_fabric *f)
{
	struct lbc_voq_group *groups = f->inputs->groups;
	u32 i, d;

	for (i = 0; i < f->k * f->k * f->k; i++) {
		for (d = 0; groups[i].voqs && d < f->k; d++)
			lbc_voq_purge(f, &groups[i].voqs[d]);
		cond_resched();
	}
	f->busy_inputs = NULL;
	memset(f->parked, 0, f->k * sizeof(u64));
	memset(f->holds, 0, (f->holds_mask + 1) * sizeof(struct lbc_voq *));
}

/* The fabric must hold no frame. */
void lbc_fabric_free(struct lbc_fabric *f)
{
	u32 i;

	for (i = 0; i < f->k * f->k * f->k; i++)
		kfree(f->inputs->groups[i].voqs);
	lbc_tables_free(f);
	kfree(f);
}
