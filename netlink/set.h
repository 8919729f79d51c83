/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_NETLINK_SET_H
#define _LBC_NETLINK_SET_H

#include <net/genetlink.h>

int lbc_nl_switch_new_doit(struct sk_buff *skb, struct genl_info *info);
int lbc_nl_switch_set_doit(struct sk_buff *skb, struct genl_info *info);
int lbc_nl_port_set_doit(struct sk_buff *skb, struct genl_info *info);
int lbc_nl_class_set_doit(struct sk_buff *skb, struct genl_info *info);
int lbc_nl_remove_doit(struct sk_buff *skb, struct genl_info *info);

#endif /* _LBC_NETLINK_SET_H */
