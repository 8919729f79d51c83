// SPDX-License-Identifier: GPL-2.0
/*
 * Counting frames in, out and lost.
 *
 * A frame is counted in, out or dropped under lan->lock, in the same step that
 * moves it, so the counters of every snapshot add up.
 */

#include "datapath/count.h"
#include "fabric/trace.h"
#include "lbc_compat.h"

/* For the kernel's own drop monitors. */
static enum skb_drop_reason lbc_nearest_reason(enum lbc_drop reason)
{
	switch (reason) {
	case LBC_A_DROPS_MEMORY_LIMIT:
	case LBC_A_DROPS_CABLE_FULL:
		return SKB_DROP_REASON_PROTO_MEM;
	case LBC_A_DROPS_NO_MEMORY:
		return SKB_DROP_REASON_NOMEM;
	case LBC_A_DROPS_RUNT:
		return SKB_DROP_REASON_PKT_TOO_SMALL;
	case LBC_A_DROPS_TOO_BIG:
		return SKB_DROP_REASON_PKT_TOO_BIG;
	case LBC_A_DROPS_BAD_SOURCE:
		return LBC_REASON_BAD_SOURCE;
	case LBC_A_DROPS_SAME_PORT:
	case LBC_A_DROPS_NO_PORT:
	case LBC_A_DROPS_NO_ROUTE:
		return LBC_REASON_NO_TARGET;
	case LBC_A_DROPS_PORT_DOWN:
	case LBC_A_DROPS_NO_CARRIER:
		return SKB_DROP_REASON_DEV_READY;
	case LBC_A_DROPS_LOSS:
		return SKB_DROP_REASON_NOT_SPECIFIED;
	default:
		return SKB_DROP_REASON_FULL_RING;
	}
}

/* Count the loss of a frame that was counted in. @to may be NULL. */
void lbc_count_drop(struct lbc_port *from, struct lbc_port *to, u32 len, u32 class,
		    enum lbc_drop reason)
{
	const struct lbc_core *core = from->sw->core;

	from->counters.frames_queued--;
	from->counters.drops[reason]++;
	if (to) {
		to->counters.output_drops++;
		to->classes[class].counters.output_drops++;
	}
	if (trace_lbc_drop_enabled())
		trace_lbc_drop(core->id, lbc_slot_at(&core->slots, core->now), from->index,
			       to ? to->index : -1, len, reason);
}

void lbc_drop(struct lbc_port *from, struct lbc_port *to, struct sk_buff *skb,
	      enum lbc_drop reason)
{
	lbc_count_drop(from, to, skb->len, lbc_class(skb), reason);
	kfree_skb_reason(skb, lbc_nearest_reason(reason));
}

/* Count a frame in, and drop it before it has an output. */
void lbc_refuse(struct lbc_port *port, struct sk_buff *skb, enum lbc_drop reason)
{
	lbc_count_in(port, skb->len);
	lbc_drop(port, NULL, skb, reason);
}
