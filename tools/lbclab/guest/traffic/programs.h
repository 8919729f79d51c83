/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_PROGRAMS_H
#define _LAB_PROGRAMS_H

#include "lab_device.h"

int lab_programs_add(const struct lab_add_program *add);

#endif /* _LAB_PROGRAMS_H */
