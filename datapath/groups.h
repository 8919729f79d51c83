/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_GROUPS_H
#define _LBC_DATAPATH_GROUPS_H

#include <linux/netdevice.h>

/**
 * struct lbc_groups - the multicast groups that a port's NIC has joined
 * @len: how many
 * @addresses: their MAC addresses as numbers, in rising order
 */
struct lbc_groups {
	u32 len;
	u64 addresses[];
};

void lbc_groups_update(struct net_device *dev);
bool lbc_groups_apply(const struct sk_buff *skb);
bool lbc_groups_include(const struct lbc_groups *groups, const u8 *address);

#endif /* _LBC_DATAPATH_GROUPS_H */
