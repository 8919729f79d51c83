// SPDX-License-Identifier: GPL-2.0
/*
 * A switch counts a frame as delivered before the receiver's stack has seen it.
 * What is left to do is in softirqs. A CPU that runs this process has none
 * pending, unless it has left them to its ksoftirqd, which is then awake.
 */

#include <dirent.h>
#include <err.h>
#include <limits.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "softirqs.h"

#define TRIES		50000
#define PAUSE_US	2000
#define STAT_LEN	64

/* The start of a task's stat file, from its name on; empty if it has gone. */
static const char *read_stat(const char *path, char line[STAT_LEN])
{
	FILE *file = fopen(path, "r");
	const char *name = NULL;

	if (file) {
		if (fgets(line, STAT_LEN, file))
			name = strchr(line, '(');
		fclose(file);
	}
	return name ? name : "";
}

static void visit(int cpu, const char *ksoftirqd)
{
	char line[STAT_LEN];
	cpu_set_t only;

	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	/* It is offline. */
	if (sched_setaffinity(0, sizeof(only), &only))
		return;

	for (int tries = 0; tries < TRIES; tries++, usleep(PAUSE_US))
		if (strstr(read_stat(ksoftirqd, line), ") S "))
			return;
	errx(1, "gave up waiting for the softirqs of CPU %d", cpu);
}

/* Wait until the frames that switches have counted out are in their sockets. */
void softirqs_flush(void)
{
	static const char prefix[] = "(ksoftirqd/";
	static const char *ksoftirqd[CPU_SETSIZE];
	long missing = sysconf(_SC_NPROCESSORS_CONF);
	char line[STAT_LEN], path[PATH_MAX];
	DIR *proc = opendir("/proc");
	const struct dirent *task;

	if (!proc)
		err(1, "/proc");
	while (missing && (task = readdir(proc))) {
		const char *name;

		if (!strtoul(task->d_name, NULL, 10))
			continue;
		snprintf(path, sizeof(path), "/proc/%s/stat", task->d_name);
		name = read_stat(path, line);
		if (!strncmp(name, prefix, strlen(prefix))) {
			ksoftirqd[strtoul(name + strlen(prefix), NULL, 10) % CPU_SETSIZE] =
				strdup(path);
			missing--;
		}
	}
	closedir(proc);

	/* Twice, as the switch's CPU may hand frames to one already visited. */
	for (int round = 0; round < 2; round++)
		for (int cpu = 0; cpu < CPU_SETSIZE; cpu++)
			if (ksoftirqd[cpu])
				visit(cpu, ksoftirqd[cpu]);
}
