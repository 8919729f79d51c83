// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <glob.h>
#include <linux/random.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "lab.h"
#include "plan.h"
#include "system.h"

#define MOST_FILES	(1 << 20)
#define TAINTED_BY_WARNING	(1 << 9)

void system_mount(const char *type, const char *path, const char *options)
{
	mkdir(path, 0755);
	sys(mount(type, path, type, 0, options), path);
}

/* On failure errno says why. A sysctl that takes only the first words has failed too. */
bool system_write(const char *path, const char *text)
{
	int fd = open(path, O_WRONLY | O_CLOEXEC), error;
	ssize_t written;

	if (fd < 0)
		return false;
	written = write(fd, text, strlen(text));
	error = written < 0 ? errno : EINVAL;
	close(fd);
	errno = error;
	return written == (ssize_t)strlen(text);
}

void system_read(const char *path, char *text, size_t size)
{
	int fd = open(path, O_RDONLY | O_CLOEXEC);
	ssize_t length = fd < 0 ? 0 : read(fd, text, size - 1);

	text[length < 0 ? 0 : length] = '\0';
	if (fd >= 0)
		close(fd);
}

void system_set_priority(int pid, int priority)
{
	struct sched_param param = { .sched_priority = priority };

	sys(sched_setscheduler(pid, priority ? SCHED_FIFO : SCHED_OTHER, &param),
	    "sched_setscheduler");
}

/* As fork(), but the child outlives the commands, and a want of memory. */
int system_fork_helper(int priority)
{
	int pid = sys(fork(), "fork");
	sigset_t all;

	if (pid) {
		system_set_priority(pid, priority);
		return pid;
	}
	sigfillset(&all);
	sigprocmask(SIG_BLOCK, &all, NULL);
	system_write("/proc/self/oom_score_adj", "-1000");
	return 0;
}

static int find_ksoftirqd(void)
{
	char path[32], name[32];

	for (int pid = 2; pid < 100; pid++) {
		snprintf(path, sizeof(path), "/proc/%d/comm", pid);
		system_read(path, name, sizeof(name));
		if (!strcmp(name, "ksoftirqd/0\n"))
			return pid;
	}
	die("the guest has no ksoftirqd");
}

/* Without this, getrandom() would spin for entropy, of which there is none. */
void system_seed(u64 seed)
{
	int fd = sys(open("/dev/urandom", O_WRONLY | O_CLOEXEC), "/dev/urandom");
	int bits = 256;

	sys(write(fd, &seed, sizeof(seed)), "/dev/urandom");
	sys(ioctl(fd, RNDADDTOENTCNT, &bits), "RNDADDTOENTCNT");
	sys(ioctl(fd, RNDRESEEDCRNG), "RNDRESEEDCRNG");
	close(fd);
}

static void load_module(struct json_object *module)
{
	const char *path = string(module, "path");
	int fd = sys(open(path, O_RDONLY | O_CLOEXEC), path);

	if (syscall(SYS_finit_module, fd, string(module, "parameters"), 0))
		die("cannot load the module %s: %m", string(module, "name"));
	close(fd);
}

void system_prepare(void)
{
	struct rlimit files = { MOST_FILES, MOST_FILES };
	struct json_object *module;

	/* Throttling would compare instructions with virtual time. */
	if (!system_write("/proc/sys/kernel/sched_rt_runtime_us", "-1") ||
	    !system_write("/proc/sys/kernel/modprobe", "\n"))
		die("cannot set the guest's kernel up: %m");
	system_set_priority(0, PRIORITY_LAB);
	system_set_priority(find_ksoftirqd(), PRIORITY_SOFTIRQ);
	sys(setrlimit(RLIMIT_NOFILE, &files), "setrlimit");
	system_seed(number(plan, "seed"));
	for_each_item(module, plan, "own_modules")
		load_module(module);
	lab_open();
	for_each_item(module, plan, "modules")
		load_module(module);
}

/* SLUB would toss a coin with the TSC, which counts the recorder's work too. */
void system_steady_allocator(void)
{
	glob_t caches;

	if (glob("/sys/kernel/slab/*/remote_node_defrag_ratio", 0, NULL, &caches))
		return;
	for (size_t i = 0; i < caches.gl_pathc; i++)
		system_write(caches.gl_pathv[i], "0");
	globfree(&caches);
}

bool system_ran_out_of_memory(void)
{
	static char text[16384];

	system_read("/proc/vmstat", text, sizeof(text));
	return !strstr(text, "\noom_kill 0\n");
}

bool system_has_warned(void)
{
	char text[32];

	system_read("/proc/sys/kernel/tainted", text, sizeof(text));
	return strtoul(text, NULL, 10) & TAINTED_BY_WARNING;
}
