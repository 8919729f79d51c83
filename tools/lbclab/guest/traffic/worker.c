// SPDX-License-Identifier: GPL-2.0
/*
 * The thread that stands for every host's program. Sockets and timers queue
 * jobs for it, as they would wake a program from epoll_wait().
 */

#include <linux/kthread.h>
#include <linux/sched.h>
#include <linux/timekeeping.h>

#include "worker.h"

DECLARE_WAIT_QUEUE_HEAD(lab_worker_news);

static DEFINE_SPINLOCK(lab_jobs_lock);
static LIST_HEAD(lab_jobs);
static struct task_struct *lab_thread;
static u64 lab_origin_ns;
static int lab_fault;

/* In any context. A job that is queued already runs once. */
void lab_job_queue(struct lab_job *job)
{
	unsigned long flags;

	spin_lock_irqsave(&lab_jobs_lock, flags);
	if (list_empty(&job->list) && lab_thread) {
		list_add_tail(&job->list, &lab_jobs);
		wake_up_process(lab_thread);
	}
	spin_unlock_irqrestore(&lab_jobs_lock, flags);
}

void lab_job_cancel(struct lab_job *job)
{
	spin_lock_irq(&lab_jobs_lock);
	list_del_init(&job->list);
	spin_unlock_irq(&lab_jobs_lock);
}

static enum hrtimer_restart lab_timed_job_expire(struct hrtimer *timer)
{
	lab_job_queue(&container_of(timer, struct lab_timed_job, timer)->job);
	return HRTIMER_NORESTART;
}

void lab_timed_job_init(struct lab_timed_job *timed, void (*run)(struct lab_job *job))
{
	lab_job_init(&timed->job, run);
#ifdef LAB_HAVE_HRTIMER_SETUP
	hrtimer_setup(&timed->timer, lab_timed_job_expire, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
#else
	hrtimer_init(&timed->timer, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	timed->timer.function = lab_timed_job_expire;
#endif
}

/* @at_ns is the experiment's time. */
void lab_timed_job_queue(struct lab_timed_job *timed, u64 at_ns)
{
	hrtimer_start(&timed->timer, lab_origin_ns + at_ns, HRTIMER_MODE_ABS);
}

static int lab_work(void *unused)
{
	struct lab_job *job;

	while (!kthread_should_stop()) {
		spin_lock_irq(&lab_jobs_lock);
		job = list_first_entry_or_null(&lab_jobs, struct lab_job, list);
		if (job)
			list_del_init(&job->list);
		else
			__set_current_state(TASK_IDLE);
		spin_unlock_irq(&lab_jobs_lock);

		if (job) {
			job->run(job);
			cond_resched();
		} else if (!kthread_should_stop()) {
			schedule();
		}
	}
	__set_current_state(TASK_RUNNING);
	return 0;
}

/* It comes before process 1 and the commands, and after ksoftirqd. */
int lab_worker_init(void)
{
	lab_thread = kthread_run(lab_work, NULL, "lab-traffic");
	if (IS_ERR(lab_thread))
		return PTR_ERR(lab_thread);
	sched_set_fifo(lab_thread);
	return 0;
}

/* Return time 0, on the monotonic clock. */
u64 lab_worker_start(void)
{
	lab_origin_ns = ktime_get_ns();
	return lab_origin_ns;
}

void lab_worker_stop(void)
{
	struct task_struct *thread;

	spin_lock_irq(&lab_jobs_lock);
	thread = lab_thread;
	lab_thread = NULL;
	spin_unlock_irq(&lab_jobs_lock);
	if (thread)
		kthread_stop(thread);
}

/* End the experiment. The first cause counts. */
void lab_worker_fail(int err)
{
	if (!lab_fault)
		lab_fault = -err;
	wake_up(&lab_worker_news);
}

int lab_worker_fault(void)
{
	return lab_fault;
}

/* The experiment's time. */
u64 lab_now(void)
{
	return ktime_get_ns() - lab_origin_ns;
}
