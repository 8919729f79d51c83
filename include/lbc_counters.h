/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The counters of a port or a switch. Netlink, ethtool and lbcctl all name and
 * read them through the tables here.
 */
#ifndef _LBC_COUNTERS_H
#define _LBC_COUNTERS_H

#include <linux/types.h>

#include "lbc_uapi.h"

/* Bucket n holds latencies up to 2^n ns; the last, all longer ones too. */
#define LBC_LATENCY_BUCKETS	40

/* The tools' value for a counter that the module did not send. */
#define LBC_COUNTER_ABSENT	(~0ULL)

/*
 * A frame's arrival, its wait and its loss count at its input port; its
 * delivery and its latency count at its output port.
 */
struct lbc_counters {
	u64 frames_in;
	u64 bytes_in;
	u64 frames_out;
	u64 bytes_out;
	u64 frames_queued;
	u64 floods;
	u64 output_drops;
	u64 cells_out;
	u64 output_cells;
	u64 input_cells;
	u64 input_peak;
	u64 hold_slots;
	u64 cb_pause_slots;
	u64 reordered_cells;
	u64 ecn_marks;
	u64 latency_sum_ns;
	u64 memory_bytes;
	u64 fdb_entries;
	u64 fdb_refused;
	u64 vomq_pause_slots;
	u64 memory_stalls;
	u64 slots;
	u64 slipped_slots;
	u64 timer_fires;
	u64 qdisc_drops;
	u64 paused_ns;
	u64 cable_bytes;
	u64 latency_p50_ns;
	u64 latency_p99_ns;
	u64 latency_p999_ns;
	u64 latency_max_ns;
	u64 output_peak;
	u64 drops[LBC_A_DROPS_MAX + 1];
	u64 latency[LBC_LATENCY_BUCKETS];
};

/* One traffic class at a port, or at all the ports of a switch. */
struct lbc_class_counters {
	u64 frames_out;
	u64 bytes_out;
	u64 output_cells;
	u64 output_drops;
	u64 ecn_marks;
	u64 paused_ns;
	u64 pauses;
	u64 output_paused_ns;
	u64 input_cells;
	u64 input_peak;
	u64 deadlocks;
	u64 deadlocked;
	u64 xoff_cells;
	u64 xon_cells;
	u64 headroom_cells;
};

enum lbc_counter_kind {
	LBC_COUNTER_TOTAL,	/* only ever rises */
	LBC_COUNTER_GAUGE,	/* a present amount */
	LBC_COUNTER_PEAK,	/* the switch has the greatest of its ports' */
};

/**
 * struct lbc_counter - the description of one counter or drop reason
 * @name: its name in lbcctl, JSON and ethtool
 * @help: what it counts, in a line
 * @offset: of its field in &struct lbc_counters or &struct lbc_class_counters
 * @attr: its LBC_A_STATS_*, LBC_A_DROPS_* or LBC_A_CLASS_STATS_* number
 * @kind: how it behaves over time
 * @switch_only: ports do not have it
 */
struct lbc_counter {
	const char *name;
	const char *help;
	u16 offset;
	u16 attr;
	enum lbc_counter_kind kind;
	bool switch_only;
};

/*
 * Each ends with an entry that has no name. The quantiles of latency cannot be
 * added up, and are 0 until a frame has been delivered.
 */
extern const struct lbc_counter lbc_counter_table[];
extern const struct lbc_counter lbc_drop_table[];
extern const struct lbc_counter lbc_quantile_table[];
extern const struct lbc_counter lbc_class_counter_table[];

/* @c is the struct that the counter's table describes. */
static inline u64 lbc_counter_get(const struct lbc_counter *counter, const void *c)
{
	return *(const u64 *)((const char *)c + counter->offset);
}

static inline void lbc_counter_put(const struct lbc_counter *counter, void *c, u64 value)
{
	*(u64 *)((char *)c + counter->offset) = value;
}

static inline const char *lbc_drop_name(enum lbc_drop reason)
{
	return lbc_drop_table[reason - LBC_A_DROPS_VOQ_FULL].name;
}

u64 lbc_drops_total(const u64 *drops);
void lbc_counters_add(struct lbc_counters *sum, const struct lbc_counters *c);
void lbc_class_counters_add(struct lbc_class_counters *sum, const struct lbc_class_counters *c);

#endif /* _LBC_COUNTERS_H */
