// SPDX-License-Identifier: GPL-2.0
/* The CPU's idling, which skips time, and the tasks that sleep without a timer. */

#include <linux/cpuidle.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/sched/stat.h>
#include <linux/timekeeping.h>
#include <linux/wait.h>

#include "dilate.h"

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

static DECLARE_WAIT_QUEUE_HEAD(dilate_idle_waiters);
static LIST_HEAD(dilate_naps);
static u64 dilate_idle_count;
/* The CPU has idled since the last interrupt. */
static bool dilate_idled;

/* How often the CPU has idled. */
u64 dilate_idlings(void)
{
	return dilate_idle_count;
}

static u64 dilate_first_nap_end(void)
{
	if (list_empty(&dilate_naps))
		return DILATE_NEVER;
	return list_first_entry(&dilate_naps, struct dilate_nap, list)->until;
}

static void dilate_end_nap(struct dilate_nap *nap)
{
	list_del_init(&nap->list);
	if (nap->task != current || !task_is_running(current))
		wake_up_process(nap->task);
}

static void dilate_end_due_naps(u64 now)
{
	while (dilate_first_nap_end() <= now)
		dilate_end_nap(list_first_entry(&dilate_naps, struct dilate_nap, list));
}

void dilate_end_naps(const void *host)
{
	struct dilate_nap *nap, *next;

	guard(irqsave)();

	list_for_each_entry_safe(nap, next, &dilate_naps, list)
		if (nap->host == host)
			dilate_end_nap(nap);
}

void dilate_await_idle(void)
{
	DEFINE_WAIT(wait);

	prepare_to_wait(&dilate_idle_waiters, &wait, TASK_INTERRUPTIBLE);
	schedule_timeout(HZ / 10);
	finish_wait(&dilate_idle_waiters, &wait);
}

/* In each of the clock's interrupts. */
void dilate_wake_sleepers(u64 now)
{
	dilate_end_due_naps(now);
	if (dilate_idled)
		wake_up(&dilate_idle_waiters);
	dilate_idled = false;
}

/* Idle to the next event, or to the end of the first nap. Interrupts are off. */
static void dilate_skip(void)
{
	u64 to = dilate_jump(dilate_first_nap_end());

	dilate_idle_count++;
	if (to < dilate_deadline() && !is_idle_task(current))
		dilate_end_due_naps(to);
	else
		dilate_raise();
}

/* Interrupts are off. With nothing else to run, it spares the idle loop its trip. */
void dilate_nap(const void *host, u64 ns)
{
	struct dilate_nap *before, nap = {
		.task	= current,
		.until	= dilate_now() + ns,
		.host	= host,
	};

	list_for_each_entry_reverse(before, &dilate_naps, list)
		if (before->until <= nap.until)
			break;
	list_add(&nap.list, &before->list);

	while (!list_empty(&nap.list) && !signal_pending(current)) {
		if (single_task_running() && !need_resched() &&
		    !wq_has_sleeper(&dilate_idle_waiters)) {
			dilate_skip();
			continue;
		}
		__set_current_state(TASK_INTERRUPTIBLE);
		local_irq_enable();
		schedule();
		local_irq_disable();
	}
	list_del(&nap.list);
}

static int dilate_idle(struct cpuidle_device *dev, struct cpuidle_driver *driver,
		       int index)
{
	u64 jiffy_ns;

	if (wq_has_sleeper(&dilate_idle_waiters) ||
	    (dilate_deadline() == DILATE_NEVER && list_empty(&dilate_naps))) {
		dilate_idle_count++;
		dilate_idled = true;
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
		dilate_skip();
	} while (!need_resched() && dilate_deadline() < jiffy_ns);
	return index;
}

static struct cpuidle_driver dilate_idle_driver = {
	.name		= KBUILD_MODNAME,
	.owner		= THIS_MODULE,
	.states		= { { .name = "skip", .enter = dilate_idle } },
	.state_count	= 1,
};

int dilate_replace_idling(void)
{
	return cpuidle_register(&dilate_idle_driver, NULL);
}
