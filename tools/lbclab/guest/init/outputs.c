// SPDX-License-Identifier: GPL-2.0
/*
 * A command prints into a pipe, which it may open again as /dev/stderr without
 * erasing anything. One process passes on what comes, at once, so the host has
 * it even if the guest never gets to its end.
 */

#include <fcntl.h>
#include <ftw.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/stat.h>
#include <unistd.h>

#include "lab.h"
#include "outputs.h"
#include "plan.h"
#include "root.h"
#include "system.h"

#define PIPE		MEMORY "/output%zu"
#define OUT		ROOT "/run/lbc/out"
#define OPEN_FOLDERS	16

static _Noreturn void collect(size_t count)
{
	int epoll = sys(epoll_create1(0), "epoll_create1");
	struct epoll_event event = { .events = EPOLLIN };
	static char data[65536];
	char name[48];

	for (size_t i = 0; i < count; i++) {
		int fd;

		snprintf(name, sizeof(name), PIPE, i);
		fd = sys(open(name, O_RDWR | O_NONBLOCK), name);
		event.data.u64 = (u64)i << 32 | fd;
		sys(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), "epoll_ctl");
	}
	for (;;) {
		ssize_t length;

		if (epoll_wait(epoll, &event, 1, -1) < 1)
			continue;
		length = read((int)(u32)event.data.u64, data, sizeof(data));
		snprintf(name, sizeof(name), "output%u", (u32)(event.data.u64 >> 32));
		if (length > 0)
			lab_write(name, data, length);
	}
}

void outputs_make(size_t count)
{
	char path[48];

	for (size_t i = 0; i < count; i++) {
		snprintf(path, sizeof(path), PIPE, i);
		sys(mkfifo(path, 0666) ?: chmod(path, 0666), path);
	}
	if (!system_fork_helper(PRIORITY_OUTPUTS))
		collect(count);
}

int outputs_open(size_t command)
{
	char path[48];

	snprintf(path, sizeof(path), PIPE, command);
	return sys(open(path, O_WRONLY | O_CLOEXEC), path);
}

/* Each name ends with a zero. The Nth of "files" is that of "fileN". */
static int hand_over(const char *path, const struct stat *status, int kind, struct FTW *place)
{
	static unsigned int count;
	const char *name;
	char piece[24];

	if (kind == FTW_D || !place->level)
		return 0;
	name = path + strlen(OUT "/");
	if (kind != FTW_F || !S_ISREG(status->st_mode)) {
		lab_write("no-files", name, strlen(name) + 1);
		return 0;
	}
	if (count == number(plan, "most_files"))
		die("the commands left more than the limit of %u files in $LBC_OUT; pack them with tar",
		    count);
	snprintf(piece, sizeof(piece), "file%u", count++);
	lab_copy(piece, path);
	lab_write("files", name, strlen(name) + 1);
	return 0;
}

void outputs_hand_over_files(void)
{
	if (!access(OUT, F_OK))
		sys(nftw(OUT, hand_over, OPEN_FOLDERS, FTW_PHYS), "$LBC_OUT");
}
