/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_COUNT_H
#define _LBC_DATAPATH_COUNT_H

#include "datapath/state.h"

static inline void lbc_count_in(struct lbc_port *port, u32 len)
{
	port->counters.frames_in++;
	port->counters.bytes_in += len;
	port->counters.frames_queued++;
}

/* The frame leaves the switch, and its class there, after @ns in the core. */
static inline void lbc_count_out(struct lbc_port *from, struct lbc_port *to,
				 struct sk_buff *skb, u64 ns)
{
	struct lbc_class_counters *class = &to->classes[lbc_class(skb)].counters;
	u32 bucket = lbc_latency_bucket(ns), len = skb->len;

	from->counters.frames_queued--;
	to->counters.frames_out++;
	to->counters.bytes_out += len;
	to->counters.latency_sum_ns += ns;
	class->frames_out++;
	class->bytes_out += len;
	skb_set_queue_mapping(skb, 0);
	lbc_latency_add(&to->latency, bucket, ns);
	lbc_latency_add(&to->sw->latency, bucket, ns);
}

/* Why a port without carrier can neither send nor receive. */
static inline enum lbc_drop lbc_cut_off_reason(const struct lbc_port *port)
{
	if (port->trunk.peer || test_bit(port->index, port->sw->ports_up))
		return LBC_A_DROPS_NO_CARRIER;
	return LBC_A_DROPS_PORT_DOWN;
}

void lbc_count_drop(struct lbc_port *from, struct lbc_port *to, u32 len, u32 class,
		    enum lbc_drop reason);
void lbc_drop(struct lbc_port *from, struct lbc_port *to, struct sk_buff *skb,
	      enum lbc_drop reason);
void lbc_refuse(struct lbc_port *port, struct sk_buff *skb, enum lbc_drop reason);

#endif /* _LBC_DATAPATH_COUNT_H */
