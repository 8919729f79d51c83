/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_NETLINK_GET_H
#define _LBC_NETLINK_GET_H

#include <net/genetlink.h>

int lbc_nl_get_doit(struct sk_buff *skb, struct genl_info *info);
int lbc_nl_switch_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int lbc_nl_dump_start(struct netlink_callback *cb);
int lbc_nl_port_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int lbc_nl_class_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int lbc_nl_queue_dumpit(struct sk_buff *skb, struct netlink_callback *cb);
int lbc_nl_fdb_dumpit(struct sk_buff *skb, struct netlink_callback *cb);

#endif /* _LBC_NETLINK_GET_H */
