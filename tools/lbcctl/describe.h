/* SPDX-License-Identifier: GPL-2.0 */
/* Switches, ports, classes and their settings, as JSON and as words. */
#ifndef _LBCCTL_DESCRIBE_H
#define _LBCCTL_DESCRIBE_H

#include <json.h>

#include "decode.h"

/* Each adds its keys to @object, and hands that back. */
struct json_object *switch_json(struct json_object *object,
				const struct switch_info *sw);
struct json_object *device_json(struct json_object *object,
				const struct port_info *port);
struct json_object *class_json(struct json_object *object, const struct class_info *class);

const char *value_text(const struct lbc_setting *setting, const void *settings,
		       char text[LBC_SETTING_TEXT_LEN]);
const char *setting_text(const struct switch_info *sw, const char *name,
			 char text[LBC_SETTING_TEXT_LEN]);
const char *port_setting_text(const struct port_info *port, const char *name,
			      char text[LBC_SETTING_TEXT_LEN]);
const char *port_label(const struct port_info *port, char text[PEER_TEXT_LEN]);

#endif
