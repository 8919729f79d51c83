/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a frame carries from switch to switch, in place of its sender's skb->priority and
 * skb->skb_iif. It is 0 in a lone switch, and again for the receiver.
 *
 * The value keeps a frame that is under way as the paths change from circling, or
 * from arriving twice. A flood's names its tree, and no switch takes it along another.
 * A unicast frame's has the most trunks that it may still cross, so that it only ever
 * gets nearer; route.c explains its era.
 *
 * The rest spares the switches on its way a look at its data, which has left the CPU's
 * cache by then. A unicast frame names the switch of its host, for as long as the LAN's
 * switches keep their numbers.
 */
#ifndef _LBC_DATAPATH_TAG_H
#define _LBC_DATAPATH_TAG_H

#include <linux/bitfield.h>
#include <linux/skbuff.h>

#define LBC_TAG_VALUE	0x00ffffffU
#define LBC_TAG_HOPS	GENMASK(7, 0)
#define LBC_TAG_SWITCH	GENMASK(15, 8)
#define LBC_TAG_ROLL	GENMASK(23, 16)
#define LBC_TAG_SET	0x01000000U
#define LBC_TAG_FLOOD	0x02000000U
#define LBC_TAG_PLAIN	0x04000000U	/* it was sent without offloads */
#define LBC_TAG_SINGLE	0x08000000U	/* it is no TSO frame */

static inline u32 lbc_tag(const struct sk_buff *skb)
{
	return skb->priority;
}

static inline void lbc_set_tag(struct sk_buff *skb, u32 tag)
{
	skb->priority = tag;
}

static inline void lbc_set_tag_value(struct sk_buff *skb, u32 value)
{
	lbc_set_tag(skb, (lbc_tag(skb) & ~LBC_TAG_VALUE) | value);
}

static inline u32 lbc_tag_era(const struct sk_buff *skb)
{
	return skb->skb_iif;
}

static inline void lbc_set_tag_era(struct sk_buff *skb, u32 era)
{
	skb->skb_iif = era;
}

#endif /* _LBC_DATAPATH_TAG_H */
