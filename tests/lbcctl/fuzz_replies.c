// SPDX-License-Identifier: GPL-2.0
/*
 * The reading of netlink replies. The input is the datagram with which a
 * stand-in for the kernel answers every request.
 */

#include "fuzz.h"
#include "nl.h"

static struct {
	const u8 *data;
	size_t size;
	u32 sequence;
	int requests;
	bool answered;
	bool interrupted;
	int items;
} kernel;

ssize_t mnl_socket_sendto(const struct mnl_socket *nl, const void *req,
			  size_t siz)
{
	(void)nl;
	kernel.sequence = ((const struct nlmsghdr *)req)->nlmsg_seq;
	kernel.requests++;
	kernel.answered = false;
	kernel.items = 0;
	return siz;
}

/* The whole messages of the input, as far as the first that ends a reply. */
ssize_t mnl_socket_recvfrom(const struct mnl_socket *nl, void *buf,
			    size_t siz)
{
	size_t size = kernel.size < siz ? kernel.size : siz, at = 0;

	(void)nl;
	errno = EIO;
	if (kernel.answered)
		return -1;
	kernel.answered = true;
	memcpy(buf, kernel.data, size);

	while (at + sizeof(struct nlmsghdr) <= size) {
		struct nlmsghdr *message = (void *)((char *)buf + at);

		if (message->nlmsg_len < sizeof(*message) || message->nlmsg_len > size - at)
			break;
		at += MNL_ALIGN(message->nlmsg_len);
		message->nlmsg_seq = kernel.sequence;
		kernel.interrupted |= message->nlmsg_flags & NLM_F_DUMP_INTR;
		if (message->nlmsg_type == NLMSG_DONE || message->nlmsg_type == NLMSG_ERROR)
			break;
		kernel.items++;
	}
	return at;
}

static bool decode_length(const struct nlmsghdr *message, void *item)
{
	*(u32 *)item = message->nlmsg_len;
	return true;
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	struct nl nl = {};
	void *items;
	int ret;

	memset(&kernel, 0, sizeof(kernel));
	kernel.data = data;
	kernel.size = size;
	nl_start(&nl, NLMSG_MIN_TYPE);
	ret = nl_dump(&nl, decode_length, &items, sizeof(u32));

	/* An interrupted dump is tried again, and is never passed off as whole. */
	if (ret >= 0)
		assert(!kernel.interrupted && ret == kernel.items);
	else if (kernel.requests > 1)
		assert(kernel.interrupted && ret == -EAGAIN);
	else
		assert(!strstr(failure(), "keep interrupting"));
	free(items);
	return 0;
}
