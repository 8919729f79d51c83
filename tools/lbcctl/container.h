/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCCTL_CONTAINER_H
#define _LBCCTL_CONTAINER_H

#include <linux/types.h>

int container_pid(const char *engine, const char *id, u64 *pid);

#endif
