/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_NATIVE_HOST_H
#define _LAB_NATIVE_HOST_H

#include "lab_share.h"

struct lab_share *native_map_share(void);

/* What mem= sets. Older kernels have it in no header. */
extern unsigned long long physmem_size;

/* The C library's, which User-Mode Linux is linked with. */
long syscall(long number, ...);

/* These take the place of the C library's. */
ssize_t getrandom(void *buffer, size_t length, unsigned int flags);
long ptrace(int request, pid_t pid, void *address, unsigned long data);
int open64(const char *path, int flags, int mode);

#endif /* _LAB_NATIVE_HOST_H */
