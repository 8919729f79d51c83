/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of lbc_dilate give each other. */
#ifndef _DILATE_H
#define _DILATE_H

#include <linux/bits.h>
#include <linux/limits.h>
#include <linux/types.h>

#include "lbc_dilate.h"

#define DILATE_NEVER	U64_MAX

struct lab_share;
struct pt_regs;

enum dilate_holder {
	DILATE_HELD_BY_INIT	= BIT(0),
	DILATE_HELD_BY_TRAFFIC	= BIT(1),
	DILATE_HELD_FOR_SAMPLE	= BIT(2),
};

/* clock.c */
int dilate_clock_init(u32 factor, struct lab_share *share);
int dilate_replace_clock(void);
void dilate_replace_timer(void);
u64 dilate_now(void);
u64 dilate_instructions(void);
u64 dilate_deadline(void);
void dilate_hold(enum dilate_holder holder, bool held);
u64 dilate_jump(u64 until);
void dilate_raise(void);
void dilate_look_soon(void);
void dilate_blame_current(void);
struct dilate_stats dilate_take_stats(void);

/* idle.c */
int dilate_replace_idling(void);
u64 dilate_idlings(void);
void dilate_nap(const void *host, u64 ns);
void dilate_end_naps(const void *host);
void dilate_await_idle(void);
void dilate_wake_sleepers(u64 now);

/* cycles.c */
int dilate_hide_cycles(void);
int dilate_trap_cycles(void);

/* polling.c */
int dilate_watch_commands(u64 spin_limit);
bool dilate_look_at_command(struct pt_regs *regs, u64 instructions);
void dilate_before_reading_cycles(void);

#endif /* _DILATE_H */
