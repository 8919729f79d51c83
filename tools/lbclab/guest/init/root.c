// SPDX-License-Identifier: GPL-2.0
/*
 * The host's files come through FUSE, whose requests emulated/hostfiles.py answers.
 * 9p and virtio would answer on a thread of the emulator, at a time that
 * differs from run to run.
 */

#include <fcntl.h>
#include <linux/fuse.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bell.h"
#include "lab.h"
#include "plan.h"
#include "root.h"
#include "system.h"

/* The initramfs brings /layer, with the files that replace the host's. */
#define LAYERS	"lowerdir=/layer:/host,upperdir=" MEMORY "/upper,workdir=" MEMORY "/work"

/* FUSE pins the pages of a message, which it cannot do in the shared memory. */
static _Noreturn void relay(int fuse)
{
	char *shared = bell_open();
	const struct fuse_out_header *reply = (const void *)shared;
	static char message[BELL_MESSAGE_SIZE];

	for (;;) {
		ssize_t length = read(fuse, message, sizeof(message));

		/* ENOENT: the request's process has been killed. */
		if (length < 0 && errno == ENOENT)
			continue;
		memcpy(shared, message, sys(length, "reading /dev/fuse"));
		bell_ring();
		memcpy(message, reply, reply->len);
		if (reply->len && write(fuse, message, reply->len) < 0 && errno != ENOENT)
			sys(-1, "writing /dev/fuse");
	}
}

static void mount_host(void)
{
	int fuse = sys(open("/dev/fuse", O_RDWR | O_CLOEXEC), "/dev/fuse");
	char options[128];

	snprintf(options, sizeof(options),
		 "fd=%d,rootmode=40000,user_id=0,group_id=0,allow_other,ro", fuse);
	system_mount("fuse", "/host", options);
	if (!system_fork_helper(PRIORITY_HOST_FILES))
		relay(fuse);
	close(fuse);
}

/* The initramfs has only root's files, in two modes. */
static void restore_owners(void)
{
	struct json_object *file;

	for_each_item(file, plan, "owners") {
		const char *path = string(file, "path");

		sys(chown(path, number(file, "user"), number(file, "group")) ?:
		    chmod(path, number(file, "mode")), path);
	}
}

void root_make(void)
{
	restore_owners();
	mount_host();
	/* It has no limit of its own, so that it is memory that runs out. */
	system_mount("tmpfs", MEMORY, "size=0");
	mkdir(MEMORY "/upper", 0755);
	mkdir(MEMORY "/work", 0755);
	system_mount("overlay", ROOT, LAYERS);
	system_mount("proc", ROOT "/proc", NULL);
	system_mount("devtmpfs", ROOT "/dev", NULL);
	system_mount("devpts", ROOT "/dev/pts", "gid=5,mode=620");
	system_mount("tmpfs", ROOT "/dev/shm", NULL);
	sys(symlink("/proc/self/fd", "/dev/fd") ?: symlink("fd/0", "/dev/stdin") ?:
	    symlink("fd/1", "/dev/stdout") ?: symlink("fd/2", "/dev/stderr"), "/dev/fd");
	system_write("/proc/sys/kernel/modprobe", "/init");
}
