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

#include <linux/skbuff.h>
#include <linux/types.h>

#include "lbc_settings.h"

#define LBC_MAX_FRAME_CELLS	U16_MAX

/* The width of the bit masks. */
#define LBC_MAX_K		64

/* The lowest bit of @mask. */
static __always_inline u64 lbc_lowest(u64 mask)
{
	return mask & -mask;
}

/* All the bits above the lowest of @mask. */
static __always_inline u64 lbc_above(u64 mask)
{
	return mask ^ -mask;
}

/* A FIFO of skbs, linked through skb->next. */
struct lbc_queue {
	struct sk_buff *head;
	struct sk_buff *tail;
};

/* Push onto a queue of which the caller knows whether it is @empty. */
static __always_inline void __lbc_queue_push(struct lbc_queue *q,
					     struct sk_buff *skb, bool empty)
{
	if (empty)
		q->head = skb;
	else
		q->tail->next = skb;
	q->tail = skb;
	skb->next = NULL;
}

static __always_inline void lbc_queue_push(struct lbc_queue *q,
					   struct sk_buff *skb)
{
	__lbc_queue_push(q, skb, !q->head);
}

/* @q must not be empty. */
static __always_inline struct sk_buff *lbc_queue_pop(struct lbc_queue *q)
{
	struct sk_buff *skb = q->head;

	q->head = skb->next;
	return skb;
}

/**
 * struct lbc_cell - a cell, in skb->cb
 * @frame: the frame that it is part of
 * @voq: its flow
 * @successor: in mode balanced, the flow's next cell
 * @next_held: at the head of a held VOQ, the next VOQ due in the same slot
 * @left_switch: once the frame is done, the slot in which its last cell left
 * @seq: its number within the flow
 * @arrived: the slot in which the frame joined its VOQ
 * @left_voq: the slot in which it moved to a VOMQ
 * @left_vomq: the slot in which it moved to a CB
 * @cells: the frame's length in cells
 * @unsent: the frame's cells that are still in the VOQ
 * @pending: the frame's cells that have not left the output
 * @com: the COM that it goes through
 * @waiting: it is in the resequencer, ahead of its flow
 *
 * A frame's own skb travels as its last cell. Recycled data-less skbs stand in
 * for the others, and leave the fields that describe the frame unset.
 *
 * Slots and @seq are kept modulo 2^32: use only their differences.
 */
struct lbc_cell {
	struct sk_buff *frame;
	struct lbc_voq *voq;
	union {
		struct sk_buff *successor;
		struct lbc_voq *next_held;
		u32 left_switch;
	};
	u32 seq;
	u32 arrived;
	u32 left_voq;
	u32 left_vomq;
	u16 cells;
	u16 unsent;
	u16 pending;
	u8 com;
	bool waiting;
};

static inline struct lbc_cell *lbc_cell(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct lbc_cell) > sizeof(skb->cb));
	return (struct lbc_cell *)skb->cb;
}

/**
 * struct lbc_voq - a flow and its VOQ
 * @frames: whole frames; the head is cut into cells as it leaves
 * @held_until: the first slot in which the hold-down lets it send
 * @newest: in mode balanced, the cell sent last, until that is resequenced
 * @len: cells queued
 * @peak: the greatest @len so far
 * @seq_sent: the number of the next cell to leave the VOQ
 * @seq_ordered: the number that the resequencer waits for
 * @seq_left: one past the highest number that has left the output
 * @src: its input
 * @dst: its output
 * @output: the state of output @dst
 * @om: the OM of @dst, j
 * @om_port: the place of @dst in it, d
 * @lead: by how many phases the COMs' visit to the VOMQ that it can reach
 *	follows the present phase: (i - j) mod k
 * @row: j * k, where the VOMQs for its OM start in each phase
 * @worn: for lbc_express.c, the links of its way that have carried a cell
 * @hold_slots: slots for which it was held while it had cells
 * @reordered: cells that left after a later one
 * @voq_full: frames refused by voq_size
 * @input_full: frames refused by input_size
 */
struct lbc_voq {
	struct lbc_queue frames;
	union {
		u64 held_until;
		struct sk_buff *newest;
	};
	u32 len;
	u32 peak;
	u32 seq_sent;
	u32 seq_ordered;
	u32 seq_left;
	u16 src;
	u16 dst;
	struct lbc_output *output;
	u8 om;
	u8 om_port;
	u8 lead;
	u16 row;
	u16 worn;
	u64 hold_slots;
	u64 reordered;
	u64 voq_full;
	u64 input_full;
};

/* Time spent paused by one queue or several. See lbc_pause_slots(). */
struct lbc_pause {
	u64 slots;	/* the sum of resume times less the sum of pause times */
	u32 queues;	/* how many are paused now */
};

/* A VOMQ or a CB. */
struct lbc_buffer {
	struct lbc_queue cells;
	u32 len;
	u32 peak;
	struct lbc_pause pause;
};

/* One input's k VOQs for one OM, allocated by the first frame for them. */
struct lbc_voq_group {
	u64 ready;		/* bit d: has cells and is not held */
	u64 bit;		/* its own, in the input's mask */
	u64 after;		/* the bits above that */
	struct lbc_voq *voqs;
};

/**
 * struct lbc_input - an input and its round-robin arbiter
 * @next: in the fabric's list of busy inputs
 * @groups: its VOQs, by OM
 * @ready: bit j says that @groups[j] has a ready VOQ
 * @last_group: the group of the VOQ served last
 * @after_last: the bits above that VOQ's in its group
 * @im: its IM, i
 * @im_port: its place in the IM, s
 * @len: cells in all its VOQs
 * @peak: the greatest @len so far
 * @hold_slots: the sum of its VOQs' hold_slots
 * @busy: it is on the list
 */
struct lbc_input {
	struct lbc_input *next;
	struct lbc_voq_group *groups;
	u64 ready;
	struct lbc_voq_group *last_group;
	u64 after_last;
	u32 im;
	u32 im_port;
	u32 len;
	u32 peak;
	u64 hold_slots;
	bool busy;
};

/**
 * struct lbc_output - an output, its arbiter and its resequencer
 * @next: in the fabric's list of busy outputs
 * @cbs: its k CBs
 * @by_age: under oldest first, the cells of all @cbs in order of arrival.
 *	The arbiter's choice is then always the head, and the CBs keep only
 *	their lengths.
 * @filled: under round robin, bit r says that @cbs[r] has cells
 * @after_last: under round robin, the bits above that of the CB served last
 * @cbs_closed: how many of @cbs the inputs see as paused
 * @in_order: cells that the resequencer has released
 * @reseq_len: cells in the resequencer, waiting or released
 * @reseq_peak: the greatest @reseq_len so far
 * @cells_in: cells admitted for it
 * @cells_out: cells sent
 * @reordered: the sum of its flows' reordered
 * @pause: the pause time of all @cbs
 */
struct lbc_output {
	struct lbc_output *next;
	struct lbc_buffer *cbs;
	struct lbc_queue by_age;
	u64 filled;
	u64 after_last;
	u32 cbs_closed;
	struct lbc_queue in_order;
	u32 reseq_len;
	u32 reseq_peak;
	u64 cells_in;
	u64 cells_out;
	u64 reordered;
	struct lbc_pause pause;
};

/* The VOMQs that the COMs serve in the slots of one phase. */
struct lbc_phase {
	u64 oms;			/* bit j: coms[j] is not 0 */
	u64 *coms;			/* [j], bit r: that VOMQ has cells */
	struct lbc_buffer *vomqs;	/* [j * k + r] */
};

/* A pause or resume on its way to the inputs. */
struct lbc_signal {
	u32 sent;	/* the slot, modulo 2^32 */
	u32 buffer;	/* the index in the fabric's buffers */
};

/**
 * struct lbc_fabric - the whole fabric
 * @slot: the present slot. Its cells have moved; frames may still arrive.
 * @phase: @slot mod k
 * @round: (@slot / k) mod k
 * @im_shift: in mode balanced, @phase + @round
 * @im_wrap: in mode balanced, the first IM that is a round ahead
 * @k: ports in a module, and modules in a stage
 * @id: names the fabric in trace events
 * @mode: this and the fields down to @fc_delay are the settings of that name
 * @central: see @mode
 * @voq_size: see @mode
 * @input_size: see @mode
 * @vomq_pause: see @mode
 * @vomq_resume: see @mode
 * @cb_pause: see @mode
 * @cb_resume: see @mode
 * @cb_size: see @mode
 * @fc_delay: see @mode
 * @frames: frames admitted that are not yet done
 * @frames_done: frames in @done
 * @done: frames whose cells have all left, for lbc_fabric_dequeue()
 * @busy_inputs: inputs with a ready VOQ, less those in @parked
 * @busy_outputs: outputs that have cells
 * @inputs: [u]
 * @outputs: [v]
 * @phases: [phase]
 * @phase_ring: [x], &@phases[x mod k], for x below 2 * k
 * @buffers: the N * k VOMQs, and then the N * k CBs
 * @closed: how many VOMQs and CBs the inputs see as paused
 * @vomqs_closed: [r * k + p], bit j: the inputs see that VOMQ as paused
 * @cbs_closed: [r * k + j], bit d: the inputs see that CB as paused
 * @outputs_closed: [j], bit d: the inputs see all its CBs as paused
 * @parked: [i], bit s: all the input's ready VOQs are for closed outputs
 * @holds: [slot & @holds_mask], the list of VOQs whose hold-down ends then
 * @holds_mask: the size of @holds, less one
 * @signals: a ring of the flow-control signals that are under way
 * @signals_mask: the size of @signals, less one
 * @signals_sent: the ring's producer index
 * @signals_seen: the ring's consumer index
 * @spares: stand-in cells that are not in use
 * @stand_ins: stand-in cells allocated
 * @memory_stalls: turns lost because no stand-in could be had
 * @vomq_pause_time: the pause time of all VOMQs
 * @mod_k: [x], x mod k
 */
struct lbc_fabric {
	u64 slot;
	u32 phase;
	u32 round;
	u32 im_shift;
	u32 im_wrap;
	u32 k;
	u32 id;

	enum lbc_mode mode;
	enum lbc_central central;
	u32 voq_size;
	u32 input_size;
	u32 vomq_pause;
	u32 vomq_resume;
	u32 cb_pause;
	u32 cb_resume;
	u32 cb_size;
	u32 fc_delay;

	u32 frames;
	u32 frames_done;
	struct lbc_queue done;

	struct lbc_input *busy_inputs;
	struct lbc_output *busy_outputs;
	struct lbc_input *inputs;
	struct lbc_output *outputs;
	struct lbc_phase *phases;
	struct lbc_phase *phase_ring[2 * LBC_MAX_K];
	struct lbc_buffer *buffers;

	u32 closed;
	u64 *vomqs_closed;
	u64 *cbs_closed;
	u64 *outputs_closed;
	u64 *parked;

	struct lbc_voq **holds;
	u32 holds_mask;

	struct lbc_signal *signals;
	u32 signals_mask;
	u32 signals_sent;
	u32 signals_seen;

	struct sk_buff *spares;
	u32 stand_ins;
	u64 memory_stalls;
	struct lbc_pause vomq_pause_time;
	u8 mod_k[3 * LBC_MAX_K];
};

/* lbc_fabric_mem.c */
struct lbc_fabric *lbc_fabric_create(const struct lbc_settings *s);
void lbc_fabric_destroy(struct lbc_fabric *f);
void lbc_fabric_set_limits(struct lbc_fabric *f, const struct lbc_settings *s);
bool lbc_fabric_trim(struct lbc_fabric *f);

/* lbc_fabric.c */
int lbc_fabric_enqueue(struct lbc_fabric *f, struct sk_buff *frame, u32 src,
		       u32 dst, u32 cells);
int lbc_fabric_run(struct lbc_fabric *f, u64 until, int effort);
void lbc_fabric_skip(struct lbc_fabric *f, u64 slots);

/* Move on to the next slot. */
static inline void lbc_fabric_step(struct lbc_fabric *f)
{
	lbc_fabric_run(f, f->slot + 1, 1);
}

/* No cell is inside, though done frames may wait to be collected. */
static inline bool lbc_fabric_is_empty(const struct lbc_fabric *f)
{
	return !f->frames;
}

/* Put a frame among the done ones. Its last cell left in @slot. */
static __always_inline void lbc_fabric_finish(struct lbc_fabric *f,
					      struct sk_buff *frame, u64 slot)
{
	lbc_cell(frame)->left_switch = slot;
	lbc_queue_push(&f->done, frame);
	f->frames_done++;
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

/* @x mod k, for @x below 3 * k. */
static inline u32 lbc_mod_k(const struct lbc_fabric *f, u32 x)
{
	return f->mod_k[x];
}

/* The CIM r that port @s of IM @i reaches in the present slot. */
static inline u32 lbc_im_route(const struct lbc_fabric *f, enum lbc_mode mode,
			       u32 i, u32 s)
{
	if (mode == LBC_MODE_BALANCED)
		return lbc_mod_k(f, s + f->im_shift + (i >= f->im_wrap));
	return lbc_mod_k(f, s + f->phase);
}

/* The output p to which every CIM connects IM @i in the present slot. */
static inline u32 lbc_cim_route(const struct lbc_fabric *f, u32 i)
{
	return lbc_mod_k(f, i + f->phase);
}

/* The phase in which every COM connects its input @p to OM @j. */
static inline u32 lbc_com_phase(const struct lbc_fabric *f, u32 p, u32 j)
{
	return lbc_mod_k(f, p + f->k - j);
}

/* NULL if no frame has yet come for any VOQ of its group. */
static inline struct lbc_voq *lbc_fabric_voq(const struct lbc_fabric *f, u32 u,
					     u32 v)
{
	struct lbc_voq *voqs = f->inputs[u].groups[v / f->k].voqs;

	return voqs ? &voqs[v % f->k] : NULL;
}

static inline struct lbc_buffer *lbc_fabric_vomq(const struct lbc_fabric *f,
						 u32 r, u32 p, u32 j)
{
	return &f->phases[lbc_com_phase(f, p, j)].vomqs[j * f->k + r];
}

static inline struct lbc_buffer *lbc_fabric_cb(const struct lbc_fabric *f,
					       u32 r, u32 v)
{
	return &f->outputs[v].cbs[r];
}

/* Cells anywhere in the fabric that are bound for output @v. */
static inline u64 lbc_fabric_backlog(const struct lbc_fabric *f, u32 v)
{
	return f->outputs[v].cells_in - f->outputs[v].cells_out;
}

static inline u64 lbc_pause_slots(const struct lbc_fabric *f,
				  const struct lbc_pause *pause)
{
	return pause->slots + pause->queues * f->slot;
}

#endif /* _LBC_FABRIC_H */
