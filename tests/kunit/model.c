// SPDX-License-Identifier: GPL-2.0
/*
 * The rules of Documentation/fabric.md, written out as plainly as can be and
 * with no thought of speed, for the fabric to be compared with.
 */

#include "model.h"

static void push(struct model_queue *q, struct model_cell *cell, u64 pause)
{
	list_add_tail(&cell->list, &q->cells);
	if (++q->len > pause)
		q->paused = true;
}

static struct model_cell *take(struct model_queue *q, struct model_cell *cell,
			       u64 resume)
{
	list_del(&cell->list);
	if (--q->len < resume)
		q->paused = false;
	return cell;
}

static struct model_cell *head(struct model_queue *q)
{
	return list_first_entry_or_null(&q->cells, struct model_cell, list);
}

void model_init(struct model *m, const struct lbc_settings *s, u64 slot)
{
	u32 a, b;

	memset(m, 0, sizeof(*m));
	m->s = *s;
	m->k = lbc_settings_k(s);
	m->slot = slot;
	for (a = 0; a < RIG_MAX_PORTS; a++) {
		for (b = 0; b < RIG_MAX_PORTS; b++)
			INIT_LIST_HEAD(&m->flows[a][b].voq.cells);
		for (b = 0; b < RIG_MAX_K; b++) {
			INIT_LIST_HEAD(&m->vomqs[a / RIG_MAX_K][a % RIG_MAX_K][b].cells);
			INIT_LIST_HEAD(&m->outputs[a].cbs[b].cells);
		}
		INIT_LIST_HEAD(&m->outputs[a].early.cells);
		INIT_LIST_HEAD(&m->outputs[a].in_order.cells);
	}
}

/* B: the cells in the VOQs of input @u for OM @j. */
static u32 cells_for_om(const struct model *m, u32 u, u32 j)
{
	u32 d, cells = 0;

	for (d = 0; d < m->k; d++)
		cells += m->flows[u][j * m->k + d].voq.len;
	return cells;
}

static bool is_lossless(const struct model *m)
{
	return m->s.overflow == LBC_OVERFLOW_PAUSE;
}

static bool too_many(const struct model *m, u32 len, u32 cells, u64 limit)
{
	return len + cells > limit && (len || !is_lossless(m));
}

/* The caller keeps to MODEL_CELLS cells in all. */
int model_enqueue(struct model *m, u32 frame, u32 src, u32 dst, u32 cells)
{
	struct model_flow *flow = &m->flows[src][dst];
	struct model_output *out = &m->outputs[dst];

	if (too_many(m, flow->voq.len, cells, m->s.voq_size))
		return LBC_A_DROPS_VOQ_FULL;
	if (too_many(m, m->input_len[src], cells, m->s.input_size))
		return LBC_A_DROPS_INPUT_FULL;
	if (too_many(m, out->backlog, cells, m->s.output_size))
		return LBC_A_DROPS_OUTPUT_FULL;
	if (too_many(m, m->cells_inside, cells, m->s.buffer_size))
		return LBC_A_DROPS_BUFFER_FULL;
	if (m->s.buffer_alpha != LBC_OFF && (m->cells_inside || !is_lossless(m)) &&
	    out->backlog + cells >
	    (m->s.buffer_size - m->cells_inside) * m->s.buffer_alpha / LBC_ALPHA_ONE)
		return LBC_A_DROPS_BUFFER_FULL;

	out->backlog += cells;
	m->cells_inside += cells;
	if (!cells_for_om(m, src, dst / m->k))
		m->gate_since[src][dst / m->k] = m->slot;
	m->input_len[src] += cells;
	m->cells_left[frame] = cells;
	while (cells--) {
		struct model_cell *cell = &m->cells[m->cells_used++];

		cell->frame = frame;
		cell->src = src;
		cell->dst = dst;
		cell->seq = flow->next_in++;
		if (m->s.mode == LBC_MODE_OQ) {
			push(&out->in_order, cell, U64_MAX);
			flow->voq.len++;
		} else {
			push(&flow->voq, cell, U64_MAX);
		}
	}
	return 0;
}

static struct model_queue *arbitrate(struct model *m, struct model_output *out)
{
	struct model_queue *best = NULL;
	u32 n;

	for (n = 0; n < m->k; n++) {
		struct model_queue *cb = &out->cbs[(out->pointer + n) % m->k];

		if (!cb->len)
			continue;
		if (m->s.mode == LBC_MODE_PAPER) {
			out->pointer += n + 1;
			best = cb;
			break;
		}
		if (!best || head(cb)->reached_cb < head(best)->reached_cb)
			best = cb;
	}
	return best;
}

static bool release_one(struct model *m, struct model_output *out)
{
	struct model_cell *cell;

	list_for_each_entry(cell, &out->early.cells, list) {
		struct model_flow *flow = &m->flows[cell->src][cell->dst];

		if (cell->seq == flow->next_out) {
			flow->next_out++;
			push(&out->in_order, take(&out->early, cell, 0), U64_MAX);
			return true;
		}
	}
	return false;
}

/* Move a cell from the CBs to the resequencer. Return whether there was one. */
static bool resequence(struct model *m, struct model_output *out)
{
	struct model_queue *cb = arbitrate(m, out);

	if (cb)
		push(&out->early, take(cb, head(cb), m->s.cb_resume), U64_MAX);
	while (release_one(m, out))
		;
	return cb;
}

/*
 * The queue whose head the output sends next, or NULL. At full rate the resequencer
 * takes one cell in a slot. A slow output has it take as many as give it one to send.
 */
static struct model_queue *choose(struct model *m, struct model_output *out)
{
	if (!rig_is_balanced(m->s.mode) && m->s.mode != LBC_MODE_OQ)
		return arbitrate(m, out);

	if (!out->quarters)
		resequence(m, out);
	while (out->quarters && !out->in_order.len && resequence(m, out))
		;
	return out->in_order.len ? &out->in_order : NULL;
}

/*
 * A slow output starts on a cell a slot before that would leave at full rate, or as
 * the cell before it ends. The cell leaves once it has ended.
 */
static struct model_cell *send_slowly(struct model *m, struct model_output *out)
{
	struct model_cell *cell;

	if (!out->sending) {
		out->sending = choose(m, out);
		out->ends_at = 4 * (m->slot - 1) + out->quarters;
	}
	if (!out->sending || out->ends_at > 4 * m->slot)
		return NULL;

	cell = take(out->sending, head(out->sending), m->s.cb_resume);
	out->sending = choose(m, out);
	out->ends_at += out->quarters;
	return cell;
}

static struct model_cell *send_at_once(struct model *m, struct model_output *out)
{
	struct model_queue *q = choose(m, out);

	return q ? take(q, head(q), m->s.cb_resume) : NULL;
}

static void serve_output(struct model *m, struct model_output *out)
{
	struct model_cell *cell = out->quarters ? send_slowly(m, out) : send_at_once(m, out);
	struct model_flow *flow;

	if (!cell)
		return;

	flow = &m->flows[cell->src][cell->dst];
	if (m->s.mode == LBC_MODE_OQ) {
		flow->voq.len--;
		m->input_len[cell->src]--;
	}
	out->backlog--;
	m->cells_inside--;
	out->reordered += cell->seq < flow->latest_out;
	flow->latest_out = max(flow->latest_out, cell->seq);
	if (!--m->cells_left[cell->frame])
		m->done_at[cell->frame] = m->slot;
}

static void serve_link(struct model *m, u32 r, u32 p, u32 cb_size)
{
	struct model_queue *vomq = &m->vomqs[r][p][(p + m->k - m->slot % m->k) % m->k];
	struct model_cell *cell;

	list_for_each_entry(cell, &vomq->cells, list) {
		struct model_queue *cb = &m->outputs[cell->dst].cbs[r];

		if (cb->len < cb_size) {
			cell->reached_cb = m->slot;
			push(cb, take(vomq, cell, m->s.vomq_resume), m->s.cb_pause);
			return;
		}
		if (m->s.central == LBC_CENTRAL_VOMQ)
			return;
	}
}

static bool seen_paused(const struct model *m, const struct model_queue *q)
{
	if (!m->s.fc_delay)
		return q->paused;
	return q->was_paused[(m->slot - m->s.fc_delay) % MODEL_HISTORY];
}

static void serve_input(struct model *m, u32 u)
{
	u32 k = m->k, i = u / k, s = u % k, p, r, n;
	u64 t = m->slot;

	p = (i + t) % k;
	r = (s + t + (rig_is_balanced(m->s.mode) ? (t + i) / k : 0)) % k;

	for (n = 0; n < k * k && m->input_len[u]; n++) {
		u32 v = (m->input_pointer[u] + n) % (k * k);
		struct model_queue *vomq = &m->vomqs[r][p][v / k];
		struct model_flow *flow = &m->flows[u][v];

		if (!flow->voq.len || t < flow->may_send || seen_paused(m, vomq) ||
		    seen_paused(m, &m->outputs[v].cbs[r]))
			continue;
		if (m->s.mode == LBC_MODE_GATED &&
		    cells_for_om(m, u, v / k) <= vomq->len &&
		    t - m->gate_since[u][v / k] <= vomq->len * k)
			continue;
		m->gate_since[u][v / k] = t;
		if (!rig_is_balanced(m->s.mode))
			flow->may_send = t + vomq->len * k + 1;
		push(vomq, take(&flow->voq, head(&flow->voq), 0), m->s.vomq_pause);
		m->input_len[u]--;
		m->input_pointer[u] = v + 1;
		return;
	}
}

static void remember(const struct model *m, struct model_queue *q)
{
	q->was_paused[m->slot % MODEL_HISTORY] = q->paused;
	q->pause_slots += q->paused;
}

void model_step(struct model *m)
{
	u32 k = m->k, cb_size = lbc_settings_cb_size(&m->s), a, b;

	m->slot++;
	for (a = 0; a < k * k; a++)
		serve_output(m, &m->outputs[a]);
	if (m->s.mode == LBC_MODE_OQ)
		return;
	for (a = 0; a < k * k; a++)
		serve_link(m, a / k, a % k, cb_size);
	for (a = 0; a < k * k; a++)
		serve_input(m, a);

	for (a = 0; a < k * k; a++) {
		for (b = 0; b < k; b++) {
			remember(m, &m->vomqs[a / k][a % k][b]);
			remember(m, &m->outputs[a].cbs[b]);
		}
	}
}
