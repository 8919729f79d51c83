// SPDX-License-Identifier: GPL-2.0
/*
 * The TOS and the congestion control with which a command's sockets start.
 *
 * Linux has no such defaults for a process, and a preloaded library would miss
 * static programs. So we follow each IP protocol's init() with the calls that the
 * program could have made itself, and may yet make.
 *
 * A command is known by its cgroup namespace. That does nothing else here, and
 * all its children inherit it, even daemons and those of another user.
 */

#include <linux/cgroup.h>
#include <linux/cred.h>
#include <linux/nsproxy.h>
#include <net/ip.h>
#include <net/ping.h>
#include <net/tcp.h>

#include "programs.h"

/**
 * struct lab_program - a command with defaults of its own
 * @list: in lab_programs
 * @space: its cgroup namespace
 * @cred: root's, who may choose any congestion control
 * @wants: the defaults
 */
struct lab_program {
	struct list_head list;
	struct cgroup_namespace *space;
	const struct cred *cred;
	struct lab_add_program wants;
};

/**
 * struct lab_protocol - one whose sockets get the defaults
 * @family: as socket() takes it
 * @type: likewise
 * @number: likewise
 * @proto: the kernel's, or NULL if it has none
 * @init: what that had
 */
struct lab_protocol {
	int family;
	int type;
	int number;
	struct proto *proto;
	int (*init)(struct sock *sk);
};

static struct lab_protocol lab_protocols[] = {
	{ AF_INET, SOCK_STREAM, IPPROTO_TCP },
	{ AF_INET, SOCK_DGRAM, IPPROTO_UDP },
	{ AF_INET, SOCK_RAW, IPPROTO_ICMP },
	{ .proto = &ping_prot },
	{ AF_INET6, SOCK_STREAM, IPPROTO_TCP },
	{ AF_INET6, SOCK_DGRAM, IPPROTO_UDP },
	{ AF_INET6, SOCK_RAW, IPPROTO_ICMPV6 },
};

static LIST_HEAD(lab_programs);

static int lab_set_defaults(struct sock *sk, struct lab_add_program *wants)
{
	size_t length = strnlen(wants->congestion, sizeof(wants->congestion));
	struct proto *proto = sk->sk_prot;
	int tos = wants->tos, err = 0;

	ip_sock_set_tos(sk, tos);
	if (sk->sk_family == AF_INET6)
		err = proto->setsockopt(sk, SOL_IPV6, IPV6_TCLASS, KERNEL_SOCKPTR(&tos),
					sizeof(tos));
	if (!err && length && sk->sk_type == SOCK_STREAM)
		err = proto->setsockopt(sk, SOL_TCP, TCP_CONGESTION,
					KERNEL_SOCKPTR(wants->congestion), length);
	return err;
}

static int lab_init_socket(struct sock *sk)
{
	const struct lab_protocol *protocol = lab_protocols;
	struct lab_program *program;
	const struct cred *cred;
	int err;

	while (protocol->proto != sk->sk_prot)
		protocol++;
	err = protocol->init(sk);
	if (err || sk->sk_kern_sock)
		return err;
	list_for_each_entry(program, &lab_programs, list) {
		if (program->space == current->nsproxy->cgroup_ns) {
			cred = override_creds(program->cred);
			err = lab_set_defaults(sk, &program->wants);
			revert_creds(cred);
		}
	}
	return err;
}

/* Not all of the protocols are exported, but a socket shows its own. */
static void lab_follow(struct lab_protocol *protocol)
{
	struct socket *sock;

	if (!protocol->proto && !sock_create_kern(&init_net, protocol->family, protocol->type,
						  protocol->number, &sock)) {
		protocol->proto = sock->sk->sk_prot;
		sock_release(sock);
	}
	if (protocol->proto && !protocol->init) {
		protocol->init = protocol->proto->init;
		protocol->proto->init = lab_init_socket;
	}
}

/* For the present task, which has a cgroup namespace of its own, and its children. */
int lab_programs_add(const struct lab_add_program *add)
{
	struct lab_program *program = kzalloc(sizeof(*program), GFP_KERNEL);
	int i;

	if (!program)
		return -ENOMEM;
	program->space = current->nsproxy->cgroup_ns;
	get_cgroup_ns(program->space);
	program->cred = get_current_cred();
	program->wants = *add;
	list_add_tail(&program->list, &lab_programs);

	for (i = 0; i < ARRAY_SIZE(lab_protocols); i++)
		lab_follow(&lab_protocols[i]);
	return 0;
}
