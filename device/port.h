/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_PORT_H
#define _LBC_DEVICE_PORT_H

#include "datapath/state.h"

void lbc_port_setup(struct net_device *dev);
void lbc_port_set_dev(struct lbc_port *port, struct net_device *dev);
void lbc_port_follow_carrier(struct lbc_port *port);
struct lbc_port *lbc_port_of(const struct net_device *dev);
void lbc_port_fit_bursts(struct net_device *dev, u64 rate);
void lbc_port_follow_rate(struct lbc_port *port);
bool lbc_port_is_in_use(const struct lbc_port *port);

#endif /* _LBC_DEVICE_PORT_H */
