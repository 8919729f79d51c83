/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_NETLINK_NOTIFY_H
#define _LBC_NETLINK_NOTIFY_H

#include "datapath/state.h"

extern struct notifier_block lbc_netdev_notifier;

void lbc_notify_switch(struct lbc_switch *sw, u8 cmd);
void lbc_notify_port(struct lbc_port *port);
void lbc_notify_class(struct lbc_switch *sw, u32 class);

#endif /* _LBC_NETLINK_NOTIFY_H */
