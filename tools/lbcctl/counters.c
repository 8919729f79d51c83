// SPDX-License-Identifier: GPL-2.0

#include "counters.h"
#include "fail.h"
#include "text.h"

u64 drops_total(const u64 *drops)
{
	const struct lbc_counter *reason;
	u64 total = 0;

	for (reason = lbc_drop_table; reason->name; reason++)
		total += drops[reason->attr];
	return total;
}

struct json_object *drops_json(const u64 *drops)
{
	struct json_object *object = must(json_object_new_object());
	const struct lbc_counter *reason;

	for (reason = lbc_drop_table; reason->name; reason++)
		json_set(object, reason->name, json_object_new_uint64(drops[reason->attr]));
	return object;
}

u64 latency_frames(const u64 *latency)
{
	u64 frames = 0;
	int n;

	for (n = 0; n < LBC_LATENCY_BUCKETS; n++)
		frames += latency[n];
	return frames;
}

/* The upper edge, in ns, of the bucket that holds it, or 0 with no frames. */
double latency_percentile(const u64 *latency, double percent)
{
	double wanted = (double)latency_frames(latency) * percent / 100;
	u64 seen = 0;
	int n;

	for (n = 0; n < LBC_LATENCY_BUCKETS; n++) {
		seen += latency[n];
		if (seen && (double)seen >= wanted)
			return (double)(1ULL << n);
	}
	return 0;
}
