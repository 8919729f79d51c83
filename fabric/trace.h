/* SPDX-License-Identifier: GPL-2.0 */
/* Trace events. The ifindex in each is the switch's. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM lbc

#if !defined(_LBC_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _LBC_TRACE_H

#include <linux/tracepoint.h>

#include "fabric/types.h"
#include "lbc_counters.h"

#define LBC_REASON_LEN	16

/* A frame joins its VOQ. */
TRACE_EVENT(lbc_frame_voq,
	    TP_PROTO(const struct lbc_fabric *f, struct sk_buff *skb),
	    TP_ARGS(f, skb),
	    TP_STRUCT__entry(__field(u64, slot)
			     __field(u32, ifindex)
			     __field(u32, src)
			     __field(u32, dst)
			     __field(u32, cells)
			     __field(u32, depth)),
	    TP_fast_assign(__entry->slot = f->slot;
			   __entry->ifindex = f->id;
			   __entry->src = lbc_cell(skb)->voq->src;
			   __entry->dst = lbc_cell(skb)->voq->dst;
			   __entry->cells = lbc_cell(skb)->cells;
			   __entry->depth = lbc_cell(skb)->voq->len;),
	    TP_printk("ifindex=%u slot=%llu src=%u dst=%u cells=%u depth=%u",
		      __entry->ifindex, __entry->slot, __entry->src,
		      __entry->dst, __entry->cells, __entry->depth));

DECLARE_EVENT_CLASS(lbc_cell_stage,
		    TP_PROTO(const struct lbc_fabric *f, struct sk_buff *skb),
		    TP_ARGS(f, skb),
		    TP_STRUCT__entry(__field(u64, slot)
				     __field(u32, ifindex)
				     __field(u32, src)
				     __field(u32, dst)
				     __field(u32, seq)
				     __field(u32, com)),
		    TP_fast_assign(__entry->slot = f->slot;
				   __entry->ifindex = f->id;
				   __entry->src = lbc_cell(skb)->voq->src;
				   __entry->dst = lbc_cell(skb)->voq->dst;
				   __entry->seq = lbc_cell(skb)->seq;
				   __entry->com = lbc_cell(skb)->com;),
		    TP_printk("ifindex=%u slot=%llu src=%u dst=%u seq=%u com=%u",
			      __entry->ifindex, __entry->slot, __entry->src,
			      __entry->dst, __entry->seq, __entry->com));

/* A cell moves to a VOMQ. */
DEFINE_EVENT(lbc_cell_stage, lbc_cell_vomq,
	     TP_PROTO(const struct lbc_fabric *f, struct sk_buff *skb),
	     TP_ARGS(f, skb));

/* A cell moves to a CB. */
DEFINE_EVENT(lbc_cell_stage, lbc_cell_cb,
	     TP_PROTO(const struct lbc_fabric *f, struct sk_buff *skb),
	     TP_ARGS(f, skb));

/* A cell leaves its output. */
DEFINE_EVENT(lbc_cell_stage, lbc_cell_output,
	     TP_PROTO(const struct lbc_fabric *f, struct sk_buff *skb),
	     TP_ARGS(f, skb));

/* A frame is lost. dst is -1 if it had no output yet. */
TRACE_EVENT(lbc_drop,
	    TP_PROTO(u32 ifindex, u64 slot, u32 src, int dst, u32 len,
		     enum lbc_drop reason),
	    TP_ARGS(ifindex, slot, src, dst, len, reason),
	    TP_STRUCT__entry(__field(u64, slot)
			     __field(u32, ifindex)
			     __field(u32, src)
			     __field(int, dst)
			     __field(u32, len)
			     __array(char, reason, LBC_REASON_LEN)),
	    TP_fast_assign(__entry->slot = slot;
			   __entry->ifindex = ifindex;
			   __entry->src = src;
			   __entry->dst = dst;
			   __entry->len = len;
			   strscpy_pad(__entry->reason, lbc_drop_name(reason),
				       LBC_REASON_LEN);),
	    TP_printk("ifindex=%u slot=%llu src=%u dst=%d len=%u reason=%s",
		      __entry->ifindex, __entry->slot, __entry->src,
		      __entry->dst, __entry->len, __entry->reason));

#endif /* _LBC_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH fabric
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
