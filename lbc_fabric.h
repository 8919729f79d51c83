/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The fabric: a split-central-buffered Load-Balancing Clos-network (LBC) switch
 * of N = k * k ports, after Sule, Rojas-Cessa, Dong and Lin (arXiv 1812.11650).
 *
 *   input -> VOQ -> IM -> CIM -> VOMQ -> COM -> CB -> output
 *
 *   IM    input module i, whose port s is input u = i * k + s
 *   CIM   central input module r, whose output p is central link (r, p)
 *   COM   central output module r, which the links (r, *) feed
 *   OM    output module j, whose port d is output v = j * k + d
 *   VOQ   virtual output queue (u, v): the cells of one flow
 *   VOMQ  virtual output module queue (r, p, j): cells on a link for one OM
 *   VOPQ  virtual output port queue: a VOMQ split by output
 *   CB    crosspoint buffer (r, v): cells from one COM for one output
 *
 * The fabric takes frames, steps slots and hands the frames back. It knows
 * nothing of netdevs, timers or netlink, and takes no locks: its owner
 * serialises every call. Documentation/fabric.md gives the rules of a slot.
 */
#ifndef _LBC_FABRIC_H
#define _LBC_FABRIC_H

#include "fabric/express.h"
#include "fabric/flow_control.h"
#include "fabric/limits.h"
#include "fabric/memory.h"
#include "fabric/schedule.h"
#include "fabric/still.h"
#include "lbc_settings.h"

struct lbc_fabric *lbc_fabric_create(const struct lbc_settings *s);
void lbc_fabric_destroy(struct lbc_fabric *f);

int lbc_fabric_enqueue(struct lbc_fabric *f, struct sk_buff *frame, u32 src,
		       u32 dst, u32 cells);
int lbc_fabric_run(struct lbc_fabric *f, u64 until, int effort);
void lbc_fabric_skip(struct lbc_fabric *f, u64 slots);
int lbc_fabric_refusal(struct lbc_fabric *f, u32 src, u32 dst, u32 cells);
void lbc_fabric_settle(struct lbc_fabric *f);

/*
 * As lbc_fabric_enqueue(), but the frame may take a short cut, on which it is in
 * no queue and no counter. Settle the fabric before looking at either.
 */
static inline int lbc_fabric_admit(struct lbc_fabric *f, struct sk_buff *frame,
				   u32 src, u32 dst, u32 cells)
{
	if (!f->frames && lbc_express_take(f, frame, src, dst, cells))
		return 0;
	if (f->express.len)
		lbc_fabric_settle(f);
	return lbc_fabric_enqueue(f, frame, src, dst, cells);
}

/* Move on to the next slot. */
static inline void lbc_fabric_step(struct lbc_fabric *f)
{
	lbc_fabric_run(f, f->slot + 1, 1);
}

/* No cell is inside, though frames may be on the short cut, or done. */
static inline bool lbc_fabric_is_empty(const struct lbc_fabric *f)
{
	return !f->frames;
}

/* The last slot up to which no cell moves, unless a frame arrives. */
static inline u64 lbc_fabric_still_until(const struct lbc_fabric *f)
{
	if (lbc_fabric_is_empty(f))
		return U64_MAX;
	return f->slow_outputs ? lbc_still_until(f) : f->slot;
}

/* The next slot in which a cell may move or a frame be done, or U64_MAX. */
static inline u64 lbc_fabric_next(const struct lbc_fabric *f)
{
	return lbc_fabric_is_empty(f) ? lbc_express_next(f) :
					lbc_fabric_still_until(f) + 1;
}

/*
 * Collect the next done frame. Its struct lbc_cell tells its flow and times.
 * Frames done in the same slot come in no particular order.
 */
static inline struct sk_buff *lbc_fabric_dequeue(struct lbc_fabric *f)
{
	struct sk_buff *frame = f->done.head;

	if (frame) {
		f->done.head = frame->next;
		frame->next = NULL;
		f->frames_done--;
	}
	return frame;
}

/* Collect all the done frames as @frames, and return how many they are. */
static inline u32 lbc_fabric_dequeue_all(struct lbc_fabric *f,
					 struct lbc_queue *frames)
{
	u32 n = f->frames_done;

	*frames = f->done;
	f->done.head = NULL;
	f->frames_done = 0;
	return n;
}

#endif /* _LBC_FABRIC_H */
