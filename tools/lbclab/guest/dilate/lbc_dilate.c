// SPDX-License-Identifier: GPL-2.0
/*
 * Virtual time for lbclab's guest, and for no other machine.
 *
 * The emulator makes the TSC count instructions. This module replaces the
 * kernel's clock and its timer with one counter of nanoseconds, which ktime,
 * jiffies, TCP and user space all follow. It advances in two ways:
 *
 *  - by one for each @factor instructions, while the CPU works;
 *  - straight to the next timer event, when the CPU would idle.
 *
 * So the CPU never halts, the emulator keeps no timer for the guest's events,
 * and neither idle time nor a large factor costs anything. For a CPU that stays
 * busy, the local APIC's timer looks at the counter every so many instructions.
 *
 * The lab's own tasks are real-time ones. Any other user task is a command of
 * the experiment, and may wait by polling, as ping does for short intervals.
 * That would take @factor times as long as on a real machine, so it counts as
 * idling, a microsecond at a time.
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/clockchips.h>
#include <linux/clocksource.h>
#include <linux/cpuidle.h>
#include <linux/dmi.h>
#include <linux/interrupt.h>
#include <linux/io.h>
#include <linux/irq.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/sched/rt.h>
#include <linux/sched/signal.h>
#include <linux/sched/stat.h>
#include <linux/tracepoint.h>
#include <linux/uaccess.h>
#include <asm/apic.h>
#include <asm/hw_irq.h>
#include <asm/irq_regs.h>
#include <asm/unistd.h>

#include "lab_clock.h"
#include "lbc_dilate.h"

/* No device of the guest has this line. Its vector is what we are after. */
#define DILATE_IRQ		5

/* A busy CPU looks at the clock this often, within these instructions. */
#define DILATE_LOOK_NS		250
#define DILATE_LOOK_MIN		20000
#define DILATE_LOOK_MAX		1000000

/* Events within this time count as one, or close ones could never be crowded. */
#define DILATE_EVENT_NS		1000
#define DILATE_CROWDED_NS	750

/* This many system calls in a row that only look or wait are polling. */
#define DILATE_POLL_CALLS	32
#define DILATE_POLL_NS		NSEC_PER_USEC

#define DILATE_NEVER		U64_MAX

/* The PCI device that is the shared memory has it in this BAR. */
#define DILATE_SHARE_BAR	2

enum dilate_holder {
	DILATE_HELD_BY_INIT	= BIT(0),
	DILATE_HELD_BY_TRAFFIC	= BIT(1),
	DILATE_HELD_FOR_SAMPLE	= BIT(2),
};

static unsigned int factor = 1;
module_param(factor, uint, 0444);
MODULE_PARM_DESC(factor, "Instructions in a nanosecond");

static unsigned long spin_limit;
module_param(spin_limit, ulong, 0444);
MODULE_PARM_DESC(spin_limit, "Send init SIGXCPU once commands have kept the CPU from idling for this many instructions; 0 if there are no commands");

/**
 * struct dilate - the state of the one CPU
 * @base: the counter, when the TSC was @anchor
 * @anchor: see @base
 * @held: an enum dilate_holder for each that wants the counter to stay
 *	at @base while the CPU works
 * @skipped: the part of the counter that was idle time
 * @deadline: the counter at the next timer event
 * @vector: of %DILATE_IRQ
 * @look: instructions between a busy CPU's looks at the counter
 * @raised: the interrupt for a skip is on its way
 * @idled: the CPU has idled since the last interrupt
 * @busy_at_event: the busy time at the last timer event
 * @counted_at: the time of the last event that was counted
 * @busy_at_stats: the busy time when @stats were started
 * @spun: instructions of commands since the CPU last idled
 * @polls: system calls in a row that did no work
 * @poller: the task that made the last of them; only ever compared
 * @stats: for user space
 * @sample: see lab_clock_start()
 * @sample_at: the counter at which that is due
 * @share: the memory that is shared with the host
 */
struct dilate {
	u64 base;
	u64 anchor;
	u32 held;
	u64 skipped;
	u64 deadline;
	u32 vector;
	u32 look;
	bool raised;
	bool idled;
	u64 busy_at_event;
	u64 counted_at;
	u64 busy_at_stats;
	u64 spun;
	u32 polls;
	const struct task_struct *poller;
	struct dilate_stats stats;
	u64 (*sample)(void);
	u64 sample_at;
	struct lab_share *share;
};

static struct dilate dilate = {
	.held = DILATE_HELD_BY_INIT,
	.deadline = DILATE_NEVER,
	.sample_at = DILATE_NEVER,
};

static DECLARE_WAIT_QUEUE_HEAD(dilate_idle_waiters);

static u64 dilate_now(void)
{
	if (dilate.held)
		return dilate.base;
	return dilate.base + div_u64(rdtsc() - dilate.anchor, factor);
}

static void dilate_hold(enum dilate_holder holder, bool held)
{
	guard(irqsave)();

	dilate.base = dilate_now();
	dilate.anchor = rdtsc();
	dilate.held = held ? dilate.held | holder : dilate.held & ~holder;
}

static void dilate_sample(void)
{
	dilate_hold(DILATE_HELD_FOR_SAMPLE, true);
	dilate.sample_at = dilate.base + min(dilate.sample(), DILATE_NEVER - dilate.base);
	dilate_hold(DILATE_HELD_FOR_SAMPLE, false);
}

static u64 dilate_read(struct clocksource *source)
{
	return dilate_now();
}

static struct clocksource dilate_source = {
	.name	= KBUILD_MODNAME,
	.rating	= 499,
	.read	= dilate_read,
	.mask	= CLOCKSOURCE_MASK(64),
	.flags	= CLOCK_SOURCE_IS_CONTINUOUS,
};

static int dilate_set_event(unsigned long ns, struct clock_event_device *timer)
{
	dilate.deadline = dilate_now() + ns;
	return 0;
}

static int dilate_clear_event(struct clock_event_device *timer)
{
	dilate.deadline = DILATE_NEVER;
	return 0;
}

/* clockevents_config_and_register() would allow no less than a microsecond. */
static struct clock_event_device dilate_timer = {
	.name				= KBUILD_MODNAME,
	.rating				= 499,
	.features			= CLOCK_EVT_FEAT_ONESHOT,
	.mult				= 1,
	.min_delta_ns			= 1,
	.max_delta_ns			= 3600 * NSEC_PER_SEC,
	.set_next_event			= dilate_set_event,
	.set_state_shutdown		= dilate_clear_event,
	.set_state_oneshot_stopped	= dilate_clear_event,
	.irq				= DILATE_IRQ,
};

static bool dilate_in_command(void)
{
	return current->mm && !rt_task(current) && !in_serving_softirq();
}

static void dilate_reschedule(void)
{
	set_tsk_need_resched(current);
	set_preempt_need_resched();
}

/* The scheduler's own tick is @factor times too rare to share the CPU out. */
static void dilate_charge_command(void)
{
	if (!single_task_running())
		dilate_reschedule();

	dilate.spun += dilate.look;
	if (spin_limit && dilate.spun > spin_limit) {
		dilate.spun = 0;
		dilate.stats.spinner = pid_nr(task_session(current));
		rcu_read_lock();
		kill_pid(find_pid_ns(1, &init_pid_ns), SIGXCPU, 1);
		rcu_read_unlock();
	}
}

static void dilate_fire(u64 now)
{
	u64 busy = now - dilate.skipped;

	if (now - dilate.counted_at >= DILATE_EVENT_NS) {
		dilate.stats.events++;
		dilate.stats.crowded += busy - dilate.busy_at_event >= DILATE_CROWDED_NS;
		dilate.busy_at_event = busy;
		dilate.counted_at = now;
	}
	dilate.stats.worst_ns = max(dilate.stats.worst_ns, now - dilate.deadline);

	dilate.deadline = DILATE_NEVER;
	dilate_timer.event_handler(&dilate_timer);
}

static irqreturn_t dilate_interrupt(int irq, void *unused)
{
	u64 now = dilate_now();

	if (!dilate.raised && dilate_in_command())
		dilate_charge_command();
	if (user_mode(get_irq_regs()))
		dilate.share->pulse++;
	if (!dilate.raised && now > dilate.sample_at)
		dilate_sample();
	if (dilate.idled)
		wake_up(&dilate_idle_waiters);
	dilate.idled = false;
	WRITE_ONCE(dilate.raised, false);

	if (now >= dilate.deadline)
		dilate_fire(now);
	return IRQ_HANDLED;
}

/* Interrupts are off, and go on until this one has been handled. */
static void dilate_raise(void)
{
	dilate.raised = true;
	native_apic_mem_write(APIC_ICR, APIC_DEST_SELF | dilate.vector);
	local_irq_enable();
	while (READ_ONCE(dilate.raised))
		barrier();
	local_irq_disable();
}

static void dilate_jump(u64 to)
{
	u64 now = dilate_now(), gap = max(to, now) - now;

	dilate.base += gap;
	dilate.skipped += gap;
}

/* Idle for up to @most nanoseconds, or to the next event. Interrupts are off. */
static void dilate_skip(u64 most)
{
	u64 now = dilate_now(), gap = max(dilate.deadline, now) - now;

	while (dilate.sample_at < now + min(gap, most)) {
		dilate_jump(dilate.sample_at);
		dilate_sample();
	}
	dilate_jump(now + min(gap, most));
	dilate.share->clock_ns = now;
	if (gap <= most)
		dilate_raise();
}

static int dilate_idle(struct cpuidle_device *dev, struct cpuidle_driver *driver,
		       int index)
{
	u64 jiffy_ns;

	dilate.spun = 0;
	dilate.polls = 0;
	if (wq_has_sleeper(&dilate_idle_waiters) || dilate.deadline == DILATE_NEVER) {
		dilate.idled = true;
		dilate_raise();
		return index;
	}

	/*
	 * Most events wake no task, and a trip through the idle loop costs as
	 * much as they do. Only that loop can see a new timer in the wheel,
	 * though, so return to it before the next jiffy.
	 */
	jiffy_ns = dilate_now() + TICK_NSEC - ktime_get_mono_fast_ns() % TICK_NSEC;
	do {
		dilate_skip(DILATE_NEVER);
	} while (!need_resched() && dilate.deadline < jiffy_ns);
	return index;
}

static struct cpuidle_driver dilate_idle_driver = {
	.name		= KBUILD_MODNAME,
	.owner		= THIS_MODULE,
	.states		= { { .name = "skip", .enter = dilate_idle } },
	.state_count	= 1,
};

static bool dilate_is_poll(unsigned long call, long result)
{
	switch (call) {
	case __NR_clock_gettime:
	case __NR_gettimeofday:
	case __NR_time:
	case __NR_sched_yield:
	case __NR_poll:
	case __NR_ppoll:
	case __NR_select:
	case __NR_pselect6:
	case __NR_epoll_wait:
	case __NR_epoll_pwait:
		return true;
	default:
		return result == -EAGAIN;
	}
}

static void dilate_syscall_exit(void *unused, struct pt_regs *regs, long result)
{
	bool alone = single_task_running();

	if (!dilate_in_command())
		return;
	if (!dilate_is_poll(regs->orig_ax, result)) {
		dilate.polls = 0;
		return;
	}
	if (++dilate.polls < DILATE_POLL_CALLS)
		return;

	/* Other tasks must not lose time by it, unless they are polling too. */
	if (alone || dilate.poller != current) {
		local_irq_disable();
		dilate_skip(DILATE_POLL_NS);
		local_irq_enable();
	}
	dilate.poller = current;
	if (!alone)
		dilate_reschedule();
}

static void dilate_watch_syscalls(struct tracepoint *point, void *err)
{
	if (!strcmp(point->name, "sys_exit"))
		*(int *)err = tracepoint_probe_register(point, dilate_syscall_exit, NULL);
}

struct lab_share *lab_clock_share(void)
{
	return dilate.share;
}
EXPORT_SYMBOL_GPL(lab_clock_share);

void lab_clock_hold(bool held)
{
	dilate_hold(DILATE_HELD_BY_TRAFFIC, held);
}
EXPORT_SYMBOL_GPL(lab_clock_hold);

void lab_clock_start(u64 (*look)(void), u64 ns)
{
	dilate.share->origin_ns = dilate_now();
	dilate.sample = look;
	dilate.sample_at = dilate.share->origin_ns + ns;
}
EXPORT_SYMBOL_GPL(lab_clock_start);

static struct dilate_stats dilate_take_stats(void)
{
	struct dilate_stats stats;

	guard(irq)();

	stats = dilate.stats;
	stats.busy_ns = dilate_now() - dilate.skipped - dilate.busy_at_stats;
	dilate.busy_at_stats += stats.busy_ns;
	dilate.stats = (struct dilate_stats){};
	return stats;
}

static void dilate_await_idle(void)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&dilate_idle_waiters, &wait, TASK_INTERRUPTIBLE);
	schedule_timeout(HZ / 10);
	finish_wait(&dilate_idle_waiters, &wait);
}

static long dilate_ioctl(struct file *file, unsigned int request, unsigned long arg)
{
	struct dilate_stats stats;

	switch (request) {
	case DILATE_HOLD:
	case DILATE_RELEASE:
		dilate_hold(DILATE_HELD_BY_INIT, request == DILATE_HOLD);
		return 0;
	case DILATE_TAKE_STATS:
		stats = dilate_take_stats();
		return copy_to_user((void __user *)arg, &stats, sizeof(stats)) ? -EFAULT : 0;
	case DILATE_AWAIT_IDLE:
		dilate_await_idle();
		return 0;
	default:
		return -ENOTTY;
	}
}

static const struct file_operations dilate_fops = {
	.owner		= THIS_MODULE,
	.unlocked_ioctl	= dilate_ioctl,
};

static struct miscdevice dilate_device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= DILATE_DEVICE,
	.fops	= &dilate_fops,
};

/* The guest boots with nolapic_timer. The emulated one ticks with the TSC. */
static void dilate_start_looking(void)
{
	dilate.vector = irqd_cfg(irq_get_irq_data(DILATE_IRQ))->vector;
	dilate.look = clamp_t(u64, (u64)factor * DILATE_LOOK_NS, DILATE_LOOK_MIN,
			      DILATE_LOOK_MAX);
	native_apic_mem_write(APIC_TDCR, APIC_TDR_DIV_1);
	native_apic_mem_write(APIC_LVTT, APIC_LVT_TIMER_PERIODIC | dilate.vector);
	native_apic_mem_write(APIC_TMICT, dilate.look);
}

static struct lab_share *dilate_map_share(void)
{
	struct pci_dev *dev = pci_get_domain_bus_and_slot(0, 0, PCI_DEVFN(LAB_SHARE_SLOT, 0));

	return dev ? memremap(pci_resource_start(dev, DILATE_SHARE_BAR), LAB_SHARE_SIZE,
			      MEMREMAP_WB) : NULL;
}

/* There is no way back, so there is no exit, and a later failure is fatal. */
static int __init dilate_init(void)
{
	int err;

	if (!dmi_match(DMI_PRODUCT_NAME, "lbclab") || num_possible_cpus() != 1 ||
	    !hypervisor_cpuid_base("TCGTCGTCGTCG", 0)) {
		pr_err("this is not a guest of lbclab\n");
		return -ENODEV;
	}
	dilate.share = dilate_map_share();
	if (!factor || !dilate.share || !irqd_cfg(irq_get_irq_data(DILATE_IRQ)))
		return -EINVAL;

	err = request_irq(DILATE_IRQ, dilate_interrupt, IRQF_TIMER, KBUILD_MODNAME, NULL);
	if (err)
		return err;
	dilate_start_looking();
	dilate_timer.cpumask = cpumask_of(0);

	err = cpuidle_register(&dilate_idle_driver, NULL) ?:
	      clocksource_register_hz(&dilate_source, NSEC_PER_SEC) ?:
	      misc_register(&dilate_device);
	if (!err && spin_limit)
		for_each_kernel_tracepoint(dilate_watch_syscalls, &err);
	if (err)
		panic(pr_fmt("cannot take over the clock: error %d\n"), err);
	clockevents_register_device(&dilate_timer);
	return 0;
}
module_init(dilate_init);

MODULE_DESCRIPTION("Virtual time for the guests of lbclab");
MODULE_LICENSE("GPL");
