/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_CONNECTION_H
#define _LAB_CONNECTION_H

#include "lab_device.h"
#include "lab_share.h"

int lab_connections_add_congestion(const struct lab_add_congestion *add);
int lab_connections_prepare(void);
int lab_listen(const struct lab_channel *channel);

int lab_connection_send(u32 message);
void lab_connection_stop(u32 message);

/* Interrupts must be off. */
int lab_connections_sample(u64 time_ns);

/* These are for when the worker has stopped. */
void lab_connections_report(void);
void lab_connections_abort(void);

#endif /* _LAB_CONNECTION_H */
