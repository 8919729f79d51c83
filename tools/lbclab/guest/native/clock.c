// SPDX-License-Identifier: GPL-2.0
/*
 * Virtual time for the native engine, whose kernel is User-Mode Linux.
 *
 * The kernel's clock and its timer are one counter of nanoseconds. It stands
 * still while the CPU works, and jumps to the next timer event when the CPU
 * would idle. So hosts take no time at all, and nothing depends on how fast or
 * how busy the real machine is.
 *
 * UML's own time travel only keeps the real timers off, and boots the kernel.
 * Its clock has a grain of 256 ns, and charges that for each reading.
 *
 * The tick never stops. That costs less than stopping it around each event.
 */

#include <linux/clockchips.h>
#include <linux/clocksource.h>
#include <linux/cpu.h>
#include <linux/hardirq.h>
#include <linux/sched.h>
#include <asm/irq_regs.h>

#include "host.h"
#include "lab_clock.h"

static u64 native_now;
static u64 native_deadline;
static u64 native_look_at = LAB_NEVER;
static u64 (*native_look)(void);
static struct lab_share *native_share;

static u64 native_read(struct clocksource *source)
{
	return native_now;
}

static struct clocksource native_source = {
	.name	= "lbclab",
	.rating	= 499,
	.read	= native_read,
	.mask	= CLOCKSOURCE_MASK(64),
	.flags	= CLOCK_SOURCE_IS_CONTINUOUS,
};

static int native_set_event(unsigned long ns, struct clock_event_device *timer)
{
	native_deadline = native_now + ns;
	return 0;
}

/* clockevents_config_and_register() would allow no less than a microsecond. */
static struct clock_event_device native_timer = {
	.name		= "lbclab",
	.rating		= 499,
	.features	= CLOCK_EVT_FEAT_ONESHOT,
	.mult		= 1,
	.min_delta_ns	= 1,
	.min_delta_ticks = 1,
	.max_delta_ns	= NSEC_PER_SEC,
	.set_next_event	= native_set_event,
};

static void native_fire(void)
{
	static struct pt_regs idle_regs;
	struct pt_regs *regs;

	while (unlikely(native_look_at < native_deadline)) {
		native_now = native_look_at;
		native_look_at += min(native_look(), LAB_NEVER - native_now);
	}
	native_now = native_deadline;
	native_share->clock_ns = native_now;

	regs = set_irq_regs(&idle_regs);
	irq_enter();
	native_timer.event_handler(&native_timer);
	irq_exit();
	set_irq_regs(regs);
}

/* The idle loop calls this with interrupts off, just before it would sleep. */
void arch_cpu_idle_enter(void)
{
	while (native_share && !need_resched())
		native_fire();
}

struct lab_share *lab_clock_share(void)
{
	return native_share;
}

void lab_clock_hold(bool held)
{
}

bool lab_clock_counts_work(void)
{
	return false;
}

void lab_clock_aside(bool wanted, void (*errand)(void *), void *arg)
{
	unsigned long flags;

	if (!wanted)
		return;
	local_irq_save(flags);
	errand(arg);
	local_irq_restore(flags);
}

void lab_clock_start(u64 (*look)(void), u64 ns)
{
	native_look = look;
	native_look_at = native_now + ns;
	native_share->origin_ns = native_now;
}

/* Earlier than this, the kernel would not take the new clock at once. */
static int __init native_clock_init(void)
{
	int err = clocksource_register_hz(&native_source, NSEC_PER_SEC);

	if (err)
		panic("lbclab: cannot take over the clock: error %d\n", err);
	native_timer.cpumask = cpumask_of(0);
	clockevents_register_device(&native_timer);
	native_share = native_map_share();
	return 0;
}
late_initcall(native_clock_init);
