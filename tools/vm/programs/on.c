// SPDX-License-Identifier: GPL-2.0
/*
 * Run a command in the namespace hN. Scripts do this all the time, and
 * nsenter takes the debug kernel several times as long to start.
 *
 * Usage: on N COMMAND...
 */

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <stdio.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	char path[64];

	if (argc < 3)
		errx(2, "usage: on N COMMAND...");
	snprintf(path, sizeof(path), "/run/netns/h%s", argv[1]);
	if (setns(open(path, O_RDONLY | O_CLOEXEC), CLONE_NEWNET))
		err(1, "%s", path);
	execvp(argv[2], argv + 2);
	err(127, "%s", argv[2]);
}
