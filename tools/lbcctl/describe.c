// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>

#include "describe.h"
#include "text.h"

const char *value_text(const struct lbc_setting *setting, const void *settings,
		       char text[LBC_SETTING_TEXT_LEN])
{
	u64 value = lbc_setting_get(setting, settings);

	/* The module reports the set that is in effect, so this is no "auto". */
	if (setting->kind == LBC_SETTING_SET && !value)
		return "none";
	lbc_setting_format(setting, value, text);
	return text;
}

const char *setting_text(const struct switch_info *sw, const char *name,
			 char text[LBC_SETTING_TEXT_LEN])
{
	return value_text(lbc_setting_find(name), &sw->settings, text);
}

const char *port_setting_text(const struct port_info *port, const char *name,
			      char text[LBC_SETTING_TEXT_LEN])
{
	return value_text(lbc_port_setting_find(name), &port->settings, text);
}

/* What is on the port: a netdev by its name, or a trunk's far end. */
const char *port_label(const struct port_info *port, char text[PEER_TEXT_LEN])
{
	return port_is_trunk(port) ? peer_text(&port->peer, text) : port->ifname;
}

static struct json_object *value_json(const struct lbc_setting *setting,
				      const void *settings)
{
	u64 value = lbc_setting_get(setting, settings);
	char text[LBC_SETTING_TEXT_LEN];

	if (setting->choices || setting->kind == LBC_SETTING_SET ||
	    lbc_setting_word(setting, value))
		return json_text(value_text(setting, settings, text));
	if (setting->kind == LBC_SETTING_CHANCE && value) {
		snprintf(text, sizeof(text), "%.9g", (double)value / LBC_CHANCE_ONE);
		return json_object_new_double_s((double)value / LBC_CHANCE_ONE, text);
	}
	if (setting->kind != LBC_SETTING_RATIO)
		return json_object_new_uint64(value);
	if (value % LBC_ALPHA_ONE)
		return json_object_new_double((double)value / LBC_ALPHA_ONE);
	return json_object_new_uint64(value / LBC_ALPHA_ONE);
}

struct json_object *switch_json(struct json_object *object,
				const struct switch_info *sw)
{
	const struct lbc_setting *setting;

	json_set(object, "name", json_text(sw->name));
	json_set(object, "ifindex", json_object_new_uint64(sw->ifindex));
	for_each_setting_in(setting, lbc_setting_table, sw->reported)
		json_set(object, setting->name, value_json(setting, &sw->settings));
	return object;
}

struct json_object *device_json(struct json_object *object,
				const struct port_info *port)
{
	const struct lbc_setting *setting;
	char mac[MAC_TEXT_LEN], peer[PEER_TEXT_LEN];

	json_set(object, "port", json_object_new_uint64(port->port));
	json_set(object, "ifname", json_text(port->ifname));
	json_set(object, "ifindex", json_object_new_uint64(port->ifindex));
	json_set(object, "address", json_text(text_mac(port->address, mac)));
	json_set(object, "mtu", json_object_new_uint64(port->mtu));
	json_set(object, "up", json_object_new_boolean(port->up));
	if (port->away)
		json_set(object, "netnsid", json_object_new_int(port->netnsid));
	for_each_setting_in(setting, lbc_port_setting_table, port->reported)
		json_set(object, setting->name, value_json(setting, &port->settings));
	json_set(object, "peer", json_text(peer_text(&port->peer, peer)));
	return object;
}

struct json_object *class_json(struct json_object *object, const struct class_info *class)
{
	const struct lbc_setting *setting;

	json_set(object, "class", json_object_new_uint64(class->class));
	for_each_setting_in(setting, lbc_class_setting_table, class->reported)
		json_set(object, setting->name, value_json(setting, &class->settings));
	return object;
}
