/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_CONNECTION_H
#define _LAB_CONNECTION_H

#include "hosts.h"
#include "lab_share.h"

int lab_connections_init(void);
int lab_connections_add_congestion(const struct lab_add_congestion *add);
int lab_listen(struct lab_host *host, u32 congestion);
int lab_connect(const struct lab_flow *flow, struct lab_result *result, void (*over)(void));

/* These are for when the worker has stopped. */
void lab_connections_report(void);
void lab_connections_abort(void);

#endif /* _LAB_CONNECTION_H */
