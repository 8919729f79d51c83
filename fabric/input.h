/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Step 3 of a slot: each busy input moves a cell from a VOQ to a VOMQ.
 *
 * Slots in which nothing is paused have a loop of their own, which reads no pause
 * masks.
 */
#ifndef _LBC_FABRIC_INPUT_H
#define _LBC_FABRIC_INPUT_H

#include "fabric/central.h"
#include "fabric/gate.h"
#include "fabric/hold_down.h"
#include "fabric/schedule.h"

/*
 * Find the first ready VOQ after the one served last. Return the candidates in
 * its group, whose lowest it is. This is for when nothing is paused.
 */
static __always_inline u64 lbc_input_pick(const struct lbc_input *in,
					  struct lbc_voq_group **group)
{
	u64 ports = in->last_group->ready & in->after_last;

	*group = in->last_group;
	if (ports)
		return ports;
	if (likely(in->ready == (*group)->bit))
		return (*group)->ready;
	*group = &in->groups[__ffs64(lbc_next_turn(in->ready, (*group)->after))];
	return (*group)->ready;
}

/*
 * The same, among the VOQs that neither a pause nor a gate keeps from CIM @r.
 * Return 0 if there is none.
 */
static __always_inline u64 lbc_input_pick_open(const struct lbc_fabric *f,
					       const struct lbc_input *in, u32 r,
					       const struct lbc_rules *rules,
					       bool no_pause,
					       struct lbc_voq_group **group)
{
	const u64 *closed = &f->cbs_closed[r * f->k];
	u64 ports, oms = in->ready, last = in->last_group->bit;
	u32 j;

	if (!no_pause)
		oms &= ~f->vomqs_closed[r * f->k + lbc_cim_route(f, in->im)];

	if (oms & last) {
		j = __ffs64(last);
		*group = in->last_group;
		ports = (*group)->ready & (no_pause ? ~0ULL : ~closed[j]);
		if (rules->gate && !lbc_gate_is_open(f, &in->gates[j], r))
			oms ^= last;
		else if (ports & in->after_last)
			return ports & in->after_last;
		else if (oms == last)
			return ports;
	}

	for (; oms; oms ^= BIT_ULL(j)) {
		j = __ffs64(lbc_next_turn(oms, in->last_group->after));
		if (rules->gate && !lbc_gate_is_open(f, &in->gates[j], r))
			continue;
		*group = &in->groups[j];
		ports = (*group)->ready & (no_pause ? ~0ULL : ~closed[j]);
		if (no_pause || ports)
			return ports;
	}
	return 0;
}

/* Return whether the input is still busy. */
static __always_inline bool lbc_input_serve(struct lbc_fabric *f,
					    struct lbc_input *in,
					    const struct lbc_rules *rules,
					    bool no_pause)
{
	u32 r = lbc_im_route(f, rules, in->im, in->im_port);
	struct lbc_voq_group *group;
	struct lbc_cell *cell;
	struct lbc_voq *voq;
	struct sk_buff *skb;
	u32 seq, found;
	u64 ports;

	if (no_pause && !rules->gate) {
		ports = lbc_input_pick(in, &group);
	} else {
		ports = lbc_input_pick_open(f, in, r, rules, no_pause, &group);
		if (unlikely(!ports))
			return no_pause || !lbc_input_park(f, in);
	}
	voq = &group->voqs[__ffs64(ports)];

	skb = lbc_voq_cut(f, voq);
	if (unlikely(!skb))
		return true;
	in->len--;
	if (rules->gate)
		lbc_gate_pass(f, &in->gates[voq->om]);
	in->last_group = group;
	in->after_last = lbc_above(ports);

	cell = lbc_cell(skb);
	cell->com = r;
	cell->left_voq = f->slot;
	seq = voq->seq_sent;
	cell->seq = seq;
	if (rules->resequence)
		lbc_reseq_chain(voq, skb, seq);
	voq->seq_sent = seq + 1;
	found = lbc_vomq_push(f, voq, skb, r);
	trace_lbc_cell_vomq(f, skb);

	if (rules->hold_down && found) {
		lbc_hold_begin(f, voq, found);
		if (--voq->len)
			lbc_voq_hold(f, in, voq);
	} else if (--voq->len) {
		return true;
	}
	return lbc_voq_set_unready(in, group, lbc_lowest(ports));
}

static __always_inline int lbc_serve_busy_inputs(struct lbc_fabric *f,
						 const struct lbc_rules *rules,
						 bool no_pause, int effort)
{
	struct lbc_input **pprev = &f->busy_inputs;
	struct lbc_input *in;

	for (in = *pprev; in; in = in->next, effort--) {
		if (lbc_input_serve(f, in, rules, no_pause)) {
			pprev = &in->next;
		} else {
			in->busy = false;
			*pprev = in->next;
		}
	}
	return effort;
}

static __always_inline int lbc_serve_inputs(struct lbc_fabric *f,
					    const struct lbc_rules *rules,
					    int effort)
{
	if (f->restraints) {
		if (unlikely(lbc_signals_pending(f)))
			lbc_signals_deliver(f, 0);
		if (rules->hold_down)
			lbc_release_holds(f);
		if (unlikely(f->closed))
			return lbc_serve_busy_inputs(f, rules, false, effort);
	}
	return lbc_serve_busy_inputs(f, rules, true, effort);
}

#endif /* _LBC_FABRIC_INPUT_H */
