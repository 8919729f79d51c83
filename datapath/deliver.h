/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_DELIVER_H
#define _LBC_DATAPATH_DELIVER_H

#include "datapath/state.h"

/* These need lan->lock. */
int lbc_collect(struct lbc_switch *sw, ktime_t goal, int budget);
int lbc_collect_cables(struct lbc_lan *lan, ktime_t time, int budget);
void lbc_deliver_purge(struct lbc_port *port);
void lbc_deliver_change_lan(struct lbc_switch *sw, struct lbc_lan *lan);

#endif /* _LBC_DATAPATH_DELIVER_H */
