/* SPDX-License-Identifier: GPL-2.0 */
/* What a host has of its own, besides its network: a name, mounts and IPC. */
#ifndef _LBCLAB_SPACES_H
#define _LBCLAB_SPACES_H

#include <linux/types.h>

void spaces_make(void);
void spaces_enter(u32 host);

#endif
