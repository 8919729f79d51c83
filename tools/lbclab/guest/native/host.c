// SPDX-License-Identifier: GPL-2.0
/*
 * The native kernel as a process of the real machine: its arguments, its shared
 * memory, and three calls of the C library that must do otherwise than usual.
 *
 * All of this may run before the kernel has started.
 */

#include <linux/fcntl.h>
#include <linux/kernel.h>
#include <linux/mman.h>
#include <linux/ptrace.h>
#include <linux/string.h>
#include <linux/unistd.h>
#include <uapi/linux/memfd.h>

#include <init.h>

#include "host.h"

#define NATIVE_PTRACE_OLDSETOPTIONS	21

static int native_share_fd = -1;

/* The kernel's command line seeds its random numbers, so these stay off it. */
static int __init native_setup_share(char *value, int *add)
{
	*add = 0;
	native_share_fd = memparse(value, NULL);
	return 0;
}

static int __init native_setup_memory(char *value, int *add)
{
	*add = 0;
	physmem_size = memparse(value, NULL);
	return 0;
}

__uml_setup("lbclab_share=", native_setup_share,
	    "lbclab_share=<descriptor>\n    The memory that is shared with lbclab.\n\n");
__uml_setup("lbclab_memory=", native_setup_memory,
	    "lbclab_memory=<bytes>\n    As mem=.\n\n");

struct lab_share *native_map_share(void)
{
	long address = syscall(__NR_mmap, 0L, (long)LAB_SHARE_SIZE, PROT_READ | PROT_WRITE,
			       MAP_SHARED, native_share_fd, 0L);

	if (address == -1)
		panic("lbclab: this kernel runs only as a guest of lbclab\n");
	return (struct lab_share *)address;
}

/* The only entropy is the experiment's seed, which process 1 adds. */
ssize_t getrandom(void *buffer, size_t length, unsigned int flags)
{
	memset(buffer, 0, length);
	return length;
}

/*
 * The guest's processes are traced ones of the real machine. If the kernel were
 * killed they would be let go, and make real system calls. Have them die with it.
 */
long ptrace(int request, pid_t pid, void *address, unsigned long data)
{
	long word;

	if (request >= PTRACE_PEEKTEXT && request <= PTRACE_PEEKUSR)
		return syscall(__NR_ptrace, request, pid, address, &word) ?: word;
	if (request == PTRACE_SETOPTIONS || request == NATIVE_PTRACE_OLDSETOPTIONS)
		data |= PTRACE_O_EXITKILL;
	return syscall(__NR_ptrace, request, pid, address, data);
}

/* The guest's memory is an unnamed file. /dev/shm may be small, or noexec. */
int open64(const char *path, int flags, int mode)
{
	if (flags & __O_TMPFILE)
		return syscall(__NR_memfd_create, "lbclab-guest", MFD_CLOEXEC);
	return syscall(__NR_open, path, flags, mode);
}
