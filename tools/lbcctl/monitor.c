// SPDX-License-Identifier: GPL-2.0

#include <linux/genetlink.h>
#include <linux/kernel.h>
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "describe.h"
#include "print.h"
#include "text.h"

static const char *const events[] = {
	[LBC_CMD_SWITCH_NEW_NTF]	= "switch_new",
	[LBC_CMD_SWITCH_CHANGE_NTF]	= "switch_change",
	[LBC_CMD_SWITCH_DEL_NTF]	= "switch_del",
	[LBC_CMD_PORT_CHANGE_NTF]	= "port_change",
	[LBC_CMD_CLASS_CHANGE_NTF]	= "class_change",
};

/* The keys and values of the JSON form, on one line. */
static void print_words(struct json_object *object)
{
	const char *space = "";

	json_object_object_foreach(object, key, value) {
		char *text = text_escape(json_object_get_string(value), TEXT_TERMINAL);

		printf("%s%s %s", space, key, text);
		free(text);
		space = " ";
	}
	putchar('\n');
}

/* Add what @message tells to @object. False unless it is about a switch that is watched. */
static bool describe(const struct args *args, const struct nlmsghdr *message, u8 cmd,
		     struct json_object *object)
{
	struct class_info class = {};
	struct switch_info sw = {};
	struct port_info port = {};
	const char *name = NULL;

	if (cmd == LBC_CMD_PORT_CHANGE_NTF && decode_port(message, &port)) {
		name = port.switch_name;
		json_set(object, "name", json_text(name));
		device_json(object, &port);
	} else if (cmd == LBC_CMD_CLASS_CHANGE_NTF && decode_class(message, &class)) {
		name = class.switch_name;
		json_set(object, "name", json_text(name));
		class_json(object, &class);
	} else if (decode_switch(message, &sw)) {
		name = sw.name;
		switch_json(object, &sw);
	}
	return name && (!args->name || !strcmp(args->name, name));
}

static void print_event(const struct args *args, const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	struct json_object *object;

	if (header->cmd >= ARRAY_SIZE(events) || !events[header->cmd])
		return;
	object = must(json_object_new_object());
	json_set(object, "event", json_text(events[header->cmd]));
	if (!describe(args, message, header->cmd, object)) {
		json_object_put(object);
		return;
	}
	if (args->json)
		puts(json_line(object));
	else
		print_words(object);
	json_object_put(object);
}

/* The kernel drops its subscribers without a word when the module goes. */
static bool is_unload(const struct client *client, const struct nlmsghdr *message)
{
	const struct genlmsghdr *header = mnl_nlmsg_get_payload(message);
	const struct nlattr *attr;
	u16 family = 0;

	nl_for_each(attr, message, GENL_HDRLEN)
		if (mnl_attr_get_type(attr) == CTRL_ATTR_FAMILY_ID)
			nl_bytes(attr, &family, sizeof(family));
	return header->cmd == CTRL_CMD_DELFAMILY && family == client->family;
}

int cmd_monitor(struct client *client, const struct args *args)
{
	_Alignas(struct nlmsghdr) char datagram[NL_DATAGRAM_SIZE];
	const struct nlmsghdr *message = (struct nlmsghdr *)datagram;
	int err = client_subscribe(client);

	while (!err) {
		ssize_t length;

		length = mnl_socket_recvfrom(client->nl.socket, datagram, sizeof(datagram));
		if (length < 0 && errno == ENOBUFS)
			print_line(stderr, "lbcctl: changes came too fast, and some were missed");
		else if (length < 0)
			return fail_errno("cannot read from the kernel");
		else if (message->nlmsg_type == client->family)
			print_event(args, message);
		else if (message->nlmsg_type == GENL_ID_CTRL && is_unload(client, message))
			return fail(-ENOMODULE, "the lbc module has been unloaded");
		err = print_flush();
	}
	return err;
}
