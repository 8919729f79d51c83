// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#include "lab.h"
#include "plan.h"

struct json_object *plan;
struct sampling sampling;

void plan_read(void)
{
	int fd = sys(open("/sampling", O_RDONLY | O_CLOEXEC), "/sampling");

	sys(read(fd, &sampling, sizeof(sampling)), "/sampling");
	close(fd);
	plan = json_object_from_file("/plan.json");
	if (!plan)
		die("cannot read the plan: %s", json_util_get_last_err());
}

struct json_object *member(struct json_object *object, const char *key)
{
	struct json_object *value = json_object_object_get(object, key);

	if (!value)
		die("the plan has no %s", key);
	return value;
}

u64 number(struct json_object *object, const char *key)
{
	return json_object_get_uint64(member(object, key));
}

const char *string(struct json_object *object, const char *key)
{
	return json_object_get_string(member(object, key));
}

/* As execve() takes them. The caller frees the array, but not the strings. */
char **strings(struct json_object *array)
{
	size_t count = json_object_array_length(array);
	char **words = must(calloc(count + 1, sizeof(*words)));

	for (size_t i = 0; i < count; i++)
		words[i] = (char *)json_object_get_string(json_object_array_get_idx(array, i));
	return words;
}
