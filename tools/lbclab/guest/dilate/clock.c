// SPDX-License-Identifier: GPL-2.0
/*
 * The counter, the timer that it rings, and the work that neither can tell of.
 *
 * For a CPU that stays busy, the local APIC's timer looks at the counter every so
 * many instructions.
 */

#include <linux/clockchips.h>
#include <linux/clocksource.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <asm/apic.h>
#include <asm/hw_irq.h>
#include <asm/irq_regs.h>

#include "dilate.h"
#include "lab_clock.h"

/* No device of the guest has this line. Its vector is what we are after. */
#define DILATE_IRQ		5
#define DILATE_PIT_IRQ		0

/* A busy CPU looks at the clock this often, within these instructions. */
#define DILATE_LOOK_NS		250
#define DILATE_LOOK_MIN		20000
#define DILATE_LOOK_MAX		1000000
/* Quick looks vary by less than this, so as to keep in step with no loop. */
#define DILATE_LOOK_SPREAD	61
/* More instructions than it takes dilate_aside() to stop the APIC's timer. */
#define DILATE_LOOK_MARGIN	200

/* Events within this time count as one, or close ones could never be crowded. */
#define DILATE_EVENT_NS		1000
#define DILATE_CROWDED_NS	750

/**
 * struct dilate - the state of the one CPU
 * @factor: instructions in a nanosecond
 * @base: the counter, when dilate_instructions() was @anchor
 * @anchor: see @base
 * @hidden: the instructions of samples and errands, which the TSC has counted
 * @aside_cost: those of dilate_aside() when it has nothing to do
 * @held: an enum dilate_holder for each that wants the counter to stay
 *	at @base while the CPU works
 * @skipped: the part of the counter that was idle time
 * @deadline: the counter at the next timer event
 * @vector: of %DILATE_IRQ
 * @look: instructions between a busy CPU's looks at the counter
 * @look_from: dilate_instructions() at the last look
 * @look_at: the same at the next
 * @looks: how many there have been
 * @rearm: the APIC's timer does not know of @look_at yet
 * @raised: the interrupt for a skip is on its way
 * @busy_at_event: the busy time at the last timer event
 * @counted_at: the time of the last event that was counted
 * @busy_at_stats: the busy time when @stats were started
 * @stats: for user space
 * @sample: see lab_clock_start()
 * @sample_at: the counter at which that is due
 * @errand_is_due: see lab_clock_aside()
 * @errand: likewise
 * @errand_arg: likewise
 * @share: the memory that is shared with the host
 */
struct dilate {
	u32 factor;
	u64 base;
	u64 anchor;
	u64 hidden;
	u64 aside_cost;
	u32 held;
	u64 skipped;
	u64 deadline;
	u32 vector;
	u32 look;
	u64 look_from;
	u64 look_at;
	u32 looks;
	bool rearm;
	bool raised;
	u64 busy_at_event;
	u64 counted_at;
	u64 busy_at_stats;
	struct dilate_stats stats;
	u64 (*sample)(void);
	u64 sample_at;
	bool errand_is_due;
	void (*errand)(void *arg);
	void *errand_arg;
	struct lab_share *share;
};

static struct dilate dilate = {
	.held = DILATE_HELD_BY_INIT,
	.deadline = DILATE_NEVER,
	.sample_at = DILATE_NEVER,
};

u64 dilate_instructions(void)
{
	return rdtsc() - dilate.hidden;
}

u64 dilate_now(void)
{
	if (dilate.held)
		return dilate.base;
	return dilate.base + div_u64(dilate_instructions() - dilate.anchor, dilate.factor);
}

u64 dilate_deadline(void)
{
	return dilate.deadline;
}

void dilate_hold(enum dilate_holder holder, bool held)
{
	guard(irqsave)();

	dilate.base = dilate_now();
	dilate.anchor = dilate_instructions();
	dilate.held = held ? dilate.held | holder : dilate.held & ~holder;
}

/* The APIC's timer stops meanwhile, unless it has rung and is yet to be heard. */
static noinline void dilate_sample(u64 now, u64 until, u64 instructions)
{
	bool armed = dilate.look_at > instructions;
	u64 base = dilate.base;

	if (armed)
		native_apic_mem_write(APIC_TMICT, 0);
	dilate.held |= DILATE_HELD_FOR_SAMPLE;
	if (dilate.errand_is_due)
		dilate.errand(dilate.errand_arg);
	while (dilate.sample_at < until) {
		dilate.base = max(dilate.sample_at, now);
		dilate.sample_at = dilate.base + min(dilate.sample(), DILATE_NEVER - dilate.base);
	}
	dilate.held &= ~DILATE_HELD_FOR_SAMPLE;
	dilate.base = base;
	dilate.rearm = false;
	dilate.errand_is_due = false;
	if (armed)
		native_apic_mem_write(APIC_TMICT, dilate.look_at - instructions);
}

static noinline void dilate_sample_if_due(u64 now, u64 until, u64 instructions)
{
	if (dilate.rearm || dilate.errand_is_due || dilate.sample_at < until)
		dilate_sample(now, until, instructions);
}

/*
 * Run the errand, take the samples that are due before @until, and set the APIC's timer.
 * Whether there are any or not, dilate_instructions() rises by just the same,
 * and the next look comes at the same instruction. Interrupts are off.
 */
static noinline void dilate_aside(u64 now, u64 until)
{
	u64 began;

	while (abs((s64)(dilate.look_at - dilate_instructions())) < DILATE_LOOK_MARGIN)
		barrier();
	began = rdtsc();
	dilate_sample_if_due(now, until, began - dilate.hidden);
	dilate.hidden += rdtsc() - began - dilate.aside_cost;
}

static void dilate_plan_look(bool soon)
{
	u32 gap = soon ? DILATE_LOOK_MIN + dilate.looks++ % DILATE_LOOK_SPREAD : dilate.look;

	dilate.look_from = dilate_instructions();
	dilate.look_at = dilate.look_from + gap;
	dilate.rearm = true;
}

/* Interrupts are off. */
void dilate_look_soon(void)
{
	dilate_plan_look(true);
	dilate_aside(0, 0);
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

/* The present task has passed spin_limit. */
void dilate_blame_current(void)
{
	dilate.stats.spinner = pid_nr(task_session(current));
	rcu_read_lock();
	kill_pid(find_pid_ns(1, &init_pid_ns), SIGXCPU, 1);
	rcu_read_unlock();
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
	struct pt_regs *regs = get_irq_regs();
	u64 now = dilate_now();

	if (dilate_instructions() >= dilate.look_at) {
		dilate_plan_look(dilate_look_at_command(regs, dilate.look_at - dilate.look_from));
		dilate_aside(now, dilate.raised ? 0 : now);
	}
	if (user_mode(regs))
		dilate.share->pulse++;
	dilate_wake_sleepers(now);
	WRITE_ONCE(dilate.raised, false);

	if (now >= dilate.deadline)
		dilate_fire(now);
	return IRQ_HANDLED;
}

/* Interrupts are off, and go on until this one has been handled. */
void dilate_raise(void)
{
	dilate.raised = true;
	native_apic_mem_write(APIC_ICR, APIC_DEST_SELF | dilate.vector);
	local_irq_enable();
	while (READ_ONCE(dilate.raised))
		barrier();
	local_irq_disable();
}

/*
 * Idle to the next event, or to @until if that is earlier. Interrupts are off.
 * Return the counter then.
 */
u64 dilate_jump(u64 until)
{
	u64 now = dilate_now(), to = max(min(dilate.deadline, until), now);
	u64 busy = now - dilate.skipped;

	dilate_aside(now, to);
	dilate.base += to - now;
	dilate.skipped += to - now;
	dilate.share->clock_ns = now;
	/* Short tries between naps hold up no event, however many there are. */
	if (to < dilate.deadline && busy - dilate.busy_at_event < DILATE_CROWDED_NS)
		dilate.busy_at_event = busy;
	return to;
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

bool lab_clock_counts_work(void)
{
	return true;
}
EXPORT_SYMBOL_GPL(lab_clock_counts_work);

void lab_clock_aside(bool wanted, void (*errand)(void *), void *arg)
{
	guard(irqsave)();

	dilate.errand_is_due = wanted;
	dilate.errand = errand;
	dilate.errand_arg = arg;
	dilate_aside(0, 0);
}
EXPORT_SYMBOL_GPL(lab_clock_aside);

void lab_clock_start(u64 (*look)(void), u64 ns)
{
	dilate.share->origin_ns = dilate_now();
	dilate.sample = look;
	dilate.sample_at = dilate.share->origin_ns + ns;
}
EXPORT_SYMBOL_GPL(lab_clock_start);

struct dilate_stats dilate_take_stats(void)
{
	struct dilate_stats stats;

	guard(irq)();

	stats = dilate.stats;
	stats.busy_ns = dilate_now() - dilate.skipped - dilate.busy_at_stats;
	dilate.busy_at_stats += stats.busy_ns;
	dilate.stats = (struct dilate_stats){};
	return stats;
}

/* The guest boots with nolapic_timer. The emulated one ticks with the TSC. */
static void dilate_start_looking(void)
{
	guard(irq)();

	dilate.vector = irqd_cfg(irq_get_irq_data(DILATE_IRQ))->vector;
	dilate.look = clamp_t(u64, (u64)dilate.factor * DILATE_LOOK_NS, DILATE_LOOK_MIN,
			      DILATE_LOOK_MAX);
	native_apic_mem_write(APIC_TDCR, APIC_TDR_DIV_1);
	native_apic_mem_write(APIC_LVTT, dilate.vector);

	dilate_aside(0, 0);
	dilate.aside_cost = dilate.hidden;
	dilate_plan_look(false);
	dilate_aside(0, 0);
}

/* Start counting. If this fails, nothing has changed. */
int dilate_clock_init(u32 factor, struct lab_share *share)
{
	int err;

	if (!irqd_cfg(irq_get_irq_data(DILATE_IRQ)))
		return -EINVAL;
	dilate.factor = factor;
	dilate.share = share;
	err = request_irq(DILATE_IRQ, dilate_interrupt, IRQF_TIMER, KBUILD_MODNAME, NULL);
	if (!err)
		dilate_start_looking();
	return err;
}

int dilate_replace_clock(void)
{
	return clocksource_register_hz(&dilate_source, NSEC_PER_SEC);
}

void dilate_replace_timer(void)
{
	dilate_timer.cpumask = cpumask_of(0);
	clockevents_register_device(&dilate_timer);
	/* The PIT rings once more after it is shut down, at a time that the TSC decides. */
	irq_set_status_flags(DILATE_PIT_IRQ, IRQ_DISABLE_UNLAZY);
	disable_irq(DILATE_PIT_IRQ);
}
