/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_NETLINK_REQUEST_H
#define _LBC_NETLINK_REQUEST_H

#include <net/genetlink.h>

#include "datapath/state.h"

int lbc_nl_may_read(struct sk_buff *request, struct netlink_ext_ack *extack);
struct lbc_switch *lbc_nl_hold_switch(struct net *net, int ifindex);
struct lbc_switch *lbc_nl_find_switch(struct net *net, struct nlattr **attrs,
				      struct netlink_ext_ack *extack);
struct lbc_port *lbc_nl_find_port(struct lbc_switch *sw, struct genl_info *info);
struct lbc_port *lbc_nl_find_peer(struct genl_info *info);
int lbc_nl_find_class(const struct lbc_switch *sw, struct genl_info *info);

#endif /* _LBC_NETLINK_REQUEST_H */
