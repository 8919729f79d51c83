/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The module's netlink messages as structures. Attributes that a newer module
 * adds are passed over. A setting that an older one lacks has its default, and a
 * counter that was not sent is LBC_COUNTER_ABSENT.
 */
#ifndef _LBC_TOOLS_DECODE_H
#define _LBC_TOOLS_DECODE_H

#include <net/ethernet.h>
#include <net/if.h>

#include "lbc_classes.h"
#include "lbc_snapshot.h"
#include "nl.h"

/* Here, in a port and in a class, @reported is the set of the settings that were sent. */
struct switch_info {
	char name[IFNAMSIZ];
	u32 ifindex;
	struct lbc_settings settings;
	u64 reported;
};

/* The far end of a trunk. With no @name, there is none. */
struct peer {
	char name[IFNAMSIZ];
	u32 port;
};

#define PEER_TEXT_LEN	(IFNAMSIZ + sizeof(":4294967295"))

/* The counters of each class. A module that has no classes sends none. */
struct class_stats {
	u32 count;
	struct lbc_class_counters of[LBC_MAX_CLASSES];
};

/* A port is away when its netdev is outside the switch's namespace. */
struct port_info {
	char switch_name[IFNAMSIZ];
	u32 port;
	char ifname[IFNAMSIZ];
	u32 ifindex;
	u8 address[ETH_ALEN];
	u32 mtu;
	bool up;
	bool away;
	s32 netnsid;
	struct peer peer;
	struct lbc_port_settings settings;
	u64 reported;
	struct lbc_counters counters;
	struct class_stats classes;
};

struct class_info {
	char switch_name[IFNAMSIZ];
	u32 class;
	struct lbc_class_settings settings;
	u64 reported;
};

/* The counters of a whole switch. */
struct totals {
	struct lbc_counters counters;
	struct class_stats classes;
};

struct queue_info {
	u64 type;
	u64 input;
	u64 output;
	u64 com;
	u64 link;
	u64 om;
	u64 depth;
	u64 peak;
	u64 paused;
	u64 pause_slots;
	u64 hold_slots;
	u64 reordered_cells;
	u64 drops[LBC_A_DROPS_MAX + 1];
};

/* A number in &struct queue_info. @types has a bit for each type that has it. */
struct queue_field {
	const char *name;
	u16 offset;
	u16 attr;
	u32 types;
};

struct fdb_info {
	u8 address[ETH_ALEN];
	u32 port;
	u32 age;
};

/* Ends with an entry that has no name. */
extern const struct queue_field queue_field_table[];
extern const char *const queue_type_names[LBC_QUEUE_TYPES];

/* A set of one table's settings has a bit for each, by its attribute number. */
_Static_assert(LBC_A_SETTINGS_MAX < 64, "a set of settings is a u64");

static inline u64 setting_bit(const struct lbc_setting *setting)
{
	return 1ULL << setting->attr;
}

#define for_each_setting_in(setting, table, set)			\
	for ((setting) = (table); (setting)->name; (setting)++)		\
		if ((set) & setting_bit(setting))

static inline bool port_is_trunk(const struct port_info *port)
{
	return *port->peer.name;
}

/* A trunk carries frames though its netdev is down. */
static inline bool port_is_active(const struct port_info *port)
{
	return port->up || port_is_trunk(port);
}

static inline bool counter_is_present(const struct lbc_counter *counter,
				      const struct lbc_counters *c)
{
	return lbc_counter_get(counter, c) != LBC_COUNTER_ABSENT;
}

static inline u64 queue_field_get(const struct queue_field *field,
				  const struct queue_info *queue)
{
	return *(const u64 *)((const char *)queue + field->offset);
}

const char *peer_text(const struct peer *peer, char text[PEER_TEXT_LEN]);

nl_decode_t decode_switch;	/* struct switch_info */
nl_decode_t decode_port;	/* struct port_info */
nl_decode_t decode_stats;	/* struct lbc_counters */
nl_decode_t decode_totals;	/* struct totals */
nl_decode_t decode_class;	/* struct class_info */
nl_decode_t decode_queue;	/* struct queue_info */
nl_decode_t decode_fdb;		/* struct fdb_info */

#endif
