// SPDX-License-Identifier: GPL-2.0
/* Rings the alarms, and gives each message that is ready to its channel. */

#include "connection.h"
#include "hosts.h"
#include "lab_clock.h"
#include "messages.h"
#include "schedule.h"
#include "udp.h"

static struct lab_timed_job lab_starter;
static u64 lab_alarms_rung, lab_armed_for = LAB_NEVER;

static void lab_start(u32 message, u64 now)
{
	u32 channel = lab_messages[message].channel;
	int err = 0;

	lab_results[message].start_ns = now;
	lab_results[message].end_ns = LAB_NEVER;
	if (channel == LAB_NONE)
		lab_message_end(message, now);
	else if (lab_channels[channel].kind == LAB_UDP)
		err = lab_udp_send(message);
	else
		err = lab_connection_send(message);
	if (err)
		lab_message_fail(message, err);
}

static void lab_ring_alarms(u64 now)
{
	const struct lab_alarm *alarm;

	for (; lab_alarms_rung < lab_share->alarms; lab_alarms_rung++) {
		alarm = &lab_alarms[lab_alarms_rung];
		if (alarm->at_ns > now) {
			if (lab_armed_for != alarm->at_ns)
				lab_timed_job_queue(&lab_starter, alarm->at_ns);
			lab_armed_for = alarm->at_ns;
			return;
		}
		lab_share->worst_start_ns = max(lab_share->worst_start_ns, now - alarm->at_ns);
		if (!alarm->stops)
			lab_message_release(alarm->message);
		else if (lab_results[alarm->message].end_ns == LAB_NEVER)
			lab_connection_stop(alarm->message);
		else	/* A CPU that is far too slow has yet to start it. */
			lab_messages[alarm->message].channel = LAB_NONE;
	}
}

/* Messages that are due together start together, as each has a host of its own. */
static void lab_start_due(struct lab_job *job)
{
	u32 message;
	u64 now;

	lab_clock_hold(true);
	now = lab_now();
	lab_ring_alarms(now);
	while (!lab_worker_fault() && (message = lab_messages_take_ready()) != LAB_NONE) {
		lab_share->pulse++;
		lab_start(message, now);
	}
	lab_clock_hold(false);
}

int lab_schedule_prepare(void)
{
	const struct lab_channel *channel;
	int err;

	lab_timed_job_init(&lab_starter, lab_start_due);
	lab_messages_open(&lab_starter.job);
	err = lab_connections_prepare();
	for (channel = lab_channels; channel < lab_channels + lab_share->channels && !err;
	     channel++) {
		if (max(channel->src, channel->dst) >= LAB_MAX_HOSTS ||
		    !lab_hosts[channel->src].net || !lab_hosts[channel->dst].net)
			return -EINVAL;
		lab_share->pulse++;
		err = lab_hosts_introduce(&lab_hosts[channel->src], &lab_hosts[channel->dst]);
		if (!err && channel->kind != LAB_UDP)
			err = lab_listen(channel);
	}
	return err;
}

void lab_schedule_start(void)
{
	lab_job_queue(&lab_starter.job);
}
