/* SPDX-License-Identifier: GPL-2.0 */
/* Netlink requests and their replies, over libmnl. */
#ifndef _LBC_TOOLS_NL_H
#define _LBC_TOOLS_NL_H

#include <libmnl/libmnl.h>
#include <linux/types.h>

#define NL_REQUEST_SIZE		1024
#define NL_DATAGRAM_SIZE	32768

struct nl {
	struct mnl_socket *socket;
	u32 sequence;
	_Alignas(struct nlmsghdr) char request[NL_REQUEST_SIZE];
};

/* Fill in a zeroed @item from a message; return false to leave it out. */
typedef bool nl_decode_t(const struct nlmsghdr *message, void *item);

int nl_open(struct nl *nl, int bus);
void nl_close(struct nl *nl);
struct nlmsghdr *nl_start(struct nl *nl, u16 type);
int nl_do(struct nl *nl);
int nl_get(struct nl *nl, nl_decode_t *decode, void *item, size_t size);
int nl_dump(struct nl *nl, nl_decode_t *decode, void **items, size_t size);

/* libmnl's own loops do not pass -Wextra. */
#define nl_for_each_in(attr, start, end)				\
	for ((attr) = (const struct nlattr *)(start);			\
	     mnl_attr_ok(attr, (int)((const char *)(end) - (const char *)(attr))); \
	     (attr) = mnl_attr_next(attr))
#define nl_for_each(attr, message, header_size)				\
	nl_for_each_in(attr, mnl_nlmsg_get_payload_offset(message, header_size), \
		       (const char *)(message) + (message)->nlmsg_len)
#define nl_for_each_nested(attr, nest)					\
	nl_for_each_in(attr, mnl_attr_get_payload(nest),		\
		       (const char *)(nest) + (nest)->nla_len)

u64 nl_uint(const struct nlattr *attr);
void nl_string(const struct nlattr *attr, char *text, size_t size);
void nl_bytes(const struct nlattr *attr, void *bytes, size_t size);

#endif
