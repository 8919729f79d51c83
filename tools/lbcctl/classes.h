/* SPDX-License-Identifier: GPL-2.0 */
/* The counters of traffic classes, and the circles of pauses that they reveal. */
#ifndef _LBCCTL_CLASSES_H
#define _LBCCTL_CLASSES_H

#include "decode.h"

bool classes_in_use(const struct class_stats *classes);
void classes_print(const struct class_stats *classes);

int classes_deadlocked(const struct class_stats *classes);
void classes_warn(const struct port_info *ports, int count);

#endif
