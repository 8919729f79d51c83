/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_CABLE_H
#define _LBC_DATAPATH_CABLE_H

#include "core/agenda.h"
#include "datapath/random.h"
#include "fabric/queue.h"
#include "lbc_uapi.h"

struct lbc_port;

/* What a port's cable does to frames, each way: the settings of these names. */
struct lbc_cable_traits {
	u32 delay_ns;
	u32 jitter_ns;
	u32 loss;
};

/**
 * struct lbc_cable - one direction of a port's cable
 * @frames: in order
 * @event: while there are any, when the first reaches the end
 * @bytes: the memory that they are charged
 * @wire_bytes: the sum of theirs
 * @random: the state of its random numbers
 */
struct lbc_cable {
	struct lbc_queue frames;
	struct lbc_event event;
	u64 bytes;
	u64 wire_bytes;
	u64 random;
};

/**
 * struct lbc_cables - all the cables of a switch
 * @inbound: those that lead to it. The others are on its LAN's agenda.
 * @bytes: the memory that the frames on all are charged
 * @frames: how many those are
 */
struct lbc_cables {
	struct lbc_agenda inbound;
	u64 bytes;
	u32 frames;
};

/**
 * struct lbc_cable_cb - in skb->cb, while a frame is on a cable
 * @arrives: when it reaches the end, unless the frames before it are late
 * @from: the port that sent it
 * @latency_ns: outbound, the time that it spent in the core
 * @wire_bytes: inbound, those for which it occupied its link
 * @charge: its memory
 */
struct lbc_cable_cb {
	ktime_t arrives;
	struct lbc_port *from;
	u64 latency_ns;
	u32 wire_bytes;
	u32 charge;
};

static inline struct lbc_cable_cb *lbc_cable_cb(struct sk_buff *skb)
{
	BUILD_BUG_ON(sizeof(struct lbc_cable_cb) > sizeof(skb->cb));
	return (struct lbc_cable_cb *)skb->cb;
}

/* Whether the cable loses its next frame. */
static __always_inline bool lbc_cable_loses(const struct lbc_cable_traits *traits,
					    struct lbc_cable *cable)
{
	return unlikely(traits->loss) &&
	       lbc_random_below(&cable->random, LBC_CHANCE_ONE) < traits->loss;
}

/* The time that its next frame needs to cross it. */
static inline u32 lbc_cable_delay(const struct lbc_cable_traits *traits,
				  struct lbc_cable *cable)
{
	if (likely(!traits->jitter_ns))
		return traits->delay_ns;
	return traits->delay_ns - traits->jitter_ns +
	       lbc_random_below(&cable->random, 2 * traits->jitter_ns + 1);
}

/* These need lan->lock. @cable is one of @port's. */
bool lbc_cable_has_room(const struct lbc_port *port, const struct lbc_cable *cable);
void lbc_cable_push(struct lbc_port *port, struct lbc_cable *cable,
		    struct sk_buff *skb);
void lbc_cable_push_front(struct lbc_port *port, struct lbc_cable *cable,
			  struct sk_buff *skb);
struct sk_buff *lbc_cable_pop(struct lbc_port *port, struct lbc_cable *cable);
void lbc_cable_show(struct lbc_port *port, struct sk_buff *skb, bool from_host, ktime_t time);

#endif /* _LBC_DATAPATH_CABLE_H */
