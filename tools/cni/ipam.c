// SPDX-License-Identifier: GPL-2.0
/* Delegate to the IPAM plugin, which hands out addresses and routes. */

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "child.h"
#include "cni.h"

static int find_plugin(const char *type, char path[PATH_MAX])
{
	const char *folders = getenv("CNI_PATH"), *folder;
	size_t length;

	for (folder = folders; folder && *folder; folder += length + !!folder[length]) {
		length = strcspn(folder, ":");
		if (length && snprintf(path, PATH_MAX, "%.*s/%s", (int)length, folder,
				       type) < PATH_MAX && !access(path, X_OK))
			return 0;
	}
	return fail(CNI_BAD_ENVIRONMENT,
		    "no IPAM plugin '%s' in CNI_PATH '%s'; containernetworking-plugins has the usual ones",
		    type, folders ? folders : "");
}

/* Pass on the plugin's own code and words. */
static int read_error(const char *type, const char *output, int status)
{
	const char *message = NULL, *details = "";
	struct json_object *error;
	u32 code = CNI_IPAM_FAILED;

	json_read("its error", output, strlen(output), &error);
	field_number(error, "code", 1, INT_MAX, &code);
	field_string(error, "msg", &message);
	field_string(error, "details", &details);
	if (message)
		failure_set("%s: %s%s%s", type, message, *details ? ": " : "", details);
	else
		failure_set("%s failed with status %d", type, status);
	json_object_put(error);
	return (int)code;
}

/* Only ADD has a *@result, and only if there is an IPAM plugin. */
int ipam_run(const struct request *request, enum cni_command command,
	     struct json_object **result)
{
	char path[PATH_MAX];
	const char *const argv[] = { path, NULL };
	struct child child = { .argv = argv, .input = request->text };
	int code, status;

	if (!request->ipam)
		return 0;
	code = find_plugin(request->ipam, path);
	if (code)
		return code;
	if (setenv("CNI_COMMAND", cni_commands[command], 1))
		out_of_memory();

	status = child_run(&child);
	if (status > 0)
		code = read_error(request->ipam, child.output, status);
	else if (status < 0 || (result && json_read("the IPAM plugin's result", child.output,
						    strlen(child.output), result)))
		code = CNI_IPAM_FAILED;
	child_free(&child);
	return code;
}
