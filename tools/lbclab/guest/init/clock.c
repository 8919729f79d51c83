// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/timerfd.h>
#include <time.h>

#include "clock.h"
#include "lab.h"

/* Only the emulated engine's clock has one: the native one is always held. */
static int device = -1;
static u64 origin;

void clock_open(void)
{
	if (!lab_is_native())
		device = sys(open("/dev/" DILATE_DEVICE, O_RDONLY | O_CLOEXEC), DILATE_DEVICE);
}

u64 clock_monotonic(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static struct timespec to_timespec(u64 ns)
{
	return (struct timespec){ ns / NSEC_PER_SEC, ns % NSEC_PER_SEC };
}

static void sleep_until(u64 ns)
{
	struct timespec when = to_timespec(ns);

	clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &when, NULL);
}

void clock_sleep(u64 ns)
{
	sleep_until(clock_monotonic() + ns);
}

/* @phase_ns after the next whole second, however long the boot took. */
u64 clock_next_phase(u64 phase_ns)
{
	return (clock_monotonic() / NSEC_PER_SEC + 1) * NSEC_PER_SEC + phase_ns;
}

void clock_start(u64 origin_ns)
{
	origin = origin_ns;
	clock_take_stats();
}

long long clock_since_start(u64 monotonic_ns)
{
	return (long long)(monotonic_ns - origin);
}

u64 clock_now(void)
{
	return clock_monotonic() - origin;
}

void clock_request(unsigned long request)
{
	if (device >= 0)
		sys(ioctl(device, request), DILATE_DEVICE);
}

struct dilate_stats clock_take_stats(void)
{
	struct dilate_stats stats = {};

	if (device >= 0)
		sys(ioctl(device, DILATE_TAKE_STATS, &stats), DILATE_DEVICE);
	return stats;
}

void clock_set_alarm(int timer, u64 when)
{
	struct itimerspec alarm = { .it_value = to_timespec(origin + when) };

	sys(timerfd_settime(timer, TFD_TIMER_ABSTIME, &alarm, NULL), "timerfd_settime");
}
