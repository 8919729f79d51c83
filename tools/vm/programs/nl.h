/* SPDX-License-Identifier: GPL-2.0 */
/* Raw netlink requests, with no checks of their own. */
#ifndef NL_H
#define NL_H

#include <libmnl/libmnl.h>
#include <stdint.h>

#define NL_REQUEST_SIZE	4096

/**
 * struct nl_reply - the outcome of a request
 * @error: 0 or an errno
 * @messages: how many came before the end
 * @interrupted: one of them had NLM_F_DUMP_INTR
 * @text: the extended ack's message
 * @read: if set, is given each of those messages
 */
struct nl_reply {
	int error;
	unsigned int messages;
	bool interrupted;
	char text[128];
	void (*read)(const struct nlmsghdr *message);
};

struct mnl_socket *nl_open(int bus);
uint16_t nl_lbc_family(struct mnl_socket *nl);
struct nlmsghdr *nl_genl_request(void *buf, uint16_t family, uint8_t cmd,
				 uint16_t flags);
void nl_send(struct mnl_socket *nl, const struct nlmsghdr *request);
bool nl_receive_batch(struct mnl_socket *nl, struct nl_reply *reply);
struct nl_reply nl_ask(struct mnl_socket *nl, const struct nlmsghdr *request,
		       void (*read)(const struct nlmsghdr *message));
const struct nlattr *nl_find(const struct nlmsghdr *message, uint16_t type);
void nl_read_stats(const struct nlmsghdr *message, uint64_t *n);

#endif
