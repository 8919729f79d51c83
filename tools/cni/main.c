// SPDX-License-Identifier: GPL-2.0

#include <stdio.h>
#include <stdlib.h>

#include "cni.h"
#include "text.h"

#define CONFIG_MAX	(1 << 20)

static struct json_object *new_reply(const struct request *request)
{
	struct json_object *reply = must(json_object_new_object());

	json_set(reply, "cniVersion", json_text(request->version ? request->version : "1.0.0"));
	return reply;
}

static int cni_version(const struct request *request)
{
	struct json_object *reply = new_reply(request);
	struct json_object *list = must(json_object_new_array());
	const char *const *version;

	for (version = cni_versions; *version; version++)
		json_append(list, json_text(*version));
	json_set(reply, "supportedVersions", list);
	json_print(reply);
	return 0;
}

static int serve(struct request *request)
{
	static int (*const handlers[])(const struct request *) = {
		[CNI_ADD] = cni_add, [CNI_DEL] = cni_del, [CNI_CHECK] = cni_check,
		[CNI_VERSION] = cni_version,
	};
	static char text[CONFIG_MAX + 1];
	size_t length;
	int code;

	code = request_read_command(request);
	if (code)
		return code;

	length = fread(text, 1, sizeof(text), stdin);
	if (ferror(stdin))
		return fail(CNI_IO_FAILED, "cannot read the configuration: %m");
	if (length > CONFIG_MAX)
		return fail(CNI_BAD_CONFIG, "the configuration must be at most %d bytes",
			    CONFIG_MAX);

	code = request_read(request, text, length);
	return code ? code : handlers[request->command](request);
}

int main(void)
{
	struct request request;
	int code = serve(&request);

	if (code) {
		struct json_object *error = new_reply(&request);

		json_set(error, "code", json_object_new_int(code));
		json_set(error, "msg", json_text(failure()));
		json_print(error);
	}
	json_object_put(request.config);
	return fflush(stdout) || code ? EXIT_FAILURE : EXIT_SUCCESS;
}
