/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_CHANGE_H
#define _LBC_DEVICE_CHANGE_H

#include "datapath/state.h"

void lbc_switch_hold(struct lbc_switch *sw, bool held);
int lbc_switch_change(struct lbc_switch *sw, const struct lbc_settings *s,
		      struct netlink_ext_ack *extack);
void lbc_port_change(struct lbc_port *port, const struct lbc_port_settings *s);
void lbc_class_change(struct lbc_switch *sw, u32 class, const struct lbc_class_settings *c);

#endif /* _LBC_DEVICE_CHANGE_H */
