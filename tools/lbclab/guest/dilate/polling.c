// SPDX-License-Identifier: GPL-2.0
/*
 * Commands that wait without sleeping.
 *
 * Polling would cost the emulator @factor times what it costs a real machine.
 * So a task that polls is made to nap between its tries, each task by itself:
 * the clock then moves as for any sleeper, and no host waits for another.
 *
 * A nap ends at once when there is news in its host: a frame has come, or
 * another task has done some work. So the length of naps decides only how
 * exactly a task meets a time of its own, and they may grow as the wait does.
 *
 * A task polls if it keeps making system calls that do no work. One that makes
 * none polls if its registers keep returning to the same values, or if it has
 * requests in an io_uring.
 */

#include <linux/io_uring_types.h>
#include <linux/jhash.h>
#include <linux/netdevice.h>
#include <linux/sched/signal.h>
#include <linux/sched/stat.h>
#include <linux/task_work.h>
#include <linux/tracepoint.h>
#include <linux/xarray.h>
#include <net/netns/generic.h>
#include <asm/unistd.h>

#include "dilate.h"

/* Polling is 32 calls in a row that look or wait, or 1024 that may be work. */
#define DILATE_POLLING		1024
#define DILATE_SURE		32

/* A nap is a microsecond, or this part of the wait so far, up to a limit. */
#define DILATE_NAP_NS		NSEC_PER_USEC
#define DILATE_NAP_PARTS	1024
#define DILATE_LONGEST_NS	(100 * NSEC_PER_USEC)
/* Work that is taken for a spin still runs as fast as on a real CPU. */
#define DILATE_LONGEST_SPIN_NS	(10 * NSEC_PER_USEC)

/* Of each round of looks at a task that makes no calls, the first come quickly. */
#define DILATE_ROUND		128
#define DILATE_QUICK		96
#define DILATE_STATES		32
#define DILATE_STILL		16

#define DILATE_SYSCALL_BYTES	2

enum dilate_call { DILATE_WORK, DILATE_MAYBE, DILATE_POLL, DILATE_CLOCK };

/**
 * struct dilate_host - a network namespace
 * @news: rises with whatever a task of it may be waiting for
 * @napping: its tasks that are
 * @poller: the last of them to begin
 */
struct dilate_host {
	u64 news;
	u32 napping;
	const struct dilate_task *poller;
};

/**
 * struct dilate_wait - what a task has done since its last work, sleep or news
 * @score: of its calls, towards %DILATE_POLLING
 * @clock_calls: for this many more calls, it counts as reading the clock
 * @polls: it has asked for something other than the time
 * @since: the clock at its first nap, or 0
 * @spun: its instructions since it was last sure to be polling
 */
struct dilate_wait {
	u32 score;
	u32 clock_calls;
	bool polls;
	u64 since;
	u64 spun;
};

/**
 * struct dilate_task - a task of a command; it passes to the next with its PID
 * @wait: its present one
 * @news: of its host, when @wait began
 * @sleeps: its voluntary context switches, at that time or after its last nap
 * @work: takes its nap, on its way to user space
 * @queued: @work is
 * @again: its next call is the repeat of one before a nap
 * @looks: at it, since its last call
 * @still: how many of the last in a row have found one of @states
 * @states: hashes of its registers, at earlier looks
 * @next_state: the oldest of them
 * @session_spun: instructions of the session that has this PID
 * @session_idlings: dilate_idlings() when they were 0
 */
struct dilate_task {
	struct dilate_wait wait;
	u64 news;
	unsigned long sleeps;
	struct callback_head work;
	bool queued;
	bool again;
	u32 looks;
	u32 still;
	u32 states[DILATE_STATES];
	u32 next_state;
	u64 session_spun;
	u64 session_idlings;
};

static DEFINE_XARRAY_FLAGS(dilate_tasks, XA_FLAGS_LOCK_IRQ);
static unsigned int dilate_net_id;
static u64 dilate_spin_limit;

static struct pernet_operations dilate_net_ops = {
	.id	= &dilate_net_id,
	.size	= sizeof(struct dilate_host),
};

static struct dilate_task *dilate_task_of(pid_t pid)
{
	struct dilate_task *task;
	unsigned long flags;

	xa_lock_irqsave(&dilate_tasks, flags);
	task = xa_load(&dilate_tasks, pid);
	if (!task) {
		task = kzalloc(sizeof(*task), GFP_ATOMIC);
		if (task && __xa_insert(&dilate_tasks, pid, task, GFP_ATOMIC)) {
			kfree(task);
			task = NULL;
		}
	}
	xa_unlock_irqrestore(&dilate_tasks, flags);
	return task;
}

/* NULL for the kernel's tasks, and for process 1 and its helpers, which have no session. */
static struct dilate_task *dilate_command(void)
{
	if (!current->mm || !current->nsproxy || !pid_nr(task_session(current)))
		return NULL;
	return dilate_task_of(current->pid);
}

static struct dilate_host *dilate_own_host(void)
{
	return net_generic(current->nsproxy->net_ns, dilate_net_id);
}

static void dilate_tell(struct dilate_host *host)
{
	host->news++;
	if (host->napping)
		dilate_end_naps(host);
}

static void dilate_frame(void *unused, struct sk_buff *skb)
{
	dilate_tell(net_generic(dev_net(skb->dev), dilate_net_id));
}

static void dilate_catch_up(struct dilate_task *task)
{
	u64 news = dilate_own_host()->news;

	if (task->news != news || task->sleeps != current->nvcsw)
		task->wait = (struct dilate_wait){};
	task->news = news;
	task->sleeps = current->nvcsw;
}

static void dilate_take_nap(struct dilate_task *task)
{
	struct dilate_host *host = dilate_own_host();
	u64 now = dilate_now(), longest;

	/* Two in one host may talk through memory, of which there is no news. */
	if (!task->wait.since || host->poller != task)
		task->wait.since = now;
	host->poller = task;
	longest = task->looks ? DILATE_LONGEST_SPIN_NS :
		  task->wait.polls ? DILATE_LONGEST_NS : DILATE_NAP_NS;

	local_irq_disable();
	if (task->news == host->news) {
		host->napping++;
		dilate_nap(host, clamp_t(u64, (now - task->wait.since) / DILATE_NAP_PARTS,
					 DILATE_NAP_NS, longest));
		host->napping--;
	}
	task->sleeps = current->nvcsw;
	if (task->looks)
		dilate_look_soon();
	local_irq_enable();
}

static void dilate_nap_work(struct callback_head *work)
{
	struct dilate_task *task = container_of(work, struct dilate_task, work);

	if (current->nsproxy)
		dilate_take_nap(task);
	task->queued = false;
}

static void dilate_queue_nap(struct dilate_task *task)
{
	if (task->queued)
		return;
	init_task_work(&task->work, dilate_nap_work);
	task->queued = !task_work_add(current, &task->work, TWA_RESUME);
}

static enum dilate_call dilate_classify(unsigned long call, long result)
{
	if (result == -EAGAIN)
		return DILATE_POLL;
	if (in_ia32_syscall())
		return DILATE_WORK;

	switch (call) {
	case __NR_clock_gettime:
	case __NR_gettimeofday:
	case __NR_time:
	case __NR_times:
		return DILATE_CLOCK;
	case __NR_sched_yield:
	case __NR_nanosleep:
	case __NR_clock_nanosleep:
	case __NR_poll:
	case __NR_ppoll:
	case __NR_select:
	case __NR_pselect6:
	case __NR_epoll_wait:
	case __NR_epoll_pwait:
	case __NR_epoll_pwait2:
		return DILATE_POLL;
	case __NR_wait4:
	case __NR_waitid:
	case __NR_io_uring_enter:
	case __NR_io_getevents:
	case __NR_io_pgetevents:
		return result > 0 ? DILATE_WORK : DILATE_POLL;
	case __NR_access:
	case __NR_faccessat:
	case __NR_faccessat2:
	case __NR_stat:
	case __NR_fstat:
	case __NR_newfstatat:
	case __NR_statx:
	case __NR_ioctl:
	case __NR_getsockopt:
	case __NR_getpid:
	case __NR_getppid:
	case __NR_gettid:
	case __NR_getrusage:
	case __NR_kill:
	case __NR_rt_sigprocmask:
	case __NR_rt_sigpending:
		return DILATE_MAYBE;
	case __NR_read:
	case __NR_futex:
		return result > 0 ? DILATE_WORK : DILATE_MAYBE;
	default:
		return result < 0 ? DILATE_MAYBE : DILATE_WORK;
	}
}

/*
 * Return whether the task is to nap. One that reads the clock does so only just
 * before it reads, so that the time that it holds is never stale.
 */
static bool dilate_count_call(struct dilate_task *task, enum dilate_call call)
{
	struct dilate_wait *wait = &task->wait;

	task->looks = 0;
	task->still = 0;
	if (call == DILATE_WORK) {
		dilate_tell(dilate_own_host());
		return false;
	}
	dilate_catch_up(task);
	if (call != DILATE_MAYBE)
		wait->spun = 0;
	if (call == DILATE_CLOCK)
		wait->clock_calls = DILATE_POLLING;
	else
		wait->polls = true;

	if (wait->score < DILATE_POLLING) {
		wait->score += call == DILATE_MAYBE ? 1 : DILATE_POLLING / DILATE_SURE;
		return false;
	}
	if (call == DILATE_CLOCK || !wait->clock_calls)
		return true;
	wait->clock_calls--;
	return false;
}

/* A probe cannot sleep. So a call for the time is made again after the nap. */
static void dilate_syscall_exit(void *unused, struct pt_regs *regs, long result)
{
	enum dilate_call call = dilate_classify(regs->orig_ax, result);
	struct dilate_task *task = dilate_command();

	if (!task || xchg(&task->again, false) || !dilate_count_call(task, call))
		return;
	dilate_queue_nap(task);
	if (call == DILATE_CLOCK) {
		regs->ax = regs->orig_ax;
		regs->ip -= DILATE_SYSCALL_BYTES;
		task->again = true;
	}
}

void dilate_before_reading_cycles(void)
{
	struct dilate_task *task = dilate_command();

	if (task && dilate_count_call(task, DILATE_CLOCK))
		dilate_take_nap(task);
}

static bool dilate_is_still(struct dilate_task *task, const struct pt_regs *regs)
{
	u32 state = jhash(regs, offsetofend(struct pt_regs, ip), 0), i;

	for (i = 0; i < DILATE_STATES; i++)
		if (task->states[i] == state)
			return ++task->still >= DILATE_STILL;
	task->states[task->next_state++ % DILATE_STATES] = state;
	task->still = 0;
	return false;
}

/* The count of requests includes those that it has taken in advance. */
static bool dilate_awaits_ring(void)
{
	struct io_uring_task *rings = current->io_uring;

	return rings && percpu_counter_sum(&rings->inflight) > rings->cached_refs;
}

/* Each command has its own budget, which is full again when the CPU idles. */
static void dilate_charge(struct dilate_task *task, u64 instructions)
{
	struct dilate_task *leader = dilate_task_of(pid_nr(task_session(current))) ?: task;

	if (leader->session_idlings != dilate_idlings())
		leader->session_spun = 0;
	leader->session_idlings = dilate_idlings();
	leader->session_spun += instructions;
	task->wait.spun += instructions;
	if (max(leader->session_spun, task->wait.spun) > dilate_spin_limit) {
		leader->session_spun = 0;
		task->wait.spun = 0;
		dilate_blame_current();
	}
}

/* The CPU has run these since the last look. Return whether to look again soon. */
bool dilate_look_at_command(struct pt_regs *regs, u64 instructions)
{
	struct dilate_task *task = dilate_spin_limit ? dilate_command() : NULL;

	if (!task || in_serving_softirq())
		return false;
	/* The scheduler's own tick is @factor times too rare to share the CPU out. */
	if (!single_task_running()) {
		set_tsk_need_resched(current);
		set_preempt_need_resched();
	}
	dilate_catch_up(task);
	dilate_charge(task, instructions);
	if (!user_mode(regs))
		return task->looks > 1;
	if (!task->looks++)
		return false;

	if (dilate_is_still(task, regs) || (task->looks > DILATE_QUICK && dilate_awaits_ring()))
		dilate_queue_nap(task);
	return task->still || task->looks % DILATE_ROUND <= DILATE_QUICK;
}

static void dilate_watch(struct tracepoint *point, void *result)
{
	void *probe = !strcmp(point->name, "sys_exit") ? (void *)dilate_syscall_exit :
		      !strcmp(point->name, "netif_receive_skb") ? (void *)dilate_frame : NULL;
	int *err = result;

	if (probe && !*err)
		*err = tracepoint_probe_register(point, probe, NULL);
}

int dilate_watch_commands(u64 spin_limit)
{
	int err = register_pernet_subsys(&dilate_net_ops);

	if (err)
		return err;
	dilate_spin_limit = spin_limit;
	for_each_kernel_tracepoint(dilate_watch, &err);
	return err;
}
