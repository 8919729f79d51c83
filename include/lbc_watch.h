/* SPDX-License-Identifier: GPL-2.0 */
/* Another module's sight of the frames on a port's cable, such as lbclab's captures. */
#ifndef _LBC_WATCH_H
#define _LBC_WATCH_H

#include <linux/ktime.h>

struct net_device;
struct sk_buff;

/**
 * struct lbc_watcher - is shown each frame that is put on a port's cable
 * @see: gets the frame, with its data at the Ethernet header; whether the port's
 *	host sent it, rather than the switch; and the monotonic time at which its
 *	last bit leaves the sender. The cable may yet lose it. Times rise in each
 *	direction, to within a slot. The switch is locked, and BH is off.
 *
 * Each end of a trunk shows what it sends. A watcher changes nothing in a frame
 * but skb->mark, which is 0 at first and which the switches carry along. It must
 * be 0 again on the cable to a host.
 */
struct lbc_watcher {
	void (*see)(struct lbc_watcher *watcher, struct sk_buff *skb, bool from_host,
		    ktime_t time);
};

int lbc_watch(struct net_device *dev, u32 port, struct lbc_watcher *watcher);

#endif /* _LBC_WATCH_H */
