/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_FORWARD_H
#define _LBC_DATAPATH_FORWARD_H

#include "datapath/state.h"

bool lbc_forward(struct lbc_port *port, struct sk_buff *skb, struct lbc_size size,
		 int *effort);

#endif /* _LBC_DATAPATH_FORWARD_H */
