// SPDX-License-Identifier: GPL-2.0
/* Starting a NAPI poll on a chosen CPU: at a kick, or by a timer. */

#include "datapath/waker.h"
#include "lbc_compat.h"

enum lbc_waker_state {
	LBC_WAKER_IDLE,		/* no poll is sure to come */
	LBC_WAKER_WAKING,	/* the csd is on its way */
	LBC_WAKER_RUNNING,	/* a poll or the timer is pending */
};

static void lbc_waker_wake(void *data)
{
	struct lbc_waker *waker = data;

	atomic_set(&waker->state, LBC_WAKER_RUNNING);
	napi_schedule(&waker->napi);
}

/*
 * A CPU that has started to go offline is not usable. It is about to lose its
 * ksoftirqd, which a busy switch needs.
 */
bool lbc_cpu_is_usable(u32 cpu)
{
	return cpu_active(cpu) && !lbc_cpu_is_isolated(cpu);
}

/* The waker's own CPU, or the first usable one while that will not do. */
u32 lbc_waker_cpu(const struct lbc_waker *waker)
{
	u32 cpu = READ_ONCE(waker->cpu);

	if (likely(READ_ONCE(waker->pinned) ? cpu_active(cpu) : lbc_cpu_is_usable(cpu)))
		return cpu;
	for_each_cpu(cpu, cpu_active_mask)
		if (lbc_cpu_is_usable(cpu))
			return cpu;
	return cpumask_first(cpu_active_mask);
}

/*
 * Make sure that a poll comes. BH or interrupts must be off, and a full barrier
 * must lie between the work that is announced and this call.
 */
void lbc_waker_kick(struct lbc_waker *waker)
{
	u32 cpu;

	if (atomic_read(&waker->state) != LBC_WAKER_IDLE ||
	    atomic_cmpxchg(&waker->state, LBC_WAKER_IDLE,
			   LBC_WAKER_WAKING) != LBC_WAKER_IDLE)
		return;

	/* On PREEMPT_RT a csd must not raise a softirq, so the poll runs here. */
	cpu = lbc_waker_cpu(waker);
	if (IS_ENABLED(CONFIG_PREEMPT_RT) || cpu == raw_smp_processor_id() ||
	    smp_call_function_single_async(cpu, &waker->csd))
		lbc_waker_wake(waker);
}

/* Have a poll come at once, whatever the last one was about to decide. */
void lbc_waker_poke(struct lbc_waker *waker)
{
	local_bh_disable();
	napi_schedule(&waker->napi);
	local_bh_enable();
}

/* The poll expects no other. It must look for new work after this. */
void lbc_waker_set_idle(struct lbc_waker *waker)
{
	atomic_cmpxchg(&waker->state, LBC_WAKER_RUNNING, LBC_WAKER_IDLE);
}

static enum hrtimer_restart lbc_waker_expire(struct hrtimer *timer)
{
	struct lbc_waker *waker = container_of(timer, struct lbc_waker, timer);

	atomic64_inc(&waker->fires);
	lbc_waker_set_idle(waker);
	lbc_waker_kick(waker);
	return HRTIMER_NORESTART;
}

/* The poll, which has completed, wants another at @expiry. */
void lbc_waker_arm(struct lbc_waker *waker, ktime_t expiry)
{
	if (!hrtimer_is_queued(&waker->timer) || hrtimer_get_expires(&waker->timer) != expiry)
		hrtimer_start(&waker->timer, expiry, HRTIMER_MODE_ABS_PINNED);
}

void lbc_waker_start(struct lbc_waker *waker, struct net_device *dev,
		     int (*poll)(struct napi_struct *napi, int budget))
{
	atomic_set(&waker->state, LBC_WAKER_IDLE);
	INIT_CSD(&waker->csd, lbc_waker_wake, waker);
	hrtimer_setup(&waker->timer, lbc_waker_expire, CLOCK_MONOTONIC,
		      HRTIMER_MODE_ABS_PINNED);

	/* A socket in a container must not get to run the switch. */
	set_bit(NAPI_STATE_NO_BUSY_POLL, &waker->napi.state);
	netif_napi_add(dev, &waker->napi, poll);
	napi_enable(&waker->napi);
}

void lbc_waker_stop(struct lbc_waker *waker)
{
	napi_disable(&waker->napi);
}

/*
 * After lbc_waker_stop(), wait until nothing new can refer to the waker. An RCU
 * grace period must come before this, since the last poll may arm the timer
 * after it has let go of NAPI; and after it, for the csd's handler.
 */
void lbc_waker_release(struct lbc_waker *waker)
{
	hrtimer_cancel(&waker->timer);
	while (atomic_read(&waker->state) == LBC_WAKER_WAKING)
		cond_resched();
}
