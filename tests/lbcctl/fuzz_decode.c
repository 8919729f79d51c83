// SPDX-License-Identifier: GPL-2.0
/*
 * The decoders of netlink messages, and the escaping of the names in them. The
 * input is a message's attributes, and also a name.
 */

#include <linux/genetlink.h>

#include "decode.h"
#include "fuzz.h"
#include "text.h"

static void check_decoders(const struct nlmsghdr *message)
{
	struct queue_info queue = {};
	struct switch_info sw = {};
	struct port_info port = {};
	struct fdb_info entry = {};

	decode_switch(message, &sw);
	decode_port(message, &port);
	decode_fdb(message, &entry);
	assert(strlen(sw.name) < IFNAMSIZ && strlen(port.ifname) < IFNAMSIZ);
	assert(!decode_queue(message, &queue) || queue.type < QUEUE_TYPES);
}

/* Escaping loses nothing, and lets no control character through. */
static void check_escape(const char *name, enum text_use use)
{
	char *escaped = text_escape(name, use);
	const char *c;

	for (c = escaped; *c; c++, name++) {
		u8 byte = *c;

		assert(use == TEXT_JSON || (byte >= ' ' && byte != 0x7f));
		if (byte == '%') {
			char digits[] = { c[1], c[2], '\0' };

			byte = strtoul(digits, NULL, 16);
			c += 2;
		}
		assert(byte == (u8)*name);
	}
	assert(!*name);
	free(escaped);
}

int LLVMFuzzerTestOneInput(const u8 *data, size_t size)
{
	size_t headers = MNL_NLMSG_HDRLEN + GENL_HDRLEN;
	struct nlmsghdr *message = must(calloc(1, headers + size));
	char *name = must(strndup((const char *)data, size));

	message->nlmsg_len = headers + size;
	memcpy((char *)message + headers, data, size);
	check_decoders(message);
	free(message);

	*strchrnul(name, '%') = '\0';
	check_escape(name, TEXT_JSON);
	check_escape(name, TEXT_FILE);
	check_escape(name, TEXT_TERMINAL);
	free(name);
	return 0;
}
