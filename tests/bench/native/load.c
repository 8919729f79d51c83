// SPDX-License-Identifier: GPL-2.0
/*
 * Flows that go as fast as they can, from threads of the kernel, since a program's
 * system call would cost User-Mode Linux as much as many frames.
 *
 *   echo tcp|udp WARM_UP_MS MS FROM:TO... >/sys/module/load/parameters/run
 *
 * runs them for these times of the CPU. The file then has the frames that were
 * delivered after the warm-up, and the nanoseconds of the CPU that those took.
 *
 * Each end of a TCP flow is a thread that blocks and copies, as in tcp-load.c; a
 * frame is a full segment's worth of what is read. A UDP flow has 64-byte frames,
 * which the receiver's socket counts and frees.
 */

#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/moduleparam.h>
#include <linux/proc_ns.h>
#include <net/tcp.h>
#include <net/udp.h>

#include "clock.h"

#define LOAD_MAX_FLOWS		16
#define LOAD_BLOCK_BYTES	SZ_128K
#define LOAD_SEGMENT_BYTES	1448
#define LOAD_DATAGRAM_BYTES	(64 - ETH_HLEN - sizeof(struct iphdr) - sizeof(struct udphdr))

struct load_end {
	struct socket *sock;
	struct task_struct *thread;
	struct kvec block;
};

struct load_flow {
	struct load_end sender;
	struct load_end receiver;
};

static struct load_flow load_flows[LOAD_MAX_FLOWS];
static u64 load_delivered;
static u64 load_frames, load_ns;

/* Return 0 if the thread was stopped, which interrupts its call, or the error that ended it. */
static int load_serve(struct load_end *end, bool sends)
{
	int n;

	do {
		struct msghdr msg = { .msg_flags = MSG_NOSIGNAL };

		cond_resched();
		n = sends ? kernel_sendmsg(end->sock, &msg, &end->block, 1, end->block.iov_len) :
			    kernel_recvmsg(end->sock, &msg, &end->block, 1, end->block.iov_len, 0);
		if (!sends && n > 0)
			load_delivered += n;
		if (kthread_should_stop())
			return 0;
	} while (n > 0);
	return n ?: -ECONNRESET;
}

static int load_send(void *end)
{
	return load_serve(end, true);
}

static int load_receive(void *end)
{
	return load_serve(end, false);
}

static int load_count_datagram(struct sock *sk, struct sk_buff *skb)
{
	load_delivered += skb->len - sizeof(struct udphdr);
	consume_skb(skb);
	return 0;
}

static int load_start(struct load_end *end, int (*serve)(void *end), size_t bytes)
{
	struct task_struct *thread;

	end->block = (struct kvec) { kzalloc(bytes, GFP_KERNEL), bytes };
	if (!end->block.iov_base)
		return -ENOMEM;
	thread = kthread_create(serve, end, "load");
	if (IS_ERR(thread))
		return PTR_ERR(thread);
	end->thread = get_task_struct(thread);
	return 0;
}

static int load_socket(unsigned int host, int type, struct socket **sock)
{
	struct file *file;
	char path[32];
	int err;

	snprintf(path, sizeof(path), "/run/netns/h%u", host);
	file = filp_open(path, O_RDONLY, 0);
	if (IS_ERR(file))
		return PTR_ERR(file);
	err = sock_create_kern(container_of(get_proc_ns(file_inode(file)), struct net, ns),
			       AF_INET, type, 0, sock);
	fput(file);
	return err;
}

/* Give the receiver a socket on host @to, and connect the sender's to it. */
static int load_connect(struct load_flow *flow, int type, unsigned int from, unsigned int to)
{
	struct sockaddr_in address = {
		.sin_family = AF_INET,
		.sin_addr.s_addr = htonl(0x0a000001 + to),
	};
	struct sockaddr *name = (struct sockaddr *)&address;
	int err;

	err = load_socket(from, type, &flow->sender.sock) ?:
	      load_socket(to, type, &flow->receiver.sock) ?:
	      kernel_bind(flow->receiver.sock, name, sizeof(address));
	if (!err && type == SOCK_STREAM)
		err = kernel_listen(flow->receiver.sock, 1);
	if (err)
		return err;
	address.sin_port = inet_sk(flow->receiver.sock->sk)->inet_sport;
	return kernel_connect(flow->sender.sock, name, sizeof(address), 0);
}

static int load_open_tcp(struct load_flow *flow)
{
	struct socket *listener = flow->receiver.sock;
	int err = kernel_accept(listener, &flow->receiver.sock, 0);

	sock_release(listener);
	return err ?: load_start(&flow->sender, load_send, LOAD_BLOCK_BYTES) ?:
	       load_start(&flow->receiver, load_receive, LOAD_BLOCK_BYTES);
}

static int load_open_udp(struct load_flow *flow)
{
	struct udp_sock *up = udp_sk(flow->receiver.sock->sk);

	up->encap_rcv = load_count_datagram;
	up->encap_type = 1;
	udp_encap_enable();
	return load_start(&flow->sender, load_send, LOAD_DATAGRAM_BYTES);
}

static int load_open(int type, const char *pairs)
{
	struct load_flow *flow = load_flows;
	unsigned int from, to;
	int used, err;

	for (; sscanf(pairs, "%u:%u%n", &from, &to, &used) == 2; pairs += used, flow++) {
		if (flow == load_flows + LOAD_MAX_FLOWS)
			return -E2BIG;
		err = load_connect(flow, type, from, to) ?:
		      type == SOCK_STREAM ? load_open_tcp(flow) : load_open_udp(flow);
		if (err)
			return err;
	}
	return flow == load_flows ? -EINVAL : 0;
}

static int load_wake(struct load_end *end)
{
	if (end->thread)
		wake_up_process(end->thread);
	return 0;
}

static int load_stop(struct load_end *end)
{
	return end->thread ? kthread_stop_put(end->thread) : 0;
}

static int load_close(struct load_end *end)
{
	if (end->sock) {
		sock_no_linger(end->sock->sk);
		sock_release(end->sock);
	}
	kfree(end->block.iov_base);
	*end = (struct load_end) {};
	return 0;
}

/* Do something to every end. Return the first error. */
static int load_each(int (*act)(struct load_end *end))
{
	int i, sender, receiver, err = 0;

	for (i = 0; i < LOAD_MAX_FLOWS; i++) {
		sender = act(&load_flows[i].sender);
		receiver = act(&load_flows[i].receiver);
		err = err ?: sender ?: receiver;
	}
	return err;
}

/* Let the flows have at least @ms of the CPU. */
static void load_measure(unsigned int ms, u32 frame_bytes)
{
	u64 bytes = load_delivered, start = bench_cpu_ns();

	do {
		msleep(10);
		load_ns = bench_cpu_ns() - start;
	} while (load_ns < ms * NSEC_PER_MSEC);
	load_frames = (load_delivered - bytes) / frame_bytes;
}

static int load_run(const char *text, const struct kernel_param *kp)
{
	bool tcp = str_has_prefix(text, "tcp");
	u32 frame_bytes = tcp ? LOAD_SEGMENT_BYTES : LOAD_DATAGRAM_BYTES;
	unsigned int warm_up_ms, ms;
	int used, err, stopped;

	if ((!tcp && !str_has_prefix(text, "udp")) ||
	    sscanf(text, "%*s %u %u%n", &warm_up_ms, &ms, &used) != 2)
		return -EINVAL;

	err = load_open(tcp ? SOCK_STREAM : SOCK_DGRAM, text + used);
	if (!err) {
		load_each(load_wake);
		load_measure(warm_up_ms, frame_bytes);
		load_measure(ms, frame_bytes);
	}
	stopped = load_each(load_stop);
	load_each(load_close);
	return err ?: stopped;
}

static int load_report(char *buffer, const struct kernel_param *kp)
{
	return sysfs_emit(buffer, "%llu %llu\n", load_frames, load_ns);
}

static const struct kernel_param_ops load_ops = {
	.set = load_run,
	.get = load_report,
};

module_param_cb(run, &load_ops, NULL, 0600);
