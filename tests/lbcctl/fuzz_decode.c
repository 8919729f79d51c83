// SPDX-License-Identifier: GPL-2.0
/*
 * The decoders of netlink messages, and the escaping of the names in them. The
 * input is a message's attributes, and also a name.
 */

#include <linux/genetlink.h>

#include "counters.h"
#include "describe.h"
#include "fuzz.h"
#include "text.h"

/* A setting is printed if it was sent, whatever its value, and else has its default. */
static void check_settings(struct json_object *object, const struct lbc_setting *setting,
			   const void *settings, u64 reported)
{
	char text[LBC_SETTING_TEXT_LEN];

	for (; setting->name; setting++) {
		bool sent = reported & setting_bit(setting);

		assert(sent == !!json_object_object_get(object, setting->name));
		assert(sent || lbc_setting_get(setting, settings) == setting->initial);
		lbc_setting_format(setting, lbc_setting_get(setting, settings), text);
	}
	json_object_put(object);
}

static void check_quantiles(const struct lbc_counters *c)
{
	char text[BRIEF_LEN];
	int i;

	for (i = 0; i < QUANTILES; i++)
		assert(*quantile_text(&quantiles[i], c, text));
}

static void check_decoders(const struct nlmsghdr *message)
{
	struct class_info class = {};
	struct queue_info queue = {};
	struct switch_info sw = {};
	struct port_info port = {};
	struct fdb_info entry = {};

	if (decode_switch(message, &sw))
		check_settings(switch_json(must(json_object_new_object()), &sw),
			       lbc_setting_table, &sw.settings, sw.reported);
	if (decode_port(message, &port)) {
		check_settings(device_json(must(json_object_new_object()), &port),
			       lbc_port_setting_table, &port.settings, port.reported);
		check_quantiles(&port.counters);
	}
	if (decode_class(message, &class))
		check_settings(class_json(must(json_object_new_object()), &class),
			       lbc_class_setting_table, &class.settings, class.reported);
	assert(port.classes.count <= LBC_MAX_CLASSES && strlen(port.peer.name) < IFNAMSIZ);
	decode_fdb(message, &entry);
	assert(strlen(sw.name) < IFNAMSIZ && strlen(port.ifname) < IFNAMSIZ);
	assert(!decode_queue(message, &queue) || queue.type < LBC_QUEUE_TYPES);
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
