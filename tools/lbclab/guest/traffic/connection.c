// SPDX-License-Identifier: GPL-2.0
/*
 * A TCP connection. To TCP, each end is a program that writes a message at once
 * and reads what comes. After the one message of a flow, the receiver closes, and
 * the sender does on hearing of that.
 */

#include <linux/hashtable.h>
#include <net/tcp.h>

#include "connection.h"
#include "end.h"
#include "files.h"
#include "messages.h"
#include "paths.h"

/* Just above the ports that Linux gives out. */
#define LAB_FIRST_PORT	61000

/**
 * struct lab_side - an end of a connection, and the messages that it sends
 * @end: its socket
 * @c: the connection
 * @messages: those that the other side has yet to read
 * @writing: the first of them that is not all written, or %LAB_NONE
 * @written: its bytes that are
 * @retransmits: the socket's, when the last message ended
 * @timeouts: likewise
 */
struct lab_side {
	struct lab_end end;
	struct lab_connection *c;
	struct lab_queue messages;
	u32 writing;
	u64 written;
	u32 retransmits;
	u32 timeouts;
};

/**
 * struct lab_connection - it lasts until its client closes
 * @client: the side that connects
 * @server: the side that accepts
 * @channel: its number
 * @key: what the server can tell of it
 * @unaccepted: in lab_unaccepted, by @key
 * @trail: of the flow that the client sends
 * @spare: the next that its channel has with nothing to do
 * @list: in lab_connections
 */
struct lab_connection {
	struct lab_side client;
	struct lab_side server;
	u32 channel;
	u64 key;
	struct hlist_node unaccepted;
	struct lab_trail trail;
	struct lab_connection *spare;
	struct list_head list;
};

/**
 * struct lab_listener - what a connection inherits, it inherits from here
 * @end: its socket
 * @node: among its host's
 * @port: which stands for a congestion control and a TOS
 */
struct lab_listener {
	struct lab_end end;
	struct hlist_node node;
	u16 port;
};

static DEFINE_HASHTABLE(lab_unaccepted, 14);
static struct lab_add_congestion lab_congestions[LAB_MAX_CONGESTIONS];
static u32 lab_congestion_count;

/* It changes with interrupts off, as a sample may be taken in one. */
static LIST_HEAD(lab_connections);

/* For each channel: its connection, or for a pool the first that is spare. */
static struct lab_connection **lab_by_channel;

static struct lab_side *lab_other(struct lab_side *side)
{
	return side == &side->c->client ? &side->c->server : &side->c->client;
}

static struct sockaddr_in lab_endpoint(const struct lab_channel *channel)
{
	return (struct sockaddr_in) {
		.sin_family = AF_INET,
		.sin_port = htons(LAB_FIRST_PORT + (channel->tos >> 2) * LAB_MAX_CONGESTIONS +
				  channel->congestion),
		.sin_addr.s_addr = lab_hosts[channel->dst].address,
	};
}

static int lab_open(struct lab_end *end, u32 host, const struct lab_channel *channel)
{
	char *name = lab_congestions[channel->congestion].name;
	int err = lab_end_open(end, &lab_hosts[host], SOCK_STREAM, channel->tos);

	if (err || !*name)
		return err;
	return end->sock->ops->setsockopt(end->sock, SOL_TCP, TCP_CONGESTION,
					  KERNEL_SOCKPTR(name), strlen(name));
}

/* Programs that keep a connection open turn Nagle's algorithm off. */
static void lab_side_opened(struct lab_side *side)
{
	if (lab_channels[side->c->channel].kind != LAB_ONCE)
		tcp_sock_set_nodelay(side->end.sock->sk);
}

/* Give the side's first message what TCP has counted since the one before. */
static void lab_side_account(struct lab_side *side)
{
	struct lab_result *result = &lab_results[side->messages.first];
	const struct tcp_sock *tp = tcp_sk(side->end.sock->sk);
#ifdef LAB_HAVE_TOTAL_RTO
	u16 timeouts = tp->total_rto;
#else
	u16 timeouts = tp->timeout_rehash;
#endif
	struct tcp_info info;

	result->retransmits = tp->total_retrans - side->retransmits;
	result->timeouts = (u16)(timeouts - side->timeouts);
	side->retransmits = tp->total_retrans;
	side->timeouts = timeouts;
	if (lab_channels[side->c->channel].kind == LAB_ONCE) {
		tcp_get_info(side->end.sock->sk, &info);
		result->busy_us = info.tcpi_busy_time;
		result->limited_us = info.tcpi_rwnd_limited + info.tcpi_sndbuf_limited;
	}
}

static void lab_destroy(struct lab_connection *c)
{
	local_irq_disable();
	list_del(&c->list);
	local_irq_enable();
	hash_del(&c->unaccepted);
	lab_trail_end(&c->trail);
	lab_end_close(&c->server.end);
	lab_end_close(&c->client.end);
	kfree(c);
}

/* Whatever was on its way has failed. If nothing was, the connection is merely over. */
static void lab_close(struct lab_connection *c, int err)
{
	const struct lab_channel *channel = &lab_channels[c->channel];
	struct lab_side *side = c->client.messages.first != LAB_NONE ? &c->client : &c->server;

	if (side->messages.first != LAB_NONE) {
		lab_side_account(side);
		lab_message_fail(side->messages.first, err);
	} else if (channel->kind != LAB_ONCE) {
		lab_worker_fail(err);
	} else if (channel->closed != LAB_NONE) {
		lab_message_release(channel->closed);
	}
	lab_destroy(c);
}

/* The other side has read all of @from's first message. */
static void lab_arrived(struct lab_side *from)
{
	struct lab_connection *c = from->c;

	lab_side_account(from);
	lab_message_end(lab_queue_pop(&from->messages), lab_now());
	if (lab_channels[c->channel].kind == LAB_ONCE) {
		lab_end_close(&c->server.end);
	} else if (lab_channels[c->channel].kind == LAB_POOL) {
		c->spare = lab_by_channel[c->channel];
		lab_by_channel[c->channel] = c;
	}
}

static int lab_read(struct lab_side *side)
{
	struct lab_side *from = lab_other(side);
	u32 message;
	int length;
	u64 left;

	while ((message = from->messages.first) != LAB_NONE) {
		left = lab_messages[message].size - lab_results[message].bytes;
		length = left ? lab_end_read(&side->end, left) : 0;
		if (length < 0)
			return length == -EAGAIN ? 0 : length;
		lab_message_deliver(message, length);
		if (length < left)
			break;
		lab_arrived(from);
	}
	return 0;
}

static int lab_write(struct lab_side *side)
{
	u32 message;
	int length;

	while ((message = side->writing) != LAB_NONE) {
		length = lab_end_write(&side->end, lab_messages[message].size - side->written);
		if (length < 0)
			return length == -EAGAIN ? 0 : length;
		side->written += length;
		if (side->written == lab_messages[message].size) {
			side->writing = lab_results[message].next;
			side->written = 0;
		}
	}
	return 0;
}

static void lab_serve(struct lab_job *job)
{
	struct lab_side *side = container_of(job, struct lab_side, end.job);
	struct sock *sk = side->end.sock->sk;
	int err;

	if (sk->sk_state == TCP_SYN_SENT)
		return;
	if (sk->sk_state == TCP_ESTABLISHED)
		err = lab_write(side) ?: lab_read(side);
	else
		err = sock_error(sk) ?: -ECONNRESET;
	if (err)
		lab_close(side->c, err);
}

static void lab_adopt(struct socket *sock)
{
	const struct inet_sock *inet = inet_sk(sock->sk);
	u64 key = lab_key(inet->inet_daddr, inet->inet_dport, inet->inet_saddr, inet->inet_sport);
	struct lab_connection *c;

	hash_for_each_possible(lab_unaccepted, c, unaccepted, key) {
		if (c->key == key) {
			hash_del(&c->unaccepted);
			lab_end_attach(&c->server.end, sock);
			lab_side_opened(&c->server);
			lab_serve(&c->server.end.job);
			return;
		}
	}
	lab_socket_close(sock);
}

static void lab_accept(struct lab_job *job)
{
	struct lab_end *listener = container_of(job, struct lab_end, job);
	struct socket *sock;
	int err;

	while (!reqsk_queue_empty(&inet_csk(listener->sock->sk)->icsk_accept_queue)) {
		err = kernel_accept(listener->sock, &sock, O_NONBLOCK);
		if (err) {
			lab_worker_fail(err);
			return;
		}
		lab_adopt(sock);
	}
}

/* Have the channel's @dst accept its connections, unless it does already. */
int lab_listen(const struct lab_channel *channel)
{
	struct sockaddr_in address = lab_endpoint(channel);
	struct lab_host *host = &lab_hosts[channel->dst];
	struct lab_listener *listener;

	if (channel->congestion >= lab_congestion_count)
		return -EINVAL;
	hlist_for_each_entry(listener, &host->listeners, node)
		if (listener->port == ntohs(address.sin_port))
			return 0;

	listener = kzalloc(sizeof(*listener), GFP_KERNEL);
	if (!listener)
		return -ENOMEM;
	listener->port = ntohs(address.sin_port);
	hlist_add_head(&listener->node, &host->listeners);
	lab_job_init(&listener->end.job, lab_accept);
	return lab_open(&listener->end, channel->dst, channel) ?:
	       kernel_bind(listener->end.sock, (void *)&address, sizeof(address)) ?:
	       kernel_listen(listener->end.sock, host->net->core.sysctl_somaxconn);
}

static void lab_side_init(struct lab_side *side, struct lab_connection *c)
{
	side->c = c;
	side->messages.first = LAB_NONE;
	side->writing = LAB_NONE;
	lab_job_init(&side->end.job, lab_serve);
}

static struct lab_connection *lab_connect(u32 number)
{
	const struct lab_channel *channel = &lab_channels[number];
	struct lab_connection *c = kzalloc(sizeof(*c), GFP_KERNEL);
	struct sockaddr_in to = lab_endpoint(channel);
	int err;

	if (!c)
		return ERR_PTR(-ENOMEM);
	c->channel = number;
	lab_side_init(&c->client, c);
	lab_side_init(&c->server, c);
	local_irq_disable();
	list_add_tail(&c->list, &lab_connections);
	local_irq_enable();

	err = lab_open(&c->client.end, channel->src, channel) ?:
	      kernel_connect(c->client.end.sock, (void *)&to, sizeof(to), O_NONBLOCK);
	if (err && err != -EINPROGRESS) {
		lab_destroy(c);
		return ERR_PTR(err);
	}
	lab_side_opened(&c->client);
	c->key = lab_end_key(&c->client.end);
	hash_add(lab_unaccepted, &c->unaccepted, c->key);
	return c;
}

/* A reply, or a message without bytes, must follow the end of those before it. */
int lab_connection_send(u32 message)
{
	u32 channel = lab_messages[message].channel;
	struct lab_connection *c = lab_by_channel[channel] ?: lab_connect(channel);
	struct lab_side *side;

	if (IS_ERR(c))
		return PTR_ERR(c);
	lab_by_channel[channel] = lab_channels[channel].kind == LAB_POOL ? c->spare : c;

	lab_trail_follow(&c->trail, &c->client.end, message);
	side = lab_messages[message].is_reply ? &c->server : &c->client;
	lab_queue_push(&side->messages, message);
	if (side->writing == LAB_NONE && lab_messages[message].size) {
		side->writing = message;
		if (side->end.sock->sk->sk_state != TCP_SYN_SENT)
			lab_job_queue(&side->end.job);
	}
	return 0;
}

/* End a flow here and now, as killing its sender would. */
void lab_connection_stop(u32 message)
{
	struct lab_connection *c = lab_by_channel[lab_messages[message].channel];

	if (lab_worker_fault())
		return;
	lab_side_account(&c->client);
	lab_message_end(lab_queue_pop(&c->client.messages), lab_now());
	sock_no_linger(c->client.end.sock->sk);
	if (c->server.end.sock)
		sock_no_linger(c->server.end.sock->sk);
	lab_close(c, 0);
}

/* Append a struct lab_tcp_sample for each flow that is under way, while there is room. */
int lab_connections_sample(u64 time_ns)
{
	struct lab_tcp_sample *sample;
	struct lab_connection *c;
	const struct tcp_sock *tp;
	u32 message;

	list_for_each_entry(c, &lab_connections, list) {
		if (!lab_share->tcp_rows)
			break;
		message = c->client.messages.first;
		if (message >= lab_share->flows)
			continue;
		sample = (void *)lab_files_begin("tcp", sizeof(*sample));
		if (!sample)
			return -EFBIG;
		tp = tcp_sk(c->client.end.sock->sk);
		*sample = (struct lab_tcp_sample) {
			.time_ns = time_ns,
			.bytes = lab_results[message].bytes,
			.rtt_ns = (u64)tp->srtt_us * NSEC_PER_USEC / 8,
			.message = message,
			.cwnd = tcp_snd_cwnd(tp),
			.ssthresh = tcp_in_initial_slowstart(tp) ? 0 : tp->snd_ssthresh,
			.retransmits = tp->total_retrans - c->client.retransmits,
		};
		lab_files_end((char *)sample, (char *)(sample + 1));
		lab_share->tcp_rows--;
	}
	return 0;
}

/* Complete the results of the messages that are under way. */
void lab_connections_report(void)
{
	struct lab_connection *c;

	list_for_each_entry(c, &lab_connections, list) {
		if (c->client.messages.first != LAB_NONE)
			lab_side_account(&c->client);
		if (c->server.messages.first != LAB_NONE)
			lab_side_account(&c->server);
	}
}

void lab_connections_abort(void)
{
	struct lab_connection *c, *next;

	list_for_each_entry_safe(c, next, &lab_connections, list) {
		sock_no_linger(c->client.end.sock->sk);
		lab_destroy(c);
	}
}

int lab_connections_add_congestion(const struct lab_add_congestion *add)
{
	if (lab_congestion_count == LAB_MAX_CONGESTIONS)
		return -E2BIG;
	strscpy(lab_congestions[lab_congestion_count++].name, add->name, sizeof(add->name));
	return 0;
}

int lab_connections_prepare(void)
{
	lab_by_channel = kvcalloc(lab_share->channels + 1, sizeof(*lab_by_channel), GFP_KERNEL);
	return lab_by_channel ? 0 : -ENOMEM;
}
