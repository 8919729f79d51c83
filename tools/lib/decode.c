// SPDX-License-Identifier: GPL-2.0

#include <linux/genetlink.h>
#include <stdio.h>

#include "decode.h"

#define VOQ	(1 << LBC_QUEUE_TYPE_VOQ)
#define VOMQ	(1 << LBC_QUEUE_TYPE_VOMQ)
#define CB	(1 << LBC_QUEUE_TYPE_CB)
#define RESEQ	(1 << LBC_QUEUE_TYPE_RESEQUENCER)

#define FIELD(name, id, types) \
	{ #name, offsetof(struct queue_info, name), LBC_A_QUEUE_##id, types }

const struct queue_field queue_field_table[] = {
	FIELD(input, INPUT, VOQ),
	FIELD(com, COM, VOMQ | CB),
	FIELD(link, LINK, VOMQ),
	FIELD(om, OM, VOMQ),
	FIELD(output, OUTPUT, VOQ | CB | RESEQ),
	FIELD(depth, DEPTH, VOQ | VOMQ | CB | RESEQ),
	FIELD(peak, PEAK, VOQ | VOMQ | CB | RESEQ),
	FIELD(paused, PAUSED, VOMQ | CB),
	FIELD(pause_slots, PAUSE_SLOTS, VOMQ | CB),
	FIELD(hold_slots, HOLD_SLOTS, VOQ),
	FIELD(reordered_cells, REORDERED_CELLS, VOQ),
	{}
};

const char *const queue_type_names[LBC_QUEUE_TYPES] = {
	[LBC_QUEUE_TYPE_VOQ]		= "voq",
	[LBC_QUEUE_TYPE_VOMQ]		= "vomq",
	[LBC_QUEUE_TYPE_CB]		= "cb",
	[LBC_QUEUE_TYPE_RESEQUENCER]	= "resequencer",
};

static const struct nlattr *find(const struct nlmsghdr *message, u16 type)
{
	const struct nlattr *attr;

	nl_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

static const struct nlattr *find_nested(const struct nlattr *nest, u16 type)
{
	const struct nlattr *attr;

	nl_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

/* 0 if the attribute is missing. */
static u64 nested_uint(const struct nlattr *nest, u16 type)
{
	const struct nlattr *attr = find_nested(nest, type);

	return attr ? nl_uint(attr) : 0;
}

/* Returns the set of those that @nest, which may be NULL, holds. */
static u64 decode_settings(const struct nlattr *nest,
			   const struct lbc_setting *setting, void *settings)
{
	u64 reported = 0;

	for (; setting->name; setting++) {
		const struct nlattr *attr = nest ? find_nested(nest, setting->attr) : NULL;

		lbc_setting_put(setting, settings, attr ? nl_uint(attr) : setting->initial);
		if (attr)
			reported |= setting_bit(setting);
	}
	return reported;
}

bool decode_switch(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *settings = find(message, LBC_A_SETTINGS);
	const struct nlattr *ifindex = find(message, LBC_A_IFINDEX);
	const struct nlattr *name = find(message, LBC_A_IFNAME);
	struct switch_info *sw = item;

	if (!settings || !ifindex || !name)
		return false;
	nl_string(name, sw->name, sizeof(sw->name));
	sw->ifindex = nl_uint(ifindex);
	sw->reported = decode_settings(settings, lbc_setting_table, &sw->settings);
	return true;
}

static void decode_drops(const struct nlattr *nest, u64 *drops)
{
	const struct nlattr *attr;

	nl_for_each_nested(attr, nest) {
		u16 reason = mnl_attr_get_type(attr);

		if (reason > LBC_A_DROPS_PAD && reason <= LBC_A_DROPS_MAX)
			drops[reason] = nl_uint(attr);
	}
}

static void decode_bucket(const struct nlattr *nest, u64 *latency)
{
	u64 le_ns = nested_uint(nest, LBC_A_BUCKET_LE_NS);
	int n = 0;

	while (n < LBC_LATENCY_BUCKETS - 1 && 1ULL << n < le_ns)
		n++;
	latency[n] += nested_uint(nest, LBC_A_BUCKET_FRAMES);
}

static void decode_counters(const struct nlattr *nest,
			    const struct lbc_counter *counter, struct lbc_counters *c)
{
	for (; counter->name; counter++) {
		const struct nlattr *attr = find_nested(nest, counter->attr);

		lbc_counter_put(counter, c, attr ? nl_uint(attr) : LBC_COUNTER_ABSENT);
	}
}

bool decode_stats(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *stats = find(message, LBC_A_STATS), *attr;
	struct lbc_counters *counters = item;

	if (!stats)
		return false;
	decode_counters(stats, lbc_counter_table, counters);
	decode_counters(stats, lbc_quantile_table, counters);
	nl_for_each_nested(attr, stats) {
		u16 type = mnl_attr_get_type(attr);

		if (type == LBC_A_STATS_DROPS)
			decode_drops(attr, counters->drops);
		if (type == LBC_A_STATS_LATENCY)
			decode_bucket(attr, counters->latency);
	}
	return true;
}

/* They come in order, from class 0. */
static void decode_class_stats(const struct nlmsghdr *message, struct class_stats *classes)
{
	const struct lbc_counter *counter;
	const struct nlattr *nest;

	nl_for_each(nest, message, GENL_HDRLEN) {
		if (mnl_attr_get_type(nest) != LBC_A_CLASS_STATS ||
		    classes->count == LBC_MAX_CLASSES)
			continue;
		for (counter = lbc_class_counter_table; counter->name; counter++)
			lbc_counter_put(counter, &classes->of[classes->count],
					nested_uint(nest, counter->attr));
		classes->count++;
	}
}

bool decode_totals(const struct nlmsghdr *message, void *item)
{
	struct totals *totals = item;

	decode_class_stats(message, &totals->classes);
	return decode_stats(message, &totals->counters);
}

bool decode_class(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *number = find(message, LBC_A_CLASS);
	const struct nlattr *name = find(message, LBC_A_IFNAME);
	struct class_info *class = item;

	if (!number || !name)
		return false;
	nl_string(name, class->switch_name, sizeof(class->switch_name));
	class->class = nl_uint(number);
	class->reported = decode_settings(find(message, LBC_A_CLASS_SETTINGS),
					  lbc_class_setting_table, &class->settings);
	return true;
}

static void decode_device(const struct nlattr *nest, struct port_info *port)
{
	const struct nlattr *attr;

	nl_for_each_nested(attr, nest) {
		switch (mnl_attr_get_type(attr)) {
		case LBC_A_DEVICE_IFINDEX:
			port->ifindex = nl_uint(attr);
			break;
		case LBC_A_DEVICE_IFNAME:
			nl_string(attr, port->ifname, sizeof(port->ifname));
			break;
		case LBC_A_DEVICE_ADDRESS:
			nl_bytes(attr, port->address, sizeof(port->address));
			break;
		case LBC_A_DEVICE_MTU:
			port->mtu = nl_uint(attr);
			break;
		case LBC_A_DEVICE_UP:
			port->up = true;
			break;
		case LBC_A_DEVICE_NETNSID:
			port->away = true;
			port->netnsid = (s32)nl_uint(attr);
			break;
		}
	}
}

static void decode_peer(const struct nlattr *nest, struct peer *peer)
{
	const struct nlattr *name = find_nested(nest, LBC_A_PEER_IFNAME);

	if (name)
		nl_string(name, peer->name, sizeof(peer->name));
	peer->port = nested_uint(nest, LBC_A_PEER_PORT);
}

/* As lbcctl takes it: lbc1:3, or none. */
const char *peer_text(const struct peer *peer, char text[PEER_TEXT_LEN])
{
	if (!*peer->name)
		return "none";
	snprintf(text, PEER_TEXT_LEN, "%s:%u", peer->name, peer->port);
	return text;
}

bool decode_port(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *device = find(message, LBC_A_DEVICE);
	const struct nlattr *number = find(message, LBC_A_PORT);
	const struct nlattr *name = find(message, LBC_A_IFNAME);
	const struct nlattr *peer = find(message, LBC_A_PEER);
	struct port_info *port = item;

	if (!number || !name)
		return false;
	nl_string(name, port->switch_name, sizeof(port->switch_name));
	port->port = nl_uint(number);
	if (device)
		decode_device(device, port);
	if (peer)
		decode_peer(peer, &port->peer);
	port->reported = decode_settings(find(message, LBC_A_PORT_SETTINGS),
					 lbc_port_setting_table, &port->settings);
	decode_stats(message, &port->counters);
	decode_class_stats(message, &port->classes);
	return true;
}

bool decode_queue(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *nest = find(message, LBC_A_QUEUE), *attr;
	struct queue_info *queue = item;
	const struct queue_field *field;

	if (!nest)
		return false;
	queue->type = nested_uint(nest, LBC_A_QUEUE_TYPE);
	for (field = queue_field_table; field->name; field++)
		*(u64 *)((char *)queue + field->offset) = nested_uint(nest, field->attr);
	nl_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) == LBC_A_QUEUE_DROPS)
			decode_drops(attr, queue->drops);
	return queue->type < LBC_QUEUE_TYPES;
}

bool decode_fdb(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *nest = find(message, LBC_A_FDB), *attr;
	struct fdb_info *entry = item;

	if (!nest)
		return false;
	entry->port = nested_uint(nest, LBC_A_FDB_PORT);
	entry->age = nested_uint(nest, LBC_A_FDB_AGE);
	nl_for_each_nested(attr, nest)
		if (mnl_attr_get_type(attr) == LBC_A_FDB_ADDRESS)
			nl_bytes(attr, entry->address, sizeof(entry->address));
	return true;
}
