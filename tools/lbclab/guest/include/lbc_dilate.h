/* SPDX-License-Identifier: GPL-2.0 */
/* The requests of /dev/lbc-dilate. */
#ifndef _LBC_DILATE_H
#define _LBC_DILATE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define DILATE_DEVICE	"lbc-dilate"

/**
 * struct dilate_stats - how far the CPU was from being infinitely fast
 * @busy_ns: virtual time for which it was busy
 * @events: timer events, of which those within a microsecond count as one
 * @crowded: those before which it had worked for most of a microsecond or more
 * @worst_ns: the most by which one was late
 * @spinner: the session of a task that passed spin_limit, or 0
 */
struct dilate_stats {
	__u64 busy_ns;
	__u64 events;
	__u64 crowded;
	__u64 worst_ns;
	__u64 spinner;
};

/* Work takes no time while the clock is held, as it is at first. */
#define DILATE_HOLD		_IO('d', 0)
#define DILATE_RELEASE		_IO('d', 1)
/* Read the statistics, and start them afresh. */
#define DILATE_TAKE_STATS	_IOR('d', 2, struct dilate_stats)
/* Sleep until every other task sleeps too, or for 100 ms. */
#define DILATE_AWAIT_IDLE	_IO('d', 3)

#endif /* _LBC_DILATE_H */
