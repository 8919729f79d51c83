/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_WORKER_H
#define _LAB_WORKER_H

#include <linux/hrtimer.h>
#include <linux/list.h>
#include <linux/sched.h>
#include <linux/wait.h>

/**
 * struct lab_job - something for the worker to do
 * @list: in its queue, or empty
 * @run: does it, and may free the job. It never waits.
 */
struct lab_job {
	struct list_head list;
	void (*run)(struct lab_job *job);
};

/**
 * struct lab_timed_job - a job that can also be queued at a time
 * @job: see &struct lab_job
 * @timer: queues it
 */
struct lab_timed_job {
	struct lab_job job;
	struct hrtimer timer;
};

/* Process 1 waits here, for a fault or for the end of the flows. */
extern struct wait_queue_head lab_worker_news;

static inline void lab_job_init(struct lab_job *job, void (*run)(struct lab_job *job))
{
	INIT_LIST_HEAD(&job->list);
	job->run = run;
}

void lab_job_queue(struct lab_job *job);
void lab_job_cancel(struct lab_job *job);
void lab_timed_job_init(struct lab_timed_job *timed, void (*run)(struct lab_job *job));
void lab_timed_job_queue(struct lab_timed_job *timed, u64 at_ns);

int lab_worker_init(void);
u64 lab_worker_start(void);
void lab_worker_stop(void);
void lab_worker_fail(int err);
int lab_worker_fault(void);

u64 lab_now(void);

#endif /* _LAB_WORKER_H */
