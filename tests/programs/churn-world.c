// SPDX-License-Identifier: GPL-2.0
/* What nl-churn's other steps stand on, and lose now and then: the module and the namespaces. */

#include <err.h>
#include <fcntl.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "churn.h"
#include "random.h"

int namespaces[NAMESPACES];
_Thread_local uint64_t seed;

static const char *module_path;

uint32_t below(uint32_t limit)
{
	return random_below(&seed, limit);
}

void enter(uint32_t n)
{
	if (setns(namespaces[n], CLONE_NEWNET))
		err(1, "setns");
}

/* Put a new namespace under the same descriptor. */
static void renew(uint32_t n)
{
	int fd;

	if (unshare(CLONE_NEWNET))
		err(1, "unshare");
	fd = open("/proc/thread-self/ns/net", O_RDONLY);
	if (fd < 0 || dup2(fd, namespaces[n]) < 0)
		err(1, "namespace");
	close(fd);
}

void world_start(const char *module)
{
	module_path = module;
	for (uint32_t n = 0; n < NAMESPACES; n++) {
		namespaces[n] = open("/proc/thread-self/ns/net", O_RDONLY);
		if (n)
			renew(n);
	}
	enter(0);
}

static bool reload(void)
{
	int fd;

	/* It is busy while a dump is under way. */
	if (syscall(SYS_delete_module, "lbc", O_NONBLOCK))
		return false;
	fd = open(module_path, O_RDONLY);
	if (fd < 0 || syscall(SYS_finit_module, fd, "ports=0", 0))
		err(1, "%s", module_path);
	close(fd);
	return true;
}

static bool kill_host(void)
{
	renew(HOMES + below(NAMESPACES - HOMES));
	return true;
}

static bool kill_switch_namespace(void)
{
	renew(1);
	return true;
}

struct step world_steps[] = {
	STEP(MAKER, 1, reload), STEP(MAKER, 3, kill_host), STEP(MAKER, 1, kill_switch_namespace),
	{}
};
