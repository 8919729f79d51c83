/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_FRAME_H
#define _LBC_DATAPATH_FRAME_H

#include <linux/if_ether.h>
#include <linux/skbuff.h>

#include "datapath/state.h"
#include "datapath/tag.h"

/* What a stand-in cell is charged: no less than the truesize of an empty skb. */
#define LBC_STAND_IN_BYTES	1024

u32 lbc_tso_cells(const struct sk_buff *skb, u32 cell);
u32 lbc_tso_ethernet_bytes(const struct sk_buff *skb);
int lbc_frame_mark_ce(struct sk_buff *skb);
bool lbc_long_frame_fits(const struct sk_buff *skb, u32 mtu);

static inline u32 __lbc_frame_cells(const struct sk_buff *skb, u32 cell, bool tso)
{
	return tso ? lbc_tso_cells(skb, cell) : DIV_ROUND_UP(skb->len, cell) ?: 1;
}

static inline u32 lbc_frame_cells(const struct sk_buff *skb, u32 cell)
{
	return __lbc_frame_cells(skb, cell, skb_is_gso(skb));
}

static inline u32 lbc_ethernet_bytes(u32 len)
{
	return max_t(u32, len, ETH_ZLEN) + LBC_FRAMING_BYTES;
}

static __always_inline struct lbc_size __lbc_frame_size(const struct lbc_switch *sw,
							const struct sk_buff *skb, bool tso)
{
	u32 cell = sw->settings.cell;
	struct lbc_size size = { .cells = __lbc_frame_cells(skb, cell, tso) };

	if (!sw->core->whole_frames)
		size.bytes = size.cells * cell;
	else if (unlikely(tso))
		size.bytes = lbc_tso_ethernet_bytes(skb);
	else
		size.bytes = lbc_ethernet_bytes(skb->len);
	return size;
}

static __always_inline struct lbc_size lbc_frame_size(const struct lbc_switch *sw,
						      const struct sk_buff *skb)
{
	return __lbc_frame_size(sw, skb, skb_is_gso(skb));
}

/* The same, for one that may have come by a trunk. */
static __always_inline struct lbc_size lbc_tagged_size(const struct lbc_switch *sw,
						       const struct sk_buff *skb)
{
	return __lbc_frame_size(sw, skb, !(lbc_tag(skb) & LBC_TAG_SINGLE) && skb_is_gso(skb));
}

static inline bool lbc_frame_fits(const struct sk_buff *skb, u32 mtu)
{
	return likely(skb->len <= mtu + ETH_HLEN) || lbc_long_frame_fits(skb, mtu);
}

/*
 * Whether the sender has turned its offloads off. Its frames then arrive as they
 * were sent, rather than merged by GRO.
 */
static inline bool lbc_was_sent_plain(const struct lbc_port *from, const struct sk_buff *skb)
{
	return skb->ip_summed != CHECKSUM_PARTIAL || !from->dev ||
	       !(READ_ONCE(from->dev->features) & NETIF_F_GSO);
}

/* The memory that a frame is charged. TCP gives its pure ACKs a truesize of 2. */
static inline u64 lbc_frame_charge(const struct sk_buff *skb, u32 cells)
{
	return max_t(u32, skb->truesize, SKB_TRUESIZE(skb_end_offset(skb))) +
	       (cells - 1) * LBC_STAND_IN_BYTES;
}

/* The same, while a frame of @cells is in the core. */
static inline u64 lbc_frame_charge_inside(const struct lbc_switch *sw,
					  const struct sk_buff *skb, u32 cells)
{
	return lbc_frame_charge(skb, sw->core->whole_frames ? 1 : cells);
}

#endif /* _LBC_DATAPATH_FRAME_H */
