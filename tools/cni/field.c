// SPDX-License-Identifier: GPL-2.0
/* Typed access to JSON. A key that is absent or null leaves its default. */

#include <string.h>

#include "cni.h"
#include "text.h"

static int line_of(const char *text, size_t offset)
{
	int line = 1;

	while (offset--)
		line += *text++ == '\n';
	return line;
}

/* @text ends with a NUL, which @length does not count. */
int json_read(const char *what, const char *text, size_t length,
	      struct json_object **object)
{
	struct json_tokener *tokener;
	enum json_tokener_error error;
	size_t end;

	*object = NULL;
	if (strlen(text) != length || !strncmp(text, "\xef\xbb\xbf", 3))
		return fail(CNI_BAD_JSON,
			    "%s must be UTF-8, with no byte-order mark and no NUL", what);

	tokener = must(json_tokener_new());
	json_tokener_set_flags(tokener, JSON_TOKENER_STRICT | JSON_TOKENER_VALIDATE_UTF8);
	*object = json_tokener_parse_ex(tokener, text, (int)length + 1);
	error = json_tokener_get_error(tokener);
	end = json_tokener_get_parse_end(tokener);
	json_tokener_free(tokener);

	if (error != json_tokener_success)
		return fail(CNI_BAD_JSON, "%s is not JSON: %s on line %d", what,
			    json_tokener_error_desc(error),
			    line_of(text, end < length ? end : length));
	if (!json_object_is_type(*object, json_type_object)) {
		json_object_put(*object);
		*object = NULL;
		return fail(CNI_BAD_JSON, "%s must be a JSON object", what);
	}
	return 0;
}

/* @object may be NULL. */
int field_get(struct json_object *object, const char *key, enum json_type type,
	      struct json_object **value)
{
	struct json_object *found = json_object_object_get(object, key);

	*value = NULL;
	if (found && !json_object_is_type(found, type))
		return fail(CNI_BAD_CONFIG, "\"%s\" must be a JSON %s, not %s", key,
			    type == json_type_int ? "integer" : json_type_to_name(type),
			    json_line(found));
	*value = found;
	return 0;
}

int field_string(struct json_object *object, const char *key, const char **text)
{
	struct json_object *value;
	int code = field_get(object, key, json_type_string, &value);

	if (!value)
		return code;
	if (strlen(json_object_get_string(value)) != (size_t)json_object_get_string_len(value))
		return fail(CNI_BAD_CONFIG, "\"%s\" must not hold a NUL", key);
	*text = json_object_get_string(value);
	return 0;
}

int field_number(struct json_object *object, const char *key, u32 min, u32 max,
		 u32 *number)
{
	struct json_object *value;
	int code = field_get(object, key, json_type_int, &value);

	if (!value)
		return code;
	if (json_object_get_int64(value) < min || json_object_get_int64(value) > max)
		return fail(CNI_BAD_CONFIG, "\"%s\" must be %u to %u, not %s", key, min,
			    max, json_line(value));
	*number = json_object_get_int64(value);
	return 0;
}

/* An array of objects. */
int field_objects(struct json_object *object, const char *key,
		  struct json_object **array, size_t *length)
{
	int code = field_get(object, key, json_type_array, array);
	size_t i;

	*length = *array ? json_object_array_length(*array) : 0;
	for (i = 0; i < *length; i++)
		if (!json_object_is_type(json_object_array_get_idx(*array, i), json_type_object))
			return fail(CNI_BAD_CONFIG, "\"%s\" must hold only JSON objects", key);
	return code;
}
