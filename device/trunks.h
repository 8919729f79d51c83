/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_TRUNKS_H
#define _LBC_DEVICE_TRUNKS_H

#include "datapath/state.h"

/* These need RTNL. */
struct lbc_port_settings lbc_trunk_inherit(const struct lbc_port *port,
					   const struct lbc_port *peer);
struct lbc_port_settings lbc_trunk_far_settings(const struct lbc_port *peer,
						const struct lbc_port_settings *s);
int lbc_trunk_join(struct lbc_port *port, struct lbc_port *peer,
		   const struct lbc_port_settings *s, struct netlink_ext_ack *extack);
void lbc_trunk_change(struct lbc_port *port, const struct lbc_port_settings *s);
void lbc_trunk_part(struct lbc_port *port);

#endif /* _LBC_DEVICE_TRUNKS_H */
