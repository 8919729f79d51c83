// SPDX-License-Identifier: GPL-2.0
/*
 * The TSC counts instructions, with those of the recorder's samples. Nobody but
 * the clock may depend on it: a program would measure the wrong time, and the
 * kernel would run otherwise for being looked at.
 *
 * Linux has no interface for this, so kprobes find and divert its functions.
 */

#include <linux/kprobes.h>
#include <linux/sched/clock.h>
#include <linux/uaccess.h>
#include <asm/tlbflush.h>
#include <asm/trapnr.h>

#include "dilate.h"

static const u8 dilate_rdtsc[] = { 0x0f, 0x31 };
static const u8 dilate_rdtscp[] = { 0x0f, 0x01, 0xf9 };

static u64 dilate_sched_offset;

static u64 dilate_sched_clock(void)
{
	return dilate_instructions() + dilate_sched_offset;
}

static int dilate_replace_sched_clock(void)
{
	struct kprobe probe = {
		.symbol_name	= "paravirt_set_sched_clock",
		.flags		= KPROBE_FLAG_DISABLED,
	};
	void (*set_sched_clock)(u64 (*clock)(void));
	int err = register_kprobe(&probe);

	if (err)
		return err;
	set_sched_clock = (void *)probe.addr;
	unregister_kprobe(&probe);
	dilate_sched_offset = sched_clock() - dilate_instructions();
	set_sched_clock(dilate_sched_clock);
	return 0;
}

/* A new key would come from the TSC. The random numbers keep that of the seed. */
static void dilate_keep_key(void)
{
}

static int dilate_divert_reseed(struct kprobe *probe, struct pt_regs *regs)
{
	instruction_pointer_set(regs, (unsigned long)dilate_keep_key);
	return 1;
}

static struct kprobe dilate_reseed_probe = {
	.symbol_name	= "crng_reseed",
	.pre_handler	= dilate_divert_reseed,
};

int dilate_hide_cycles(void)
{
	return dilate_replace_sched_clock() ?: register_kprobe(&dilate_reseed_probe);
}

static bool dilate_is_at(struct pt_regs *regs, const u8 *code, size_t length)
{
	u8 found[sizeof(dilate_rdtscp)];

	return !copy_from_user(found, (void __user *)regs->ip, length) &&
	       !memcmp(found, code, length);
}

/* A program's TSC is the clock, and so runs at the 1 GHz of /proc/cpuinfo. */
static bool dilate_emulate_rdtsc(struct pt_regs *regs)
{
	u64 now;

	if (dilate_is_at(regs, dilate_rdtsc, sizeof(dilate_rdtsc))) {
		regs->ip += sizeof(dilate_rdtsc);
	} else if (dilate_is_at(regs, dilate_rdtscp, sizeof(dilate_rdtscp))) {
		regs->ip += sizeof(dilate_rdtscp);
		regs->cx = 0;
	} else {
		return false;
	}
	dilate_before_reading_cycles();
	now = dilate_now();
	regs->ax = lower_32_bits(now);
	regs->dx = upper_32_bits(now);
	return true;
}

static int dilate_divert_fault(struct kprobe *probe, struct pt_regs *regs)
{
	if ((int)regs_get_kernel_argument(regs, 1) != X86_TRAP_GP)
		return 0;
	instruction_pointer_set(regs, (unsigned long)dilate_emulate_rdtsc);
	return 1;
}

/* The last that is asked before a program's fault becomes a signal. */
static struct kprobe dilate_fault_probe = {
	.symbol_name	= "fixup_vdso_exception",
	.pre_handler	= dilate_divert_fault,
};

int dilate_trap_cycles(void)
{
	int err = register_kprobe(&dilate_fault_probe);

	if (!err)
		cr4_set_bits(X86_CR4_TSD);
	return err;
}
