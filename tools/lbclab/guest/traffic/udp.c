// SPDX-License-Identifier: GPL-2.0
/*
 * A message as datagrams, evenly spaced. Each has the time of its sending.
 *
 * One that the sender's socket has no room for is lost, like any other. The
 * message ends with the last that arrives: at once if all do, and otherwise once
 * none has for longer than any could take.
 */

#include <linux/math64.h>
#include <net/inet_sock.h>

#include "end.h"
#include "files.h"
#include "messages.h"
#include "paths.h"
#include "udp.h"

#define LAB_MAX_DATAGRAM	9216

/**
 * struct lab_stream - it lasts as long as the guest
 * @pacer: sends what is due, and in the end gives up on what is missing
 * @sender: its job does nothing, as no answer comes
 * @receiver: a socket of its own
 * @trail: of its datagrams
 * @offered: the bytes that have been sent
 * @last_ns: when the last datagram arrived
 * @result: so far
 * @list: in lab_streams
 */
struct lab_stream {
	struct lab_timed_job pacer;
	struct lab_end sender;
	struct lab_end receiver;
	struct lab_trail trail;
	u64 offered;
	u64 last_ns;
	struct lab_udp_result result;
	struct list_head list;
};

static LIST_HEAD(lab_streams);

static bool lab_stream_is_sent(const struct lab_stream *s)
{
	return s->offered >= lab_messages[s->result.message].size;
}

static void lab_stream_end(struct lab_stream *s)
{
	hrtimer_cancel(&s->pacer.timer);
	lab_job_cancel(&s->pacer.job);
	lab_trail_end(&s->trail);
	lab_end_close(&s->sender);
	lab_end_close(&s->receiver);
	lab_message_end(s->result.message, s->last_ns ?: lab_now());
}

static void lab_stream_pace(struct lab_job *job)
{
	struct lab_stream *s = container_of(job, struct lab_stream, pacer.job);
	const struct lab_message *message = &lab_messages[s->result.message];
	const struct lab_channel *channel = &lab_channels[message->channel];
	static u64 datagram[LAB_MAX_DATAGRAM / sizeof(u64)];
	struct msghdr msg = { .msg_flags = LAB_MSG_FLAGS };
	struct kvec data = { datagram, channel->length };
	u64 now = lab_now();

	if (lab_stream_is_sent(s)) {
		if (now >= s->last_ns + lab_share->linger_ns)
			lab_stream_end(s);
		else
			lab_timed_job_queue(&s->pacer, s->last_ns + lab_share->linger_ns);
		return;
	}
	datagram[0] = now;
	kernel_sendmsg(s->sender.sock, &msg, &data, 1, data.iov_len);
	s->result.sent++;
	s->offered += channel->length;
	lab_timed_job_queue(&s->pacer, lab_stream_is_sent(s) ? now + lab_share->linger_ns :
			    lab_results[s->result.message].start_ns +
			    mul_u64_u64_div_u64(s->offered, 8 * NSEC_PER_SEC, channel->rate));
}

static void lab_stream_receive(struct lab_job *job)
{
	struct lab_stream *s = container_of(job, struct lab_stream, receiver.job);
	u64 sent_ns;
	int length;

	for (;;) {
		struct kvec start = { &sent_ns, sizeof(sent_ns) };
		struct msghdr msg = {};

		length = kernel_recvmsg(s->receiver.sock, &msg, &start, 1, start.iov_len,
					MSG_DONTWAIT | MSG_TRUNC);
		if (length < (int)sizeof(sent_ns))
			break;
		s->last_ns = lab_now();
		s->result.received++;
		s->result.delay_sum_ns += s->last_ns - sent_ns;
		s->result.delay_max_ns = max(s->result.delay_max_ns, s->last_ns - sent_ns);
		lab_message_deliver(s->result.message, length);
	}
	if (lab_stream_is_sent(s) && s->result.received == s->result.sent)
		lab_stream_end(s);
}

static void lab_stream_ignore(struct lab_job *job)
{
}

int lab_udp_send(u32 message)
{
	const struct lab_channel *channel = &lab_channels[lab_messages[message].channel];
	struct sockaddr_in to = { AF_INET, 0, { lab_hosts[channel->dst].address } };
	struct lab_stream *s;
	int err;

	if (channel->length > LAB_MAX_DATAGRAM || !channel->rate)
		return -EINVAL;
	s = kzalloc(sizeof(*s), GFP_KERNEL);
	if (!s)
		return -ENOMEM;
	s->result.message = message;
	list_add_tail(&s->list, &lab_streams);
	lab_timed_job_init(&s->pacer, lab_stream_pace);
	lab_job_init(&s->sender.job, lab_stream_ignore);
	lab_job_init(&s->receiver.job, lab_stream_receive);

	err = lab_end_open(&s->receiver, &lab_hosts[channel->dst], SOCK_DGRAM, 0) ?:
	      kernel_bind(s->receiver.sock, (void *)&to, sizeof(to));
	if (err)
		return err;
	to.sin_port = inet_sk(s->receiver.sock->sk)->inet_sport;
	err = lab_end_open(&s->sender, &lab_hosts[channel->src], SOCK_DGRAM, channel->tos) ?:
	      kernel_connect(s->sender.sock, (void *)&to, sizeof(to), 0);
	if (err)
		return err;
	lab_trail_follow(&s->trail, &s->sender, message);
	lab_stream_pace(&s->pacer.job);
	return 0;
}

void lab_udp_report(void)
{
	struct lab_udp_result *result;
	struct lab_stream *s;

	list_for_each_entry(s, &lab_streams, list) {
		local_irq_disable();
		result = (void *)lab_files_begin("udp", sizeof(*result));
		if (result) {
			*result = s->result;
			lab_files_end((char *)result, (char *)(result + 1));
		}
		local_irq_enable();
		if (!result)
			lab_worker_fail(-EFBIG);
	}
}
