/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of lbc_dilate give each other. */
#ifndef _DILATE_H
#define _DILATE_H

#include <linux/list.h>
#include <linux/types.h>

struct pt_regs;

/**
 * struct dilate_nap - a sleep for which the kernel has no timer
 * @list: among all naps, in the order of their ends; empty once it is over
 * @task: that sleeps
 * @until: the clock at its end
 * @host: what dilate_end_naps() knows it by
 */
struct dilate_nap {
	struct list_head list;
	struct task_struct *task;
	u64 until;
	const void *host;
};

/* clock.c */
u64 dilate_now(void);
u64 dilate_instructions(void);
u64 dilate_idlings(void);
void dilate_nap(const void *host, u64 ns);
void dilate_end_naps(const void *host);
void dilate_look_soon(void);
void dilate_blame_current(void);

/* cycles.c */
int dilate_hide_cycles(void);
int dilate_trap_cycles(void);

/* polling.c */
int dilate_watch_commands(u64 spin_limit);
bool dilate_look_at_command(struct pt_regs *regs, u64 instructions);
void dilate_before_reading_cycles(void);

#endif /* _DILATE_H */
