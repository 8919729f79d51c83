/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_UDP_H
#define _LAB_UDP_H

#include <linux/types.h>

int lab_udp_send(u32 message);

/* For when the worker has stopped. */
void lab_udp_report(void);

#endif /* _LAB_UDP_H */
