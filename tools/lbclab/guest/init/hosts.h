/* SPDX-License-Identifier: GPL-2.0 */
/* The hosts: a network namespace each, with its port of the switch as eth0. */
#ifndef _LBCLAB_HOSTS_H
#define _LBCLAB_HOSTS_H

#include <linux/types.h>

#define HOME	((u32)-1)

void hosts_make(void);
void host_enter(u32 host);

#endif
