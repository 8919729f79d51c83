// SPDX-License-Identifier: GPL-2.0

#include "fail.h"
#include "stats_json.h"
#include "text.h"

struct json_object *drops_json(const u64 *drops)
{
	struct json_object *object = must(json_object_new_object());
	const struct lbc_counter *reason;

	for (reason = lbc_drop_table; reason->name; reason++)
		json_set(object, reason->name, json_object_new_uint64(drops[reason->attr]));
	return object;
}

static struct json_object *classes_json(const struct class_stats *classes)
{
	struct json_object *array = must(json_object_new_array()), *object;
	const struct lbc_counter *counter;
	u32 n;

	for (n = 0; n < classes->count; n++) {
		object = must(json_object_new_object());
		json_set(object, "class", json_object_new_uint64(n));
		for (counter = lbc_class_counter_table; counter->name; counter++)
			json_set(object, counter->name,
				 json_object_new_uint64(lbc_counter_get(counter, &classes->of[n])));
		json_append(array, object);
	}
	return array;
}

static struct json_object *latency_json(const u64 *latency)
{
	struct json_object *array = must(json_object_new_array()), *bucket;
	int n;

	for (n = 0; n < LBC_LATENCY_BUCKETS; n++) {
		if (!latency[n])
			continue;
		bucket = must(json_object_new_object());
		json_set(bucket, "le_ns", json_object_new_uint64(1ULL << n));
		json_set(bucket, "frames", json_object_new_uint64(latency[n]));
		json_append(array, bucket);
	}
	return array;
}

static void add_counters(struct json_object *object, const struct lbc_counters *c)
{
	const struct lbc_counter *counter;

	for_each_present(counter, c)
		json_set(object, counter->name,
			 json_object_new_uint64(lbc_counter_get(counter, c)));
	json_set(object, "drops", drops_json(c->drops));
	json_set(object, "latency", latency_json(c->latency));
	for (counter = lbc_quantile_table; counter->name; counter++) {
		if (counter_is_present(counter, c))
			json_set(object, counter->name,
				 json_object_new_uint64(lbc_counter_get(counter, c)));
		else
			json_set_null(object, counter->name);
	}
}

struct json_object *port_stats_json(const struct port_info *port)
{
	struct json_object *object = must(json_object_new_object());
	char peer[PEER_TEXT_LEN];

	json_set(object, "port", json_object_new_uint64(port->port));
	json_set(object, "ifname", json_text(port->ifname));
	json_set(object, "peer", json_text(peer_text(&port->peer, peer)));
	add_counters(object, &port->counters);
	json_set(object, "classes", classes_json(&port->classes));
	return object;
}

struct json_object *stats_json(const char *name, const struct totals *totals,
			       const struct port_info *ports, int count)
{
	struct json_object *object = must(json_object_new_object());
	struct json_object *array = must(json_object_new_array());
	int i;

	json_set(object, "name", json_text(name));
	add_counters(object, &totals->counters);
	json_set(object, "classes", classes_json(&totals->classes));
	for (i = 0; i < count; i++)
		json_append(array, port_stats_json(&ports[i]));
	json_set(object, "ports", array);
	return object;
}
