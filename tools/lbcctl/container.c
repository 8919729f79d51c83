// SPDX-License-Identifier: GPL-2.0
/* Ask Podman and Docker, through their commands, where a container runs. */

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "child.h"
#include "container.h"
#include "fail.h"
#include "parse.h"

/* -ENOENT if there is no such engine; -ESRCH if it runs no such container. */
static int ask(const char *engine, const char *id, u64 *pid)
{
	const char *const argv[] = {
		engine, "container", "inspect", "--format", "{{.State.Pid}}", id, NULL
	};
	struct child child = { .argv = argv, .catch_errors = true };
	int ret = child_run(&child);

	if (ret > 0) {
		const char *last_line = strrchr(child.errors, '\n');

		ret = fail(-ESRCH, "%s says: %s", engine,
			   last_line ? last_line + 1 : child.errors);
	} else if (!ret && !strcmp(child.output, "0")) {
		ret = fail(-ESRCH, "%s says that it is not running", engine);
	} else if (!ret) {
		ret = parse_number("its process ID", child.output, 1, INT_MAX, pid);
	}
	child_free(&child);
	return ret;
}

static int ask_both(const char *id, u64 *pid)
{
	char podman_says[512];
	int podman, docker;
	u64 docker_pid = 0;

	podman = ask("podman", id, pid);
	snprintf(podman_says, sizeof(podman_says), "%s", failure());
	docker = ask("docker", id, &docker_pid);

	if (!podman && !docker && *pid != docker_pid)
		return fail(-ENOTUNIQ,
			    "Podman and Docker both run one; add 'engine podman' or 'engine docker'");
	if (!docker)
		*pid = docker_pid;
	if (!podman || !docker)
		return 0;

	if (podman == -ENOENT && docker == -ENOENT)
		return fail(-ENOENT, "neither podman nor docker is in PATH; use 'pid PID'");
	if (podman == -ENOENT)
		return docker;
	if (docker == -ENOENT)
		return fail(podman, "%s", podman_says);
	return fail(podman, "%s; %s", podman_says, failure());
}

/* The container's first process. With no @engine, whichever runs it. */
int container_pid(const char *engine, const char *id, u64 *pid)
{
	int err = engine ? ask(engine, id, pid) : ask_both(id, pid);

	return err ? fail_in(err, "container '%s'", id) : 0;
}
