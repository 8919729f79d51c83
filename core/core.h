/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A switch's core: whatever lies between its inputs and its outputs. This is all
 * that the layers above know of it.
 *
 * Its owner admits frames, runs it up to some time, and collects the frames that
 * have left. There are two kinds: cells.c has the fabric behind this interface,
 * and ethernet.c is an ordinary switch.
 *
 * A core knows nothing of netdevs, timers or netlink, and takes no locks: its
 * owner serialises every call. Times are nanoseconds of the switch's own clock.
 * What a core does never depends on how its time is cut into runs, and looking at
 * one changes nothing in it.
 */
#ifndef _LBC_CORE_CORE_H
#define _LBC_CORE_CORE_H

#include <linux/skbuff.h>

#include "core/timebase.h"
#include "lbc_classes.h"
#include "lbc_snapshot.h"

/* The longest frame that a core takes. */
#define LBC_MAX_CELLS	U16_MAX

/* Where no setting says when an output is congested. */
#define LBC_CONGESTED_CELLS	128

/* In place of a port's number, for what belongs to none. */
#define LBC_NO_PORT	U32_MAX

/* A frame's class in the switch that it is in, which it has in place of a NIC's queue. */
static inline u32 lbc_class(const struct sk_buff *skb)
{
	return skb_get_queue_mapping(skb);
}

/**
 * struct lbc_size - how large a frame is
 * @cells: in a buffer
 * @bytes: on a link, with whatever the mode's framing adds
 */
struct lbc_size {
	u32 cells;
	u32 bytes;
};

/**
 * struct lbc_passage - how a frame went through a core
 * @src: its input
 * @dst: its output
 * @cells: its length
 * @lossless: it was admitted to a class with pfc
 * @left: when its end left the output
 * @latency_ns: how long that was after it was admitted
 */
struct lbc_passage {
	u32 src;
	u32 dst;
	u32 cells;
	bool lossless;
	ktime_t left;
	u64 latency_ns;
};

/**
 * struct lbc_queue_place - a place in a walk through the queues
 * @type: an enum lbc_queue_type
 * @row: below the core's @rows
 * @column: within the row
 *
 * By type, the row and the column are:
 *
 *   VOQ          input u            output v
 *   VOMQ         link r * k + p     OM j
 *   CB           output v           COM r
 *   resequencer  output v           0
 */
struct lbc_queue_place {
	u32 type;
	u32 row;
	u32 column;
};

/* A queue's figures, as Documentation/counters.md names them for its type. */
struct lbc_queue_view {
	u32 input;
	u32 output;
	u32 com;
	u32 link;
	u32 om;
	u32 depth;
	u32 peak;
	bool paused;
	u64 pause_slots;
	u64 hold_slots;
	u64 reordered_cells;
	u64 voq_full;
	u64 input_full;
};

/**
 * struct lbc_core - what all kinds of core share
 * @ops: its kind
 * @class_ops: NULL unless that kind has traffic classes
 * @now: it has done all that is due by this time, at which it admits frames
 * @frames: admitted, and not yet collected
 * @done: those of them that have left
 * @signals: the inputs that have changed which classes they pause, and are yet to say so
 * @slots: which slot it is, even for a kind that steps none
 * @rows: of each type of queue, which is no fewer than its ports
 * @congested: an output with more cells than this counts as congested
 * @whole_frames: it has Ethernet's framing, and takes a frame once the end has
 *	come. Otherwise links carry cells, and it takes a frame with the first.
 * @id: names it in trace events
 */
struct lbc_core {
	const struct lbc_core_ops *ops;
	const struct lbc_class_ops *class_ops;
	ktime_t now;
	u32 frames;
	u32 done;
	u32 signals;
	struct lbc_timebase slots;
	u32 rows;
	u32 congested;
	bool whole_frames;
	u32 id;
};

/**
 * struct lbc_core_ops - a kind of core
 * @admit: take a frame, whose next, cb and tstamp it then uses. Return 0, or the
 *	enum lbc_drop for which the caller must drop it.
 * @refusal: return what @admit would, for want of room in class 0
 * @backlog: return the cells that are bound for an output
 * @input_free: return when an input that is @busy until some time will have
 *	taken @cells more
 * @run: move on to the time @until, or as near as @effort goes, and return what
 *	is left of that. A unit is the turn of one queue. With none, go only as
 *	far as nothing has to move. It ends early at a time at which an input
 *	resumes a class.
 * @next: return when something next moves, unless a frame comes; or KTIME_MAX
 * @next_out: likewise, a time before which no frame leaves. With @lazy, take the
 *	trouble to see past the cells that move meanwhile.
 * @collect: return the first of the frames that are done, of which there is one
 * @trim: optional; while empty, give back some of the memory that a past backlog
 *	needed, and return whether there is more
 * @configure: follow the settings that do not drain. Each port's must follow.
 * @configure_port: give an output its @rate and its @output_size
 * @count: add to @c what it has counted for a port, or for %LBC_NO_PORT
 * @depths: add the cells in its queues to the switch's and each port's
 * @queue: move @at on within its row, to the first queue that has cells or, unless
 *	@busy_only, was ever offered one. Describe that, or return false.
 * @destroy: free it, and the frames in it. It may sleep.
 */
struct lbc_core_ops {
	int (*admit)(struct lbc_core *core, struct sk_buff *skb, u32 src, u32 dst,
		     struct lbc_size size);
	int (*refusal)(struct lbc_core *core, u32 src, u32 dst, u32 cells);
	u64 (*backlog)(const struct lbc_core *core, u32 dst);
	ktime_t (*input_free)(const struct lbc_core *core, ktime_t busy, u32 cells);
	int (*run)(struct lbc_core *core, ktime_t until, int effort);
	ktime_t (*next)(const struct lbc_core *core);
	ktime_t (*next_out)(const struct lbc_core *core, bool lazy);
	struct sk_buff *(*collect)(struct lbc_core *core, struct lbc_passage *passage);
	bool (*trim)(struct lbc_core *core);

	void (*configure)(struct lbc_core *core, const struct lbc_settings *s);
	void (*configure_port)(struct lbc_core *core, u32 port, u64 rate, u32 output_size);

	void (*count)(const struct lbc_core *core, u32 port, struct lbc_counters *c);
	void (*depths)(const struct lbc_core *core, struct lbc_snapshot *whole,
		       struct lbc_snapshot *ports, u32 count);
	bool (*queue)(const struct lbc_core *core, struct lbc_queue_place *at,
		      bool busy_only, struct lbc_queue_view *view);

	void (*destroy)(struct lbc_core *core);
};

/**
 * struct lbc_class_ops - what a core with traffic classes has as well
 * @configure: give a class its settings at a port, after the port has had its own
 * @backlog: return the cells in a class's queue at an output
 * @copy: the next frame from @src, of @cells, is a flood's copy beyond the one that came in
 * @signal: return one of the inputs that the core's @signals counts, of which there is one
 * @pausing: return the classes whose sender an input wants paused
 * @pause: have an output start no frame of these @classes, and go on with the others
 * @waiting: return the cells of a class from @src that @dst has yet to start on
 * @count: add to @c what it has counted for a class at a port
 *
 * A set of classes has a bit for each. Taking a pause to the sender is the owner's job.
 */
struct lbc_class_ops {
	void (*configure)(struct lbc_core *core, u32 port, u32 class,
			  const struct lbc_class_settings *c);
	u32 (*backlog)(const struct lbc_core *core, u32 dst, u32 class);
	void (*copy)(struct lbc_core *core, u32 src, u32 class, u32 cells);
	u32 (*signal)(struct lbc_core *core);
	u32 (*pausing)(const struct lbc_core *core, u32 src);
	void (*pause)(struct lbc_core *core, u32 dst, u32 classes);
	u32 (*waiting)(const struct lbc_core *core, u32 src, u32 dst, u32 class);
	void (*count)(const struct lbc_core *core, u32 port, u32 class,
		      struct lbc_class_counters *c);
};

struct lbc_core *lbc_core_create(const struct lbc_settings *s);
void lbc_core_destroy(struct lbc_core *core);
void lbc_core_configure(struct lbc_core *core, const struct lbc_settings *s);
void lbc_core_succeed(struct lbc_core *core, const struct lbc_core *old);

#endif /* _LBC_CORE_CORE_H */
