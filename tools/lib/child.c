// SPDX-License-Identifier: GPL-2.0

#include <ctype.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "child.h"
#include "fail.h"

#define STREAMS		3
#define OUTPUT_MAX	(1 << 20)

static char *read_back(int fd)
{
	char *text = must(malloc(OUTPUT_MAX + 1));
	ssize_t length = pread(fd, text, OUTPUT_MAX, 0);

	while (length > 0 && isspace((unsigned char)text[length - 1]))
		length--;
	text[length > 0 ? length : 0] = '\0';
	return text;
}

static int spawn_and_wait(const struct child *child, const int *streams)
{
	posix_spawn_file_actions_t actions;
	const char *name = child->argv[0];
	int i, err, status;
	pid_t pid;

	err = posix_spawn_file_actions_init(&actions);
	for (i = 0; !err && i < STREAMS; i++)
		if (i != STDERR_FILENO || child->catch_errors)
			err = posix_spawn_file_actions_adddup2(&actions, streams[i], i);
	if (!err)
		err = posix_spawnp(&pid, name, &actions, NULL,
				   (char *const *)child->argv, environ);
	posix_spawn_file_actions_destroy(&actions);
	if (err)
		return fail(-err, "cannot run %s: %s", name, strerror(err));

	if (waitpid(pid, &status, 0) < 0)
		return fail_errno("cannot wait for %s", name);
	if (WIFSIGNALED(status))
		return fail(-EINTR, "%s died: %s", name, strsignal(WTERMSIG(status)));
	return WEXITSTATUS(status);
}

/*
 * Returns its exit status, or a negative errno; call child_free() either way.
 * Its streams are files in memory, which cannot fill up as pipes do.
 */
int child_run(struct child *child)
{
	const char *input = child->input ? child->input : "";
	ssize_t length = (ssize_t)strlen(input);
	int streams[STREAMS], i, ret = 0;

	for (i = 0; i < STREAMS; i++) {
		streams[i] = memfd_create("child", MFD_CLOEXEC);
		if (streams[i] < 0)
			ret = fail_errno("cannot run %s", child->argv[0]);
	}
	if (!ret && pwrite(streams[STDIN_FILENO], input, length, 0) != length)
		ret = fail_errno("cannot write to %s", child->argv[0]);
	if (!ret)
		ret = spawn_and_wait(child, streams);

	child->output = read_back(streams[STDOUT_FILENO]);
	child->errors = read_back(streams[STDERR_FILENO]);
	for (i = 0; i < STREAMS; i++)
		if (streams[i] >= 0)
			close(streams[i]);
	return ret;
}

void child_free(struct child *child)
{
	free(child->output);
	free(child->errors);
}
