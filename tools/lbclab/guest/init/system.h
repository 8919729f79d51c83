/* SPDX-License-Identifier: GPL-2.0 */
/* The guest as a machine: its mounts, modules, priorities and files. */
#ifndef _LBCLAB_SYSTEM_H
#define _LBCLAB_SYSTEM_H

#include <linux/types.h>
#include <stddef.h>

void system_mount(const char *type, const char *path, const char *options);
void system_seed(u64 seed);
void system_prepare(void);
void system_steady_allocator(void);
void system_set_priority(int pid, int priority);
int system_fork_helper(int priority);
bool system_write(const char *path, const char *text);
void system_read(const char *path, char *text, size_t size);
bool system_ran_out_of_memory(void);
bool system_has_warned(void);

/* Real-time priorities. The network comes first, and commands have none. */
enum {
	PRIORITY_COMMAND,
	PRIORITY_HOST_FILES,
	PRIORITY_LAB,
	PRIORITY_OUTPUTS,
	PRIORITY_TRAFFIC = 50,	/* as sched_set_fifo() has it */
	PRIORITY_SOFTIRQ,
};

#endif
