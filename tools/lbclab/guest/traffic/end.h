/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_END_H
#define _LAB_END_H

#include <linux/net.h>

#include "hosts.h"
#include "worker.h"

#define LAB_MSG_FLAGS	(MSG_DONTWAIT | MSG_NOSIGNAL)

/**
 * struct lab_end - a socket
 * @job: runs when a program would be woken for it
 * @sock: NULL until it is opened or accepted, and once it is closed
 */
struct lab_end {
	struct lab_job job;
	struct socket *sock;
};

/* A number for these ends. Hosts differ only in the lower half of their addresses. */
static inline u64 lab_key(__be32 src, __be16 src_port, __be32 dst, __be16 dst_port)
{
	return (u64)(u16)ntohl(src) << 48 | (u64)ntohs(src_port) << 32 |
	       (u64)(u16)ntohl(dst) << 16 | ntohs(dst_port);
}

int lab_ends_init(void);

int lab_end_open(struct lab_end *end, const struct lab_host *host, int type, int tos);
void lab_end_attach(struct lab_end *end, struct socket *sock);
void lab_end_close(struct lab_end *end);
void lab_socket_close(struct socket *sock);

u64 lab_end_key(const struct lab_end *end);
int lab_end_write(struct lab_end *end, u64 length);
int lab_end_read(struct lab_end *end, u64 most);

#endif /* _LAB_END_H */
