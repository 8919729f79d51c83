// SPDX-License-Identifier: GPL-2.0
/* The traffic that the host has put in the shared memory, and what needs what. */

#include "lab_clock.h"
#include "messages.h"

struct lab_share *lab_share;
const struct lab_channel *lab_channels;
struct lab_message *lab_messages;
const struct lab_alarm *lab_alarms;
struct lab_result *lab_results;

static const u32 *lab_followers;
static struct lab_queue lab_ready = { LAB_NONE };
static struct lab_job *lab_on_ready;
static u64 lab_ended;

void lab_queue_push(struct lab_queue *queue, u32 message)
{
	lab_results[message].next = LAB_NONE;
	if (queue->first == LAB_NONE)
		queue->first = message;
	else
		lab_results[queue->last].next = message;
	queue->last = message;
}

u32 lab_queue_pop(struct lab_queue *queue)
{
	u32 message = queue->first;

	if (message != LAB_NONE)
		queue->first = lab_results[message].next;
	return message;
}

/* @on_ready is queued whenever a message has all that it needs. */
void lab_messages_open(struct lab_job *on_ready)
{
	lab_on_ready = on_ready;
	lab_share = lab_clock_share();
	lab_channels = (void *)lab_share + LAB_TRAFFIC;
	lab_messages = (struct lab_message *)(lab_channels + lab_share->channels);
	lab_alarms = (struct lab_alarm *)(lab_messages + lab_share->messages + 1);
	lab_results = (struct lab_result *)(lab_alarms + lab_share->alarms);
	lab_followers = (u32 *)(lab_results + lab_share->messages);
}

bool lab_messages_are_over(void)
{
	return lab_share && lab_ended == lab_share->messages;
}

/* The next that is to start, or LAB_NONE. */
u32 lab_messages_take_ready(void)
{
	return lab_queue_pop(&lab_ready);
}

/* One of its needs is met. It may need only some of what it follows. */
void lab_message_release(u32 message)
{
	if (!lab_messages[message].needs || --lab_messages[message].needs)
		return;
	lab_queue_push(&lab_ready, message);
	lab_job_queue(lab_on_ready);
}

void lab_message_deliver(u32 message, u64 bytes)
{
	struct lab_result *result = &lab_results[message];

	result->bytes += bytes;
	lab_share->delivered += bytes;
	if (lab_share->mark_ns && lab_now() <= lab_share->mark_ns)
		result->bytes_by_mark = result->bytes;
}

/* No end is at time 0, which stands for a message that has not started. */
void lab_message_end(u32 message, u64 end_ns)
{
	u32 i;

	lab_results[message].end_ns = end_ns ?: 1;
	for (i = lab_messages[message].followers; i < lab_messages[message + 1].followers; i++)
		lab_message_release(lab_followers[i]);
	if (++lab_ended == lab_share->messages)
		wake_up(&lab_worker_news);
}

/* What follows it could never start, so this ends the experiment. */
void lab_message_fail(u32 message, int err)
{
	lab_results[message].error = -err;
	if (!lab_worker_fault())
		lab_share->failed = message + 1;
	lab_worker_fail(err);
}
