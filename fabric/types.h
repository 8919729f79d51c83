/* SPDX-License-Identifier: GPL-2.0 */
/* The fabric's queues and arbiters. lbc_fabric.h explains the terms. */
#ifndef _LBC_FABRIC_TYPES_H
#define _LBC_FABRIC_TYPES_H

#include "fabric/bits.h"
#include "fabric/cell.h"
#include "fabric/modes.h"
#include "fabric/pace.h"
#include "fabric/pool.h"
#include "fabric/queue.h"

/**
 * struct lbc_voq - a flow and its VOQ
 * @frames: whole frames; the head is cut into cells as it leaves
 * @held_until: the first slot in which the hold-down lets it send
 * @newest: for the resequencer, the cell sent last, until that has passed it
 * @len: cells queued; in the ideal switch, those in its output's FIFO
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
 * @worn: for express.c, the links of its way that have carried a cell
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
 * struct lbc_gate - what the gate knows of one input's VOQs for one OM
 * @since: the slot in which they last sent a cell, or ceased to be empty
 * @cells: the cells in them, B
 * @row: as in their struct lbc_voq
 * @lead: likewise
 */
struct lbc_gate {
	u64 since;
	u32 cells;
	u16 row;
	u8 lead;
};

/**
 * struct lbc_input - an input and its round-robin arbiter
 * @next: in the fabric's list of busy inputs
 * @groups: its VOQs, by OM
 * @gates: by OM, in a mode that has them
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
	struct lbc_gate *gates;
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
 *	their lengths. In the ideal switch, its FIFO, of whole frames.
 * @filled: under round robin, bit r says that @cbs[r] has cells
 * @after_last: under round robin, the bits above that of the CB served last
 * @cbs_closed: how many of @cbs the inputs see as paused
 * @fifo_peak: in the ideal switch, the most cells in its FIFO so far
 * @in_order: cells that the resequencer has released
 * @reseq_len: cells in the resequencer, waiting or released
 * @reseq_peak: the greatest @reseq_len so far
 * @size: its output_size, or %LBC_OFF
 * @cells_in: cells admitted for it
 * @cells_out: cells sent
 * @reordered: the sum of its flows' reordered
 * @pause: the pause time of all @cbs
 * @pace: its port's rate
 */
struct lbc_output {
	struct lbc_output *next;
	struct lbc_buffer *cbs;
	struct lbc_queue by_age;
	u64 filled;
	u64 after_last;
	u32 cbs_closed;
	u32 fifo_peak;
	struct lbc_queue in_order;
	u32 reseq_len;
	u32 reseq_peak;
	u32 size;
	u64 cells_in;
	u64 cells_out;
	u64 reordered;
	struct lbc_pause pause;
	struct lbc_pace pace;
};

/* The k VOMQs for one OM that the COMs serve in the slots of one phase. */
struct lbc_row {
	struct lbc_row *next;		/* in its phase's list */
	u64 coms;			/* bit r: vomqs[r] has cells */
	struct lbc_buffer *vomqs;
};

/* The VOMQs that the COMs serve in the slots of one phase. */
struct lbc_phase {
	struct lbc_row *busy;		/* the rows that have cells */
	struct lbc_row *rows;		/* [j] */
	struct lbc_buffer *vomqs;	/* [j * k + r] */
};

/* A pause or resume on its way to the inputs. */
struct lbc_signal {
	u32 sent;	/* the slot, modulo 2^32 */
	u32 buffer;	/* the index in the fabric's buffers */
};

#define LBC_EXPRESS_FRAMES	16

/**
 * struct lbc_express_frame - a frame that crosses the fabric uncontended
 * @skb: the frame
 * @voq: its flow
 * @arrived: the slot in which it joined that VOQ
 * @done: the slot in which its last cell leaves the output
 * @cells: its length
 * @im: its input's IM
 * @lane: inputs share VOMQs only if this is the same
 * @last_com: the COM that its last cell takes under the period-k schedule
 */
struct lbc_express_frame {
	struct sk_buff *skb;
	struct lbc_voq *voq;
	u64 arrived;
	u64 done;
	u32 cells;
	u8 im;
	u8 lane;
	u8 last_com;
};

/**
 * struct lbc_express - the frames in a fabric that holds no cells for them
 * @len: how many
 * @cells: the sum of their lengths
 * @frames: in order of arrival
 */
struct lbc_express {
	u32 len;
	u32 cells;
	struct lbc_express_frame frames[LBC_EXPRESS_FRAMES];
};

/**
 * struct lbc_fabric - the whole fabric
 * @slot: the present slot. Its cells have moved; frames may still arrive.
 * @phase: @slot mod k
 * @round: (@slot / k) mod k
 * @im_shift: if inputs reach all links, @phase + @round
 * @im_wrap: likewise, the first IM that is a round ahead
 * @k: ports in a module, and modules in a stage
 * @id: names the fabric in trace events
 * @rules: those of @mode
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
 * @sure_room: no limit refuses a frame while the fabric would hold at most this
 * @shared: @pool or some output has a size
 * @plain_arrivals: a frame only has to join its VOQ
 * @plain_outputs: no output is slow, and @pool's cells need not be counted
 * @slow_outputs: how many are slower than the switch
 * @pool: if @shared, the cells in all queues
 * @frames: frames that are inside as cells
 * @frames_done: frames in @done
 * @done: frames whose cells have all left, for lbc_fabric_dequeue()
 * @busy_inputs: inputs with a ready VOQ, less those in @parked
 * @busy_outputs: outputs that have cells
 * @inputs: [u]
 * @outputs: [v]
 * @phases: [phase]
 * @phase_ring: [x], &@phases[x mod k], for x below 2 * k
 * @buffers: the N * k VOMQs, and then the N * k CBs
 * @restraints: @closed, plus the signals under way and the VOQs in @holds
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
 * @express: frames that are inside, but not as cells
 */
struct lbc_fabric {
	u64 slot;
	u32 phase;
	u32 round;
	u32 im_shift;
	u32 im_wrap;
	u32 k;
	u32 id;

	struct lbc_rules rules;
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

	u32 sure_room;
	bool shared;
	bool plain_arrivals;
	bool plain_outputs;
	u32 slow_outputs;
	struct lbc_pool pool;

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

	u32 restraints;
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
	struct lbc_express express;
};

/* NULL if no frame has yet come for any VOQ of its group. */
static inline struct lbc_voq *lbc_fabric_voq(const struct lbc_fabric *f, u32 u,
					     u32 v)
{
	struct lbc_voq *voqs = f->inputs[u].groups[v / f->k].voqs;

	return voqs ? &voqs[v % f->k] : NULL;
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

#endif /* _LBC_FABRIC_TYPES_H */
