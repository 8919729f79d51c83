/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_RECORDER_H
#define _LAB_RECORDER_H

#include "lab_device.h"

int lab_recorder_add(const struct lab_add_switch *add);
void lab_recorder_start(const struct lab_start *start);
void lab_recorder_stop(void);

#endif /* _LAB_RECORDER_H */
