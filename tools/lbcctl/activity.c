// SPDX-License-Identifier: GPL-2.0

#include <linux/kernel.h>

#include "activity.h"
#include "counters.h"

static double per_second(u64 before, u64 now, u64 ns)
{
	return (double)rise(before, now) * NSEC_PER_SEC / (double)ns;
}

static double share(u64 before_ns, u64 now_ns, u64 ns)
{
	return (double)min(rise(before_ns, now_ns), ns) / (double)ns;
}

static struct activity measure(const struct lbc_counters *before,
			       const struct lbc_counters *now, u64 ns)
{
	struct activity activity = {
		.counters = now,
		.cells = now->output_cells,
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

/* Put one class's figures in place of those of all, as far as it has any. */
static void keep_class(struct activity *activity, const struct lbc_class_counters *from,
		       const struct lbc_class_counters *to, u64 ns)
{
	activity->bits_out = 8 * per_second(from->bytes_out, to->bytes_out, ns);
	activity->drops = per_second(from->output_drops, to->output_drops, ns);
	activity->marks = per_second(from->ecn_marks, to->ecn_marks, ns);
	activity->cells = to->output_cells;
	activity->paused = share(from->paused_ns, to->paused_ns, ns);
}

/* @class may be CLASS_NONE, for all. */
struct activity activity_of_port(const struct sample *before, const struct sample *now,
				 int index, u32 class)
{
	const struct port_info *to = &now->ports[index];
	const struct port_info *from = index < before->port_count ? &before->ports[index] : to;
	u64 ns = now->time_ns - before->time_ns;
	struct activity activity = measure(&from->counters, &to->counters, ns);
	u32 n;

	activity.port = to;
	activity.drops = per_second(from->counters.output_drops, to->counters.output_drops, ns);
	activity.paused = share(from->counters.paused_ns, to->counters.paused_ns, ns);
	for (n = 0; n < to->classes.count; n++) {
		double paused = share(from->classes.of[n].paused_ns,
				      to->classes.of[n].paused_ns, ns);

		activity.paused = max(activity.paused, paused);
	}
	if (class != CLASS_NONE)
		keep_class(&activity, &from->classes.of[class], &to->classes.of[class], ns);
	return activity;
}

struct activity activity_of_class(const struct sample *before, const struct sample *now,
				  u32 class)
{
	struct activity activity = {};

	keep_class(&activity, &before->classes.of[class], &now->classes.of[class],
		   now->time_ns - before->time_ns);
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
		order = descending(a->cells, b->cells);
	if (!order)
		order = descending(a->bits_in + a->bits_out, b->bits_in + b->bits_out);
	if (!order)
		order = descending(port_is_active(a->port), port_is_active(b->port));
	return order ? order : descending(b->port->port, a->port->port);
}
