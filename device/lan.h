/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_LAN_H
#define _LBC_DEVICE_LAN_H

#include "datapath/state.h"

int lbc_lan_init(struct lbc_switch *sw);
void lbc_lan_stop(struct lbc_switch *sw);
void lbc_lan_free(struct lbc_switch *sw);

/* These need RTNL. */
void lbc_lans_merge(struct lbc_lan *a, struct lbc_lan *b);
void lbc_lan_split(struct lbc_switch *a, struct lbc_switch *b);

#endif /* _LBC_DEVICE_LAN_H */
