/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_DELIVER_H
#define _LBC_DATAPATH_DELIVER_H

#include "datapath/state.h"

/* These need sw->lock. */
int lbc_collect(struct lbc_switch *sw, ktime_t goal, int budget);
void lbc_deliver_purge(struct lbc_port *port);

#endif /* _LBC_DATAPATH_DELIVER_H */
