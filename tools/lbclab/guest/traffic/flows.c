// SPDX-License-Identifier: GPL-2.0
/* The schedule of flows, which the host has put in the shared memory. */

#include <linux/hrtimer.h>

#include "connection.h"
#include "flows.h"
#include "hosts.h"
#include "lab_clock.h"
#include "worker.h"

static struct lab_share *lab_share;
static const struct lab_flow *lab_flows;
static struct lab_result *lab_results;
static struct hrtimer lab_alarm;
static struct lab_job lab_starter;
static u64 lab_flows_over;

static void lab_flow_is_over(void)
{
	if (++lab_flows_over == lab_share->flows)
		wake_up(&lab_worker_news);
}

bool lab_flows_are_over(void)
{
	return lab_share && lab_flows_over == lab_share->flows;
}

/* Flows that are due together start together, as each has a host of its own. */
static void lab_start_due(struct lab_job *job)
{
	u64 now, next;
	int err = 0;

	lab_clock_hold(true);
	now = lab_now();
	while (!err && (next = lab_share->started) < lab_share->flows) {
		if (lab_flows[next].start_ns > now) {
			hrtimer_start(&lab_alarm, lab_flows[next].start_ns - now, HRTIMER_MODE_REL);
			break;
		}
		lab_share->started++;
		lab_share->pulse++;
		err = lab_connect(&lab_flows[next], &lab_results[next], lab_flow_is_over);
	}
	lab_clock_hold(false);
	if (err)
		lab_worker_fail(err);
}

static enum hrtimer_restart lab_alarm_ring(struct hrtimer *timer)
{
	lab_job_queue(&lab_starter);
	return HRTIMER_NORESTART;
}

int lab_flows_prepare(void)
{
	const struct lab_flow *flow;
	int err = 0;

	lab_share = lab_clock_share();
	lab_flows = (void *)lab_share + LAB_FLOWS;
	lab_results = (struct lab_result *)(lab_flows + lab_share->flows);
	lab_job_init(&lab_starter, lab_start_due);
#ifdef LAB_HAVE_HRTIMER_SETUP
	hrtimer_setup(&lab_alarm, lab_alarm_ring, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
#else
	hrtimer_init(&lab_alarm, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	lab_alarm.function = lab_alarm_ring;
#endif

	for (flow = lab_flows; flow < lab_flows + lab_share->flows && !err; flow++) {
		if (max(flow->src, flow->dst) >= LAB_MAX_HOSTS ||
		    !lab_hosts[flow->src].net || !lab_hosts[flow->dst].net)
			return -EINVAL;
		lab_share->pulse++;
		err = lab_hosts_introduce(&lab_hosts[flow->src], &lab_hosts[flow->dst]) ?:
		      lab_listen(&lab_hosts[flow->dst], flow->congestion);
	}
	return err;
}

void lab_flows_start(void)
{
	lab_job_queue(&lab_starter);
}
