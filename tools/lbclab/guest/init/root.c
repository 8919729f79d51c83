// SPDX-License-Identifier: GPL-2.0
/*
 * The host's files come through FUSE, whose requests emulated/hostfiles.py answers.
 * 9p and virtio would answer on a thread of the emulator, at a time that
 * differs from run to run.
 */

#include <fcntl.h>
#include <linux/fuse.h>
#include <sched.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bell.h"
#include "lab.h"
#include "root.h"
#include "system.h"

/* The initramfs brings /layer, with the files that replace the host's. */
#define LAYERS	"lowerdir=/layer:/host,upperdir=/memory/upper,workdir=/memory/work"
#define ROOT	"/root"

/* FUSE pins the pages of a message, which it cannot do in the shared memory. */
static _Noreturn void relay(int fuse)
{
	char *shared = bell_open();
	const struct fuse_out_header *reply = (const void *)shared;
	static char message[BELL_MESSAGE_SIZE];

	system_write("/proc/self/oom_score_adj", "-1000");
	system_set_priority(0, PRIORITY_HOST_FILES);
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
	if (!sys(fork(), "fork"))
		relay(fuse);
	close(fuse);
}

void root_make(void)
{
	mount_host();
	/* It has no limit of its own, so that it is memory that runs out. */
	system_mount("tmpfs", "/memory", "size=0");
	mkdir("/memory/upper", 0755);
	mkdir("/memory/work", 0755);
	system_mount("overlay", ROOT, LAYERS);
	system_mount("proc", ROOT "/proc", NULL);
	system_mount("devtmpfs", ROOT "/dev", NULL);
	system_mount("devpts", ROOT "/dev/pts", NULL);
	system_mount("tmpfs", ROOT "/dev/shm", NULL);
	sys(symlink("/proc/self/fd", "/dev/fd") ?: symlink("fd/0", "/dev/stdin") ?:
	    symlink("fd/1", "/dev/stdout") ?: symlink("fd/2", "/dev/stderr"), "/dev/fd");
	system_write("/proc/sys/kernel/modprobe", "/init");
}

/* /sys shows the devices of the network namespace that the caller is in. */
void root_enter(void)
{
	sys(unshare(CLONE_NEWNS), "unshare");
	sys(chroot(ROOT) ?: chdir("/"), ROOT);
	system_mount("sysfs", "/sys", NULL);
}
