/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_TEST_MODEL_H
#define _LBC_TEST_MODEL_H

#include <linux/list.h>

#include "rig.h"

#define MODEL_CELLS	8192
#define MODEL_HISTORY	8

struct model_cell {
	struct list_head list;
	u32 frame;
	u32 src;
	u32 dst;
	u32 seq;
	u64 reached_cb;
};

struct model_queue {
	struct list_head cells;
	u32 len;
	bool paused;
	bool was_paused[MODEL_HISTORY];	/* by slot */
	u64 pause_slots;
};

struct model_flow {
	struct model_queue voq;
	u64 may_send;
	u32 next_in;
	u32 next_out;
	u32 latest_out;
};

struct model_output {
	struct model_queue cbs[RIG_MAX_K];
	struct model_queue early;
	struct model_queue in_order;
	u32 pointer;
	u32 reordered;
	u32 backlog;
	u32 quarters;	/* of a slot that a cell takes, or 0 at full rate */
	u64 ends_at;	/* when the cell on its wire does, in quarters */
	struct model_queue *sending;	/* has that cell at its head */
};

/* Frames are known by numbers below MODEL_CELLS. */
struct model {
	struct lbc_settings s;
	u32 k;
	u64 slot;
	u32 cells_used;
	u32 cells_inside;
	u32 input_len[RIG_MAX_PORTS];
	u32 input_pointer[RIG_MAX_PORTS];
	u64 gate_since[RIG_MAX_PORTS][RIG_MAX_K];
	struct model_flow flows[RIG_MAX_PORTS][RIG_MAX_PORTS];
	struct model_queue vomqs[RIG_MAX_K][RIG_MAX_K][RIG_MAX_K];
	struct model_output outputs[RIG_MAX_PORTS];
	struct model_cell cells[MODEL_CELLS];
	u32 cells_left[MODEL_CELLS];
	u64 done_at[MODEL_CELLS];
};

void model_init(struct model *m, const struct lbc_settings *s, u64 slot);
int model_enqueue(struct model *m, u32 frame, u32 src, u32 dst, u32 cells);
void model_step(struct model *m);

#endif /* _LBC_TEST_MODEL_H */
