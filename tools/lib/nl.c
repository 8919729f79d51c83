// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "nl.h"

#define DUMP_TRIES	8
#define MAX_ERRNO	4095

/* The decoded replies to one request. */
struct replies {
	nl_decode_t *decode;
	char *items;
	size_t size;
	int count;
	int room;
	bool interrupted;
};

int nl_open(struct nl *nl, int bus)
{
	int on = 1, err;

	nl->sequence = 0;
	nl->socket = mnl_socket_open2(bus, SOCK_CLOEXEC);
	if (!nl->socket ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl->socket, NETLINK_CAP_ACK, &on, sizeof(on)) ||
	    mnl_socket_bind(nl->socket, 0, MNL_SOCKET_AUTOPID)) {
		err = fail_errno("cannot open a netlink socket");
		nl_close(nl);
		return err;
	}
	return 0;
}

void nl_close(struct nl *nl)
{
	if (nl->socket)
		mnl_socket_close(nl->socket);
	nl->socket = NULL;
}

/* Begin the request that nl_do(), nl_get() or nl_dump() will send. */
struct nlmsghdr *nl_start(struct nl *nl, u16 type)
{
	struct nlmsghdr *request;

	memset(nl->request, 0, sizeof(nl->request));
	request = mnl_nlmsg_put_header(nl->request);
	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST;
	return request;
}

/* The outcome in an NLMSG_ERROR or NLMSG_DONE, in the kernel's words if any. */
static int read_outcome(const struct nlmsghdr *message)
{
	size_t header = message->nlmsg_type == NLMSG_ERROR ?
			sizeof(struct nlmsgerr) : sizeof(int);
	const struct nlattr *attr;
	char reason[256];
	int err;

	if (mnl_nlmsg_get_payload_len(message) < header)
		return fail(-EBADMSG, "the kernel's reply is cut short");
	err = *(const int *)mnl_nlmsg_get_payload(message);
	if (err < -MAX_ERRNO)
		return fail(-EBADMSG, "the kernel's reply has no valid error code");
	if (err >= 0)
		return 0;

	snprintf(reason, sizeof(reason), "%s", strerror(-err));
	nl_for_each(attr, message, header)
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG)
			nl_string(attr, reason, sizeof(reason));
	return fail(err, "%s", reason);
}

static void keep(struct replies *replies, const struct nlmsghdr *message)
{
	char *item;

	if (replies->count == replies->room) {
		replies->room = 2 * replies->room + 1;
		replies->items = must(reallocarray(replies->items, replies->room,
						   replies->size));
	}
	item = replies->items + replies->count * replies->size;
	memset(item, 0, replies->size);
	replies->count += replies->decode(message, item);
}

static int exchange(struct nl *nl, u16 flags, struct replies *replies)
{
	struct nlmsghdr *request = (struct nlmsghdr *)nl->request;
	_Alignas(struct nlmsghdr) char datagram[NL_DATAGRAM_SIZE];

	request->nlmsg_flags |= flags;
	request->nlmsg_seq = ++nl->sequence;
	if (mnl_socket_sendto(nl->socket, request, request->nlmsg_len) < 0)
		return fail_errno("cannot send to the kernel");

	for (;;) {
		const struct nlmsghdr *message = (struct nlmsghdr *)datagram;
		int left;

		left = (int)mnl_socket_recvfrom(nl->socket, datagram, sizeof(datagram));
		if (left < 0 && errno != EINTR)
			return fail_errno("cannot read the kernel's reply");

		for (; mnl_nlmsg_ok(message, left); message = mnl_nlmsg_next(message, &left)) {
			if (message->nlmsg_seq != nl->sequence)
				continue;
			if (message->nlmsg_flags & NLM_F_DUMP_INTR)
				replies->interrupted = true;
			if (message->nlmsg_type == NLMSG_ERROR ||
			    message->nlmsg_type == NLMSG_DONE)
				return read_outcome(message);
			if (replies->decode)
				keep(replies, message);
		}
	}
}

int nl_do(struct nl *nl)
{
	struct replies replies = {};

	return exchange(nl, NLM_F_ACK, &replies);
}

int nl_get(struct nl *nl, nl_decode_t *decode, void *item, size_t size)
{
	struct replies replies = { .decode = decode, .size = size };
	int err = exchange(nl, NLM_F_ACK, &replies);

	if (!err && !replies.count)
		err = fail(-ENODATA, "the kernel sent no answer");
	if (!err)
		memcpy(item, replies.items, size);
	free(replies.items);
	return err;
}

/* Returns how many *@items there are, for the caller to free. */
int nl_dump(struct nl *nl, nl_decode_t *decode, void **items, size_t size)
{
	struct replies replies = { .decode = decode, .size = size };
	int tries = 0, err;

	do {
		replies.count = 0;
		replies.interrupted = false;
		err = exchange(nl, NLM_F_DUMP, &replies);
	} while (!err && replies.interrupted && ++tries < DUMP_TRIES);

	if (!err && replies.interrupted)
		err = fail(-EAGAIN, "changes keep interrupting the listing; try again");
	if (err) {
		free(replies.items);
		*items = NULL;
		return err;
	}
	*items = replies.items;
	return replies.count;
}

/* A u32 or a u64. A flag is 1. */
u64 nl_uint(const struct nlattr *attr)
{
	switch (mnl_attr_get_payload_len(attr)) {
	case 0:
		return 1;
	case sizeof(u32):
		return mnl_attr_get_u32(attr);
	case sizeof(u64):
		return mnl_attr_get_u64(attr);
	default:
		return 0;
	}
}

void nl_string(const struct nlattr *attr, char *text, size_t size)
{
	size_t length = mnl_attr_get_payload_len(attr);

	if (length >= size)
		length = size - 1;
	memcpy(text, mnl_attr_get_payload(attr), length);
	text[length] = '\0';
}

void nl_bytes(const struct nlattr *attr, void *bytes, size_t size)
{
	if (mnl_attr_get_payload_len(attr) == size)
		memcpy(bytes, mnl_attr_get_payload(attr), size);
}
