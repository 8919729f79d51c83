/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_QUEUES_H
#define _LBC_DEVICE_QUEUES_H

#include "datapath/state.h"

/* These need RTNL. */
int lbc_queues_register(struct lbc_port *port, struct net_device *dev);
int lbc_queues_grow(struct lbc_switch *sw, const struct lbc_settings *s);
void lbc_queues_shrink(struct lbc_switch *sw);

#endif /* _LBC_DEVICE_QUEUES_H */
