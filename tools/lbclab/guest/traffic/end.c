// SPDX-License-Identifier: GPL-2.0
/*
 * A socket that never blocks, and queues a job where it would wake a program.
 * No byte of a stream is copied: writers lend one page of zeros, and readers
 * discard.
 */

#include <linux/bvec.h>
#include <net/ip.h>
#include <net/sock.h>

#include "end.h"

/* What one call writes at most. */
#define LAB_WRITE_PAGES	2048

static struct bio_vec lab_zeros[LAB_WRITE_PAGES];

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

void lab_end_attach(struct lab_end *end, struct socket *sock)
{
	struct sock *sk = sock->sk;

	end->sock = sock;
	lock_sock(sk);
	sk->sk_user_data = end;
	sk->sk_state_change = lab_end_wake;
	sk->sk_data_ready = lab_end_wake;
	sk->sk_error_report = lab_end_wake;
	if (sock->type == SOCK_STREAM)
		sk->sk_write_space = lab_end_write_space;
	release_sock(sk);
}

int lab_end_open(struct lab_end *end, const struct lab_host *host, int type, int tos)
{
	struct socket *sock;
	int err;

	err = sock_create_kern(host->net, AF_INET, type, 0, &sock);
	if (err)
		return err;
	lab_end_attach(end, sock);
	if (tos)
		ip_sock_set_tos(sock->sk, tos);
	return 0;
}

void lab_socket_close(struct socket *sock)
{
	lock_sock(sock->sk);
	sock->sk->sk_user_data = NULL;
	release_sock(sock->sk);
	sock_release(sock);
}

void lab_end_close(struct lab_end *end)
{
	if (!end->sock)
		return;
	lab_socket_close(end->sock);
	lab_job_cancel(&end->job);
	end->sock = NULL;
}

/* The lab_key() of what a connected socket sends. */
u64 lab_end_key(const struct lab_end *end)
{
	const struct inet_sock *inet = inet_sk(end->sock->sk);

	return lab_key(inet->inet_saddr, inet->inet_sport, inet->inet_daddr, inet->inet_dport);
}

/* Return how many of @length bytes the socket has taken, or an error. */
int lab_end_write(struct lab_end *end, u64 length)
{
#ifdef MSG_SPLICE_PAGES
	size_t most = min_t(u64, length, LAB_WRITE_PAGES * PAGE_SIZE);
	struct msghdr msg = {
		.msg_flags = LAB_MSG_FLAGS | MSG_SPLICE_PAGES | (most < length ? MSG_MORE : 0),
	};

	iov_iter_bvec(&msg.msg_iter, ITER_SOURCE, lab_zeros, LAB_WRITE_PAGES, most);
	return sock_sendmsg(end->sock, &msg);
#else
	return kernel_sendpage(end->sock, lab_zeros->bv_page, 0, min_t(u64, length, PAGE_SIZE),
			       LAB_MSG_FLAGS | (length > PAGE_SIZE ? MSG_SENDPAGE_NOTLAST : 0));
#endif
}

/* Return how many bytes have come, up to @most, or an error. */
int lab_end_read(struct lab_end *end, u64 most)
{
	struct kvec none = { .iov_len = min_t(u64, most, 1 << 30) };
	struct msghdr msg = {};

	return kernel_recvmsg(end->sock, &msg, &none, 1, none.iov_len,
			      MSG_DONTWAIT | MSG_TRUNC) ?: -ECONNRESET;
}

int lab_ends_init(void)
{
	struct page *page = alloc_page(GFP_KERNEL | __GFP_ZERO);
	int i;

	for (i = 0; i < LAB_WRITE_PAGES; i++)
		lab_zeros[i] = (struct bio_vec) { .bv_page = page, .bv_len = PAGE_SIZE };
	return page ? 0 : -ENOMEM;
}
