/* SPDX-License-Identifier: GPL-2.0 */
/* The traffic module's device, and the ways in which the guest ends. */
#ifndef _LBCLAB_LAB_H
#define _LBCLAB_LAB_H

#include <linux/types.h>
#include <stdio.h>

#include "fail.h"
#include "lab_device.h"

extern int lab_device;

bool lab_is_native(void);
void lab_open(void);
long lab_request(unsigned long request, void *argument);

/* Files for the host. */
void lab_write(const char *name, const char *data, size_t length);
FILE *lab_file(const char *name);
void lab_copy(const char *name, const char *path);

_Noreturn void lab_finish(void);

/* End the run, with a sentence for the user. */
_Noreturn __printf(1, 2) void die(const char *format, ...);

/* Hand back the result of a system call, or of tools/lib, unless it failed. */
long sys(long result, const char *what);
long lib(long result);

#endif
