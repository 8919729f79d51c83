/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_TAPS_H
#define _LAB_TAPS_H

#include "lab_device.h"

int lab_taps_add_switch(const struct lab_add_switch *add);
int lab_taps_prepare(void);

#endif /* _LAB_TAPS_H */
