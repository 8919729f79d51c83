// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/reboot.h>
#include <unistd.h>

#include "lab.h"
#include "lab_share.h"
#include "system.h"

int lab_device = -1;

/* The kernel hands on what it does not know of its command line. */
bool lab_is_native(void)
{
	return getenv("LBCLAB_NATIVE");
}

static int append(const char *name, const char *data, size_t length)
{
	struct lab_append piece = { .data = (unsigned long)data, .length = length };

	snprintf(piece.name, sizeof(piece.name), "%s", name);
	return ioctl(lab_device, LAB_APPEND, &piece);
}

void lab_write(const char *name, const char *data, size_t length)
{
	sys(append(name, data, length), name);
}

static ssize_t write_piece(void *name, const char *data, size_t length)
{
	lab_write(name, data, length);
	return (ssize_t)length;
}

void lab_open(void)
{
	lab_device = sys(open("/dev/" LAB_DEVICE, O_RDONLY | O_CLOEXEC), LAB_DEVICE);
	lab_write("booted", "1", 1);
}

long lab_request(unsigned long request, void *argument)
{
	return sys(ioctl(lab_device, request, argument), LAB_DEVICE);
}

/* @name must last as long as the file. */
FILE *lab_file(const char *name)
{
	cookie_io_functions_t functions = { .write = write_piece };

	return must(fopencookie((void *)name, "w", functions));
}

void lab_copy(const char *name, const char *path)
{
	int fd = sys(open(path, O_RDONLY | O_CLOEXEC), path);
	static char data[65536];
	long length;

	while ((length = sys(read(fd, data, sizeof(data)), path)))
		lab_write(name, data, length);
	close(fd);
}

/* QEMU takes a reset for the end. */
static _Noreturn void power_off(void)
{
	reboot(lab_is_native() ? RB_POWER_OFF : RB_AUTOBOOT);
	_exit(EXIT_FAILURE);
}

void lab_finish(void)
{
	lab_write("done", "1", 1);
	power_off();
}

void die(const char *format, ...)
{
	char text[1024], line[1024];
	va_list args;

	va_start(args, format);
	vsnprintf(text, sizeof(text), format, args);
	va_end(args);

	if (append("error", text, strlen(text))) {
		snprintf(line, sizeof(line), "<2>lbclab: %.900s\n", text);
		system_write("/dev/kmsg", line);
	}
	power_off();
}

long sys(long result, const char *what)
{
	if (result < 0 && (errno == ENOMEM || errno == ENOBUFS))
		die("the guest ran out of memory; raise 'memory'");
	if (result < 0 && errno == EFBIG)
		die("the results are larger than the limit of %d MB; record less often, or have the commands write less",
		    LAB_SHARE_SIZE >> 20);
	if (result < 0)
		die("in the guest: %s: %m", what);
	return result;
}

long lib(long result)
{
	if (result < 0)
		die("in the guest: %s", failure());
	return result;
}
