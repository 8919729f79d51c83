// SPDX-License-Identifier: GPL-2.0
/*
 * A frame's way along a trunk.
 *
 * It goes from one switch's core straight onto the cable by which the far port would
 * have a host's frames, and enters there as they do, once its end has arrived. The
 * frames that the far switch cannot take at once queue on that cable, as in an input's
 * buffer. When that is full, the near switch drops frames as they leave, or under
 * "overflow pause" admits no more for the trunk. An output thus waits for nothing but
 * the pauses of pfc.c.
 */

#include "datapath/count.h"
#include "datapath/frame.h"
#include "datapath/tag.h"
#include "datapath/trunk.h"

/* The frame, which came in by @from, has left by the trunk of @to. Return 1 if it is lost. */
int lbc_trunk_send(struct lbc_port *from, struct lbc_port *to, struct sk_buff *skb,
		   const struct lbc_passage *passage)
{
	struct lbc_port *peer = to->trunk.peer;
	u32 tag = lbc_tag(skb);
	ktime_t arrives;

	if (unlikely(!lbc_output_has_room(to)) && !lbc_frames_wait(to->sw) &&
	    !lbc_pfc_overdraws_trunk(to, skb)) {
		lbc_drop(from, to, skb, LBC_A_DROPS_CABLE_FULL);
		return 1;
	}
	if (!(tag & LBC_TAG_FLOOD) && tag & LBC_TAG_HOPS)
		lbc_set_tag(skb, tag - 1);
	/* The last switch will read the headers, which nobody has since the first. */
	if ((tag & LBC_TAG_HOPS) == 1) {
		net_prefetch(skb->data);
		prefetch(skb_shinfo(skb));
	}

	lbc_count_out(from, to, skb, passage->latency_ns);
	lbc_count_in(peer, skb->len);
	arrives = passage->left + lbc_cable_delay(&to->traits, &to->outbound);
	lbc_link_receive(peer, skb, lbc_switch_time(peer->sw, lbc_real_time(to->sw, arrives)),
			 lbc_tagged_size(to->sw, skb).bytes);
	return 0;
}
