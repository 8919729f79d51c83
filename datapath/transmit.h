/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_TRANSMIT_H
#define _LBC_DATAPATH_TRANSMIT_H

#include <linux/netdevice.h>

u16 lbc_port_select_queue(struct net_device *dev, struct sk_buff *skb, struct net_device *sb_dev);
netdev_tx_t lbc_port_xmit(struct sk_buff *skb, struct net_device *dev);
netdev_features_t lbc_port_features_check(struct sk_buff *skb,
					  struct net_device *dev,
					  netdev_features_t features);

#endif /* _LBC_DATAPATH_TRANSMIT_H */
