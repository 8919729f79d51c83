// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <linux/kernel.h>
#include <sys/io.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bell.h"
#include "lab.h"

#define MEMORY	"/sys/bus/pci/devices/0000:00:0" __stringify(LAB_SHARE_SLOT) ".0/resource2"

char *bell_open(void)
{
	int fd = sys(open(MEMORY, O_RDWR | O_CLOEXEC), MEMORY);
	void *message;

	message = mmap(NULL, BELL_MESSAGE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, fd,
		       LAB_MESSAGE);
	if (message == MAP_FAILED)
		die("cannot map %s: %m", MEMORY);
	close(fd);
	sys(ioperm(LAB_BELL_PORT, 1, 1), "ioperm");
	return message;
}

/*
 * The bell leads to a socket that holds fewer bytes than a ring, and the host
 * empties it only once it has answered. Until then the emulator stands still,
 * so the answer takes no time at all.
 */
void bell_ring(void)
{
	__sync_synchronize();
	for (int i = 0; i < LAB_BELL_BYTES; i++)
		outb(0, LAB_BELL_PORT);
	__sync_synchronize();
}
