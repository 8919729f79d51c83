// SPDX-License-Identifier: GPL-2.0
/*
 * Both ends of a flow. To TCP, the sender is a program that connects and then
 * writes all its bytes at once, and the receiver one that reads what comes. The
 * receiver closes when it has the last byte, and the sender on hearing of that.
 *
 * No byte is ever copied: senders lend one page of zeros, and receivers discard.
 */

#include <linux/bvec.h>
#include <linux/hashtable.h>
#include <net/tcp.h>

#include "connection.h"
#include "lab_clock.h"
#include "worker.h"

/* Just above the ports that Linux gives out. */
#define LAB_FIRST_PORT		61000

/* What one call sends at most. */
#define LAB_SEND_PAGES		2048

#define LAB_MSG_FLAGS		(MSG_DONTWAIT | MSG_NOSIGNAL)

/**
 * struct lab_end - a socket
 * @job: runs when a program would be woken for it
 * @sock: NULL before it is accepted, and once it is closed
 */
struct lab_end {
	struct lab_job job;
	struct socket *sock;
};

/**
 * struct lab_connection - it lasts until its sender closes
 * @sender: see above
 * @receiver: see above
 * @flow: what it is to carry
 * @result: what it has carried
 * @over: to call once it has finished or failed; NULL afterwards
 * @sent: the bytes that the sender has written
 * @key: what the receiver can tell of it
 * @unaccepted: in lab_unaccepted, by @key
 * @list: in lab_connections
 */
struct lab_connection {
	struct lab_end sender;
	struct lab_end receiver;
	const struct lab_flow *flow;
	struct lab_result *result;
	void (*over)(void);
	u64 sent;
	u64 key;
	struct hlist_node unaccepted;
	struct list_head list;
};

static DEFINE_HASHTABLE(lab_unaccepted, 14);
static LIST_HEAD(lab_connections);
static struct lab_add_congestion lab_congestions[LAB_MAX_CONGESTIONS];
static u32 lab_congestion_count;
static struct bio_vec lab_zeros[LAB_SEND_PAGES];

/* Sockets */

/* Until it is accepted, a socket has its listener's end. */
static void lab_end_wake(struct sock *sk)
{
	struct lab_end *end = sk->sk_user_data;

	if (end)
		lab_job_queue(&end->job);
}

static void lab_end_write_space(struct sock *sk)
{
	if (sk->sk_socket && __sk_stream_is_writeable(sk, 1)) {
		clear_bit(SOCK_NOSPACE, &sk->sk_socket->flags);
		lab_end_wake(sk);
	}
}

static void lab_end_attach(struct lab_end *end, struct socket *sock)
{
	struct sock *sk = sock->sk;

	end->sock = sock;
	lock_sock(sk);
	sk->sk_user_data = end;
	sk->sk_state_change = lab_end_wake;
	sk->sk_data_ready = lab_end_wake;
	sk->sk_error_report = lab_end_wake;
	sk->sk_write_space = lab_end_write_space;
	release_sock(sk);
}

static void lab_socket_close(struct socket *sock)
{
	lock_sock(sock->sk);
	sock->sk->sk_user_data = NULL;
	release_sock(sock->sk);
	sock_release(sock);
}

static void lab_end_close(struct lab_end *end)
{
	if (!end->sock)
		return;
	lab_socket_close(end->sock);
	lab_job_cancel(&end->job);
	end->sock = NULL;
}

static int lab_end_open(struct lab_end *end, const struct lab_host *host, u32 congestion)
{
	char *name = lab_congestions[congestion].name;
	struct socket *sock;
	int err;

	err = sock_create_kern(host->net, AF_INET, SOCK_STREAM, IPPROTO_TCP, &sock);
	if (err)
		return err;
	lab_end_attach(end, sock);
	return *name ? sock->ops->setsockopt(sock, SOL_TCP, TCP_CONGESTION,
					     KERNEL_SOCKPTR(name), strlen(name)) : 0;
}

static struct sockaddr_in lab_endpoint(const struct lab_host *host, u32 congestion)
{
	return (struct sockaddr_in) {
		.sin_family = AF_INET,
		.sin_port = htons(LAB_FIRST_PORT + congestion),
		.sin_addr.s_addr = host->address,
	};
}

/* Hosts differ only in the lower half of their addresses. */
static u64 lab_key(__be32 src, __be16 src_port, __be32 dst, __be16 dst_port)
{
	return (u64)(u16)ntohl(src) << 48 | (u64)ntohs(src_port) << 32 |
	       (u64)(u16)ntohl(dst) << 16 | ntohs(dst_port);
}

/* A connection's life */

static void lab_read_sender(struct lab_connection *c)
{
	struct tcp_info info;

	tcp_get_info(c->sender.sock->sk, &info);
	c->result->retransmits = info.tcpi_total_retrans;
	c->result->busy_us = info.tcpi_busy_time;
	c->result->rwnd_limited_us = info.tcpi_rwnd_limited;
	c->result->sndbuf_limited_us = info.tcpi_sndbuf_limited;
}

/* The flow is complete, or has failed with @err. */
static void lab_finish(struct lab_connection *c, int err)
{
	if (!c->over)
		return;
	if (err == -ENOMEM || err == -ENOBUFS)
		lab_worker_fail(-ENOMEM);
	c->result->error = -err;
	lab_read_sender(c);
	hash_del(&c->unaccepted);
	lab_end_close(&c->receiver);
	c->over();
	c->over = NULL;
}

static void lab_destroy(struct lab_connection *c)
{
	hash_del(&c->unaccepted);
	lab_end_close(&c->receiver);
	lab_end_close(&c->sender);
	list_del(&c->list);
	kfree(c);
}

/* Return how many of @length bytes the socket has taken, or an error. */
static int lab_write(struct socket *sock, u64 length)
{
#ifdef MSG_SPLICE_PAGES
	size_t most = min_t(u64, length, LAB_SEND_PAGES * PAGE_SIZE);
	struct msghdr msg = {
		.msg_flags = LAB_MSG_FLAGS | MSG_SPLICE_PAGES | (most < length ? MSG_MORE : 0),
	};

	iov_iter_bvec(&msg.msg_iter, ITER_SOURCE, lab_zeros, LAB_SEND_PAGES, most);
	return sock_sendmsg(sock, &msg);
#else
	return kernel_sendpage(sock, lab_zeros->bv_page, 0, min_t(u64, length, PAGE_SIZE),
			       LAB_MSG_FLAGS | (length > PAGE_SIZE ? MSG_SENDPAGE_NOTLAST : 0));
#endif
}

static void lab_send(struct lab_job *job)
{
	struct lab_connection *c = container_of(job, struct lab_connection, sender.job);
	struct sock *sk = c->sender.sock->sk;
	int sent = 0;

	if (sk->sk_state == TCP_SYN_SENT)
		return;
	while (sk->sk_state == TCP_ESTABLISHED && c->sent < c->flow->size && sent >= 0) {
		sent = lab_write(c->sender.sock, c->flow->size - c->sent);
		c->sent += max(sent, 0);
	}
	if (sent == -EAGAIN || (sent >= 0 && sk->sk_state == TCP_ESTABLISHED))
		return;
	lab_finish(c, min(sent, 0) ?: sock_error(sk) ?: -ECONNRESET);
	lab_destroy(c);
}

static void lab_receive(struct lab_job *job)
{
	struct lab_connection *c = container_of(job, struct lab_connection, receiver.job);
	struct lab_share *share = lab_clock_share();
	struct msghdr msg = {};
	struct kvec none = { .iov_len = 1 << 30 };
	int length;

	length = kernel_recvmsg(c->receiver.sock, &msg, &none, 1, none.iov_len,
				MSG_DONTWAIT | MSG_TRUNC);
	if (length > 0) {
		c->result->bytes += length;
		share->delivered += length;
		if (share->mark_ns && lab_now() <= share->mark_ns)
			c->result->bytes_by_mark = c->result->bytes;
	}
	if (c->result->bytes == c->flow->size) {
		c->result->end_ns = lab_now();
		lab_finish(c, 0);
	} else if (length <= 0 && length != -EAGAIN) {
		lab_finish(c, length ?: -ECONNRESET);
	}
}

static void lab_adopt(struct socket *sock)
{
	const struct inet_sock *inet = inet_sk(sock->sk);
	u64 key = lab_key(inet->inet_daddr, inet->inet_dport, inet->inet_saddr, inet->inet_sport);
	struct lab_connection *c;

	hash_for_each_possible(lab_unaccepted, c, unaccepted, key) {
		if (c->key == key) {
			hash_del(&c->unaccepted);
			lab_end_attach(&c->receiver, sock);
			lab_receive(&c->receiver.job);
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

/* Have @host accept flows of this congestion control, unless it does already. */
int lab_listen(struct lab_host *host, u32 congestion)
{
	struct sockaddr_in address = lab_endpoint(host, congestion);
	struct lab_end *end;

	if (congestion >= lab_congestion_count)
		return -EINVAL;
	if (host->listening & BIT_ULL(congestion))
		return 0;
	host->listening |= BIT_ULL(congestion);

	end = kzalloc(sizeof(*end), GFP_KERNEL);
	if (!end)
		return -ENOMEM;
	lab_job_init(&end->job, lab_accept);
	return lab_end_open(end, host, congestion) ?:
	       kernel_bind(end->sock, (void *)&address, sizeof(address)) ?:
	       kernel_listen(end->sock, host->net->core.sysctl_somaxconn);
}

/* Start a flow. @over is called when it has finished or failed, unless this fails. */
int lab_connect(const struct lab_flow *flow, struct lab_result *result, void (*over)(void))
{
	struct sockaddr_in to = lab_endpoint(&lab_hosts[flow->dst], flow->congestion);
	struct lab_connection *c = kzalloc(sizeof(*c), GFP_KERNEL);
	const struct inet_sock *inet;
	int err;

	*result = (struct lab_result) { .start_ns = lab_now(), .end_ns = LAB_NEVER };
	if (!c)
		return -ENOMEM;
	c->flow = flow;
	c->result = result;
	c->over = over;
	lab_job_init(&c->sender.job, lab_send);
	lab_job_init(&c->receiver.job, lab_receive);
	list_add_tail(&c->list, &lab_connections);

	err = lab_end_open(&c->sender, &lab_hosts[flow->src], flow->congestion) ?:
	      kernel_connect(c->sender.sock, (void *)&to, sizeof(to), O_NONBLOCK);
	if (err && err != -EINPROGRESS) {
		result->error = -err;
		lab_destroy(c);
		return err;
	}
	inet = inet_sk(c->sender.sock->sk);
	c->key = lab_key(inet->inet_saddr, inet->inet_sport, inet->inet_daddr, inet->inet_dport);
	hash_add(lab_unaccepted, &c->unaccepted, c->key);
	return 0;
}

/* All the connections */

/* Complete the results of those that are not over. */
void lab_connections_report(void)
{
	struct lab_connection *c;

	list_for_each_entry(c, &lab_connections, list)
		if (c->over)
			lab_read_sender(c);
}

void lab_connections_abort(void)
{
	struct lab_connection *c, *next;

	list_for_each_entry_safe(c, next, &lab_connections, list) {
		sock_no_linger(c->sender.sock->sk);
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

int lab_connections_init(void)
{
	struct page *page = alloc_page(GFP_KERNEL | __GFP_ZERO);
	int i;

	for (i = 0; i < LAB_SEND_PAGES; i++)
		lab_zeros[i] = (struct bio_vec) { .bv_page = page, .bv_len = PAGE_SIZE };
	return page ? 0 : -ENOMEM;
}
