/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_MESSAGES_H
#define _LAB_MESSAGES_H

#include "lab_share.h"
#include "worker.h"

/**
 * struct lab_queue - messages in a row, by their numbers
 * @first: or %LAB_NONE
 * @last: if there is a @first
 */
struct lab_queue {
	u32 first;
	u32 last;
};

extern struct lab_share *lab_share;
extern const struct lab_channel *lab_channels;
extern struct lab_message *lab_messages;
extern const struct lab_alarm *lab_alarms;
extern struct lab_result *lab_results;

void lab_queue_push(struct lab_queue *queue, u32 message);
u32 lab_queue_pop(struct lab_queue *queue);

void lab_messages_open(struct lab_job *on_ready);
bool lab_messages_are_over(void);
u32 lab_messages_take_ready(void);

void lab_message_release(u32 message);
void lab_message_deliver(u32 message, u64 bytes);
void lab_message_end(u32 message, u64 end_ns);
void lab_message_fail(u32 message, int err);

#endif /* _LAB_MESSAGES_H */
