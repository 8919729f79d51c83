// SPDX-License-Identifier: GPL-2.0

#include <err.h>
#include <errno.h>
#include <linux/genetlink.h>
#include <stdio.h>

#include "lbc_uapi.h"
#include "nl.h"

static _Thread_local _Alignas(struct nlmsghdr) char batch[8192];

struct mnl_socket *nl_open(int bus)
{
	struct mnl_socket *nl = mnl_socket_open(bus);
	int on = 1;

	if (!nl || mnl_socket_bind(nl, 0, MNL_SOCKET_AUTOPID) ||
	    mnl_socket_setsockopt(nl, NETLINK_EXT_ACK, &on, sizeof(on)) ||
	    mnl_socket_setsockopt(nl, NETLINK_CAP_ACK, &on, sizeof(on)))
		err(1, "netlink");
	return nl;
}

struct nlmsghdr *nl_genl_request(void *buf, uint16_t family, uint8_t cmd,
				 uint16_t flags)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);
	struct genlmsghdr *genl = mnl_nlmsg_put_extra_header(request, sizeof(*genl));

	request->nlmsg_type = family;
	request->nlmsg_flags = NLM_F_REQUEST | flags;
	genl->cmd = cmd;
	genl->version = LBC_FAMILY_VERSION;
	return request;
}

void nl_send(struct mnl_socket *nl, const struct nlmsghdr *request)
{
	if (mnl_socket_sendto(nl, request, request->nlmsg_len) < 0)
		err(1, "netlink send");
}

/* 0 if the module is not loaded. */
uint16_t nl_lbc_family(struct mnl_socket *nl)
{
	struct nlmsghdr *message;
	struct nlattr *attr;

	message = nl_genl_request(batch, GENL_ID_CTRL, CTRL_CMD_GETFAMILY, 0);
	mnl_attr_put_strz(message, CTRL_ATTR_FAMILY_NAME, LBC_FAMILY_NAME);
	nl_send(nl, message);
	if (mnl_socket_recvfrom(nl, batch, sizeof(batch)) > 0 &&
	    message->nlmsg_type == GENL_ID_CTRL) {
		mnl_attr_for_each(attr, message, GENL_HDRLEN)
			if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
				return mnl_attr_get_u16(attr);
	}
	return 0;
}

static void read_end(const struct nlmsghdr *message, struct nl_reply *reply)
{
	size_t header = message->nlmsg_type == NLMSG_ERROR ?
			sizeof(struct nlmsgerr) : sizeof(int);
	struct nlattr *attr;

	reply->error = -*(const int *)mnl_nlmsg_get_payload(message);
	mnl_attr_for_each(attr, message, header)
		if (mnl_attr_get_type(attr) == NLMSGERR_ATTR_MSG)
			snprintf(reply->text, sizeof(reply->text), "%s",
				 mnl_attr_get_str(attr));
}

/* Return whether the reply has ended. */
bool nl_receive_batch(struct mnl_socket *nl, struct nl_reply *reply)
{
	const struct nlmsghdr *message = (const struct nlmsghdr *)batch;
	int len = (int)mnl_socket_recvfrom(nl, batch, sizeof(batch));

	/* The kernel had no memory for its answer. */
	if (len < 0 && errno == ENOBUFS) {
		reply->error = ENOBUFS;
		return true;
	}
	if (len < 0)
		err(1, "netlink receive");

	for (; mnl_nlmsg_ok(message, len); message = mnl_nlmsg_next(message, &len)) {
		reply->interrupted |= !!(message->nlmsg_flags & NLM_F_DUMP_INTR);
		if (message->nlmsg_type == NLMSG_ERROR ||
		    message->nlmsg_type == NLMSG_DONE) {
			read_end(message, reply);
			return true;
		}
		reply->messages++;
		if (reply->read)
			reply->read(message);
	}
	return false;
}

/* The request must be a dump, or ask for an ack. @read may be NULL. */
struct nl_reply nl_ask(struct mnl_socket *nl, const struct nlmsghdr *request,
		       void (*read)(const struct nlmsghdr *message))
{
	struct nl_reply reply = { .read = read };

	nl_send(nl, request);
	while (!nl_receive_batch(nl, &reply))
		;
	return reply;
}

/* An attribute at the top level of one of the family's messages, or NULL. */
const struct nlattr *nl_find(const struct nlmsghdr *message, uint16_t type)
{
	const struct nlattr *attr;

	mnl_attr_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == type)
			return attr;
	return NULL;
}

static uint64_t sum_drops(const struct nlattr *drops)
{
	const struct nlattr *attr;
	uint64_t sum = 0;

	mnl_attr_for_each_nested(attr, drops)
		if (mnl_attr_get_type(attr) != LBC_A_DROPS_PAD)
			sum += mnl_attr_get_u64(attr);
	return sum;
}

/* Fill @n by LBC_A_STATS_* number, with the drops as their sum. */
void nl_read_stats(const struct nlmsghdr *message, uint64_t *n)
{
	const struct nlattr *stats = nl_find(message, LBC_A_STATS), *attr;

	if (!stats)
		return;
	mnl_attr_for_each_nested(attr, stats) {
		uint16_t type = mnl_attr_get_type(attr);

		if (type == LBC_A_STATS_DROPS)
			n[type] = sum_drops(attr);
		else if (type >= LBC_A_STATS_FRAMES_IN && type <= LBC_A_STATS_MAX)
			n[type] = mnl_attr_get_u64(attr);
	}
}
