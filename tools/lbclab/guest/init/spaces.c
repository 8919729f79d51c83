// SPDX-License-Identifier: GPL-2.0
/*
 * Process 1 keeps each host's namespaces open, and enters them only to make
 * them. The commands' ssh finds them through the files in DOORS.
 */

#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "hosts.h"
#include "lab.h"
#include "plan.h"
#include "root.h"
#include "spaces.h"
#include "system.h"

#define DOORS	ROOT "/run/lbc/hosts"
#define KINDS	4

static const struct {
	const char *path, *option;
} kinds[KINDS] = {
	{ "/proc/self/ns/net", "net" },
	{ "/proc/self/ns/uts", "uts" },
	{ "/proc/self/ns/ipc", "ipc" },
	{ "/proc/self/ns/mnt", "mount" },
};

static int spaces[LAB_MAX_HOSTS][KINDS];

static void keep(int *space)
{
	for (int i = 0; i < KINDS; i++)
		space[i] = sys(open(kinds[i].path, O_RDONLY | O_CLOEXEC), kinds[i].path);
}

static void enter(const int *space)
{
	for (int i = 0; i < KINDS; i++)
		sys(setns(space[i], 0), "setns");
}

void spaces_enter(u32 host)
{
	enter(spaces[host]);
}

static int open_folder(const char *path)
{
	char *part = must(strdup(path));

	for (char *slash = part; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(part, 0755);
	}
	free(part);
	mkdir(path, 0755);
	return sys(open(path, O_PATH | O_DIRECTORY | O_CLOEXEC), path);
}

/* It starts with what @folder holds. The current folder is to take its writes. */
static void mount_private(int folder, const char *path)
{
	char upper[32], work[32], options[128];
	static unsigned int count;
	struct stat was;

	snprintf(upper, sizeof(upper), "upper%u", count);
	snprintf(work, sizeof(work), "work%u", count++);
	sys(fstat(folder, &was), path);
	sys(mkdir(work, 0755) ?: mkdir(upper, 0755) ?: chown(upper, was.st_uid, was.st_gid) ?:
	    chmod(upper, was.st_mode & ALLPERMS), path);
	snprintf(options, sizeof(options), "lowerdir=/proc/self/fd/%d,upperdir=%s,workdir=%s",
		 folder, upper, work);
	system_mount("overlay", path, options);
}

static void mount_shared(int folder, const char *path)
{
	char source[32];

	snprintf(source, sizeof(source), "/proc/self/fd/%d", folder);
	sys(mount(source, path, NULL, MS_BIND, NULL), path);
}

/* The plan has a folder before those within it, which its mount would hide. */
static void mount_folders(void)
{
	int *folders = must(calloc(json_object_array_length(member(plan, "folders")) + 1,
				   sizeof(*folders)));
	struct json_object *folder;

	for_each_item(folder, plan, "folders")
		folders[folder_index] = open_folder(string(folder, "path"));
	for_each_item(folder, plan, "folders") {
		if (number(folder, "private"))
			mount_private(folders[folder_index], string(folder, "path"));
		else
			mount_shared(folders[folder_index], string(folder, "path"));
		close(folders[folder_index]);
	}
	free(folders);
}

static void make_space(u32 host)
{
	char name[16];
	int memory;

	host_enter(host);
	sys(unshare(CLONE_NEWUTS | CLONE_NEWIPC | CLONE_NEWNS), "unshare");
	keep(spaces[host]);
	sys(sethostname(name, snprintf(name, sizeof(name), "h%u", host)), "sethostname");

	memory = open_folder(MEMORY);
	sys(chdir(ROOT) ?: mount(".", "/", NULL, MS_MOVE, NULL) ?: chroot(".") ?: fchdir(memory),
	    ROOT);
	close(memory);
	/* It shows the devices of the network namespace that mounts it. */
	system_mount("sysfs", "/sys", NULL);
	mount_folders();
}

/* A door holds the options with which nsenter gets to its host. */
static void make_door(u32 host)
{
	char path[64];
	int fd;

	snprintf(path, sizeof(path), DOORS "/h%u", host);
	fd = sys(creat(path, 0644), path);
	for (int i = 0; i < KINDS; i++)
		dprintf(fd, "--%s=/proc/1/fd/%d\n", kinds[i].option, spaces[host][i]);
	close(fd);
}

void spaces_make(void)
{
	struct json_object *host;
	int home[KINDS];

	keep(home);
	sys(mkdir(DOORS, 0755), DOORS);
	for_each_item(host, plan, "hosts") {
		make_space(number(host, "host"));
		enter(home);
		make_door(number(host, "host"));
	}
}
