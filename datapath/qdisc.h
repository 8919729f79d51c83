/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_QDISC_H
#define _LBC_DATAPATH_QDISC_H

#include <linux/types.h>

struct Qdisc;
struct lbc_port;

/**
 * struct lbc_qdisc_seen - a port's qdisc, or that of one of its queues, when it was last looked at
 * @qdisc: which it was; only ever compared
 * @handle: its handle, as a new one may have the same address
 * @drops: its own count
 */
struct lbc_qdisc_seen {
	const struct Qdisc *qdisc;
	u32 handle;
	u32 drops;
};

bool lbc_qdisc_count_queue(struct lbc_port *port, u32 queue);
void lbc_qdisc_count(struct lbc_port *port);
bool lbc_qdisc_is_due(const struct lbc_port *port);

#endif /* _LBC_DATAPATH_QDISC_H */
