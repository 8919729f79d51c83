/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_TRUNK_H
#define _LBC_DATAPATH_TRUNK_H

#include "datapath/state.h"

/* This needs lan->lock. */
int lbc_trunk_send(struct lbc_port *from, struct lbc_port *to, struct sk_buff *skb,
		   const struct lbc_passage *passage);

#endif /* _LBC_DATAPATH_TRUNK_H */
