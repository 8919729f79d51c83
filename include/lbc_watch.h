/* SPDX-License-Identifier: GPL-2.0 */
/* Another module's sight of the frames on a port's cable, such as lbclab's captures. */
#ifndef _LBC_WATCH_H
#define _LBC_WATCH_H

#include <linux/ktime.h>

struct net_device;
struct sk_buff;

/**
 * struct lbc_sighting - a frame that is put on a cable, which may yet lose it
 * @skb: with its data at the Ethernet header
 * @time: on the monotonic clock, when its last bit leaves the sender. Times rise in
 *	each direction, to within a slot.
 * @rate: the cable's, in bit/s
 * @cell: the switch's, in bytes. Each segment of a TSO frame takes whole cells.
 * @from_host: the port's host sent it, rather than the switch
 */
struct lbc_sighting {
	struct sk_buff *skb;
	ktime_t time;
	u64 rate;
	u32 cell;
	bool from_host;
};

/**
 * struct lbc_watcher - is shown each frame that is put on a port's cable
 * @see: is called with the switch locked, and BH off
 *
 * Each end of a trunk shows what it sends. A watcher changes nothing in a frame
 * but skb->mark, which is 0 at first and which the switches carry along. It must
 * be 0 again on the cable to a host.
 */
struct lbc_watcher {
	void (*see)(struct lbc_watcher *watcher, const struct lbc_sighting *seen);
};

int lbc_watch(struct net_device *dev, u32 port, struct lbc_watcher *watcher);

#endif /* _LBC_WATCH_H */
