// SPDX-License-Identifier: GPL-2.0

#include <linux/kernel.h>

#include "activity.h"
#include "counters.h"

static double per_second(u64 before, u64 now, u64 ns)
{
	return (double)rise(before, now) * NSEC_PER_SEC / (double)ns;
}

static struct activity measure(const struct lbc_counters *before,
			       const struct lbc_counters *now, u64 ns)
{
	struct activity activity = {
		.counters = now,
		.bits_in = 8 * per_second(before->bytes_in, now->bytes_in, ns),
		.bits_out = 8 * per_second(before->bytes_out, now->bytes_out, ns),
		.qdisc_drops = per_second(before->qdisc_drops, now->qdisc_drops, ns),
	};
	int n;

	for (n = 0; n < LBC_LATENCY_BUCKETS; n++)
		activity.latency[n] = rise(before->latency[n], now->latency[n]);
	return activity;
}

struct activity activity_of_switch(const struct sample *before, const struct sample *now)
{
	const struct lbc_counters *from = &before->totals, *to = &now->totals;
	const struct lbc_settings *s = &now->sw.settings;
	u64 ns = now->time_ns - before->time_ns;
	struct activity activity = measure(from, to, ns);
	double slots = per_second(from->slipped_slots, to->slipped_slots, ns);

	activity.drops = per_second(lbc_drops_total(from->drops), lbc_drops_total(to->drops), ns);
	activity.slipped = min(slots * 8 * (double)s->cell / (double)s->rate, 1);
	return activity;
}

struct activity activity_of_port(const struct sample *before, const struct sample *now,
				 int index)
{
	const struct lbc_counters *to = &now->ports[index].counters;
	const struct lbc_counters *from = index < before->port_count ?
					  &before->ports[index].counters : to;
	u64 ns = now->time_ns - before->time_ns;
	struct activity activity = measure(from, to, ns);

	activity.port = &now->ports[index];
	activity.drops = per_second(from->output_drops, to->output_drops, ns);
	activity.paused = (double)min(rise(from->paused_ns, to->paused_ns), ns) / (double)ns;
	return activity;
}

static int descending(double a, double b)
{
	return (a < b) - (a > b);
}

/* For qsort(): the port that is worst off comes first. */
int activity_by_congestion(const void *left, const void *right)
{
	const struct activity *a = left, *b = right;
	int order = descending(a->drops, b->drops);

	if (!order)
		order = descending(a->counters->output_cells, b->counters->output_cells);
	if (!order)
		order = descending(a->bits_in + a->bits_out, b->bits_in + b->bits_out);
	if (!order)
		order = descending(port_is_active(a->port), port_is_active(b->port));
	return order ? order : descending(b->port->port, a->port->port);
}
