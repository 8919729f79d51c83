// SPDX-License-Identifier: GPL-2.0
/* Ways to wait without sleeping. Each prints the nanoseconds that it took. */

#include <arpa/inet.h>
#include <linux/io_uring.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>
#include <x86intrin.h>

#define WAIT_NS	2000000
#define ROUNDS	20

static long now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000000 + time.tv_nsec;
}

/* With no peer it echoes for ever. */
static long play(const char *peer, int flags)
{
	struct sockaddr_in other = { .sin_family = AF_INET, .sin_port = htons(flags ? 7 : 8) };
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	socklen_t size = sizeof(other);
	long began = now();
	char ball = 0;

	if (peer ? !inet_aton(peer, &other.sin_addr) : bind(fd, (void *)&other, size))
		exit(1);
	for (int round = 0; !peer || round < ROUNDS; round++) {
		if (peer || round)
			sendto(fd, &ball, 1, 0, (void *)&other, size);
		while (recvfrom(fd, &ball, 1, flags, (void *)&other, &size) < 0)
			continue;
	}
	return (now() - began) / ROUNDS;
}

static void await_ring(int by_call)
{
	struct __kernel_timespec time = { .tv_nsec = WAIT_NS };
	struct io_uring_params sizes = {};
	int fd = syscall(SYS_io_uring_setup, 1, &sizes);
	char *ring = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, fd, IORING_OFF_SQ_RING);
	struct io_uring_sqe *request = mmap(NULL, sizeof(*request), PROT_READ | PROT_WRITE,
					    MAP_SHARED, fd, IORING_OFF_SQES);

	*request = (struct io_uring_sqe){ .opcode = IORING_OP_TIMEOUT, .addr = (long)&time, .len = 1 };
	*(unsigned int *)(ring + sizes.sq_off.tail) = 1;
	syscall(SYS_io_uring_enter, fd, 1, 0, 0, NULL, 0);
	for (volatile long tries = 0; !*(volatile int *)(ring + sizes.cq_off.tail); tries++)
		if (by_call)
			syscall(SYS_io_uring_enter, fd, 0, 0, IORING_ENTER_GETEVENTS, NULL, 0);
}

static volatile int flag;

static void *raise_flag(void *unused)
{
	usleep(WAIT_NS / 1000);
	flag = 1;
	return unused;
}

static void await_child(const char *file)
{
	if (!fork()) {
		usleep(WAIT_NS / 1000);
		_exit(file && !fopen(file, "w"));
	}
	while (file ? access(file, F_OK) : !waitpid(-1, NULL, WNOHANG))
		continue;
}

int main(int argc, char **argv)
{
	const char *way = argc > 1 ? argv[1] : "";
	long began = now();
	pthread_t thread;

	if (!strcmp(way, "poll") || !strcmp(way, "block"))
		return printf("%ld\n", play(argv[2], *way == 'p' ? MSG_DONTWAIT : 0)) < 0;

	if (!strcmp(way, "clock"))
		while (now() < began + WAIT_NS)
			continue;
	else if (!strcmp(way, "usleep"))
		while (now() < began + WAIT_NS)
			usleep(0);
	else if (!strcmp(way, "tsc"))
		for (unsigned long long end = __rdtsc() + WAIT_NS; __rdtsc() < end;)
			continue;
	else if (!strcmp(way, "child") || !strcmp(way, "file"))
		await_child(*way == 'f' ? "flag" : NULL);
	else if (!strcmp(way, "ring") || !strcmp(way, "enter"))
		await_ring(*way == 'e');
	else if (!strcmp(way, "memory") && !pthread_create(&thread, NULL, raise_flag, NULL))
		while (!flag)
			continue;
	return printf("%ld\n", now() - began) < 0;
}
