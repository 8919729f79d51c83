/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_CAPTURE_H
#define _LAB_CAPTURE_H

#include <linux/types.h>

struct lbc_sighting;

/**
 * struct lab_capturing - the argument of lab_capture()
 * @seen: a frame on a cable
 * @capture: the number of that cable's capture
 */
struct lab_capturing {
	const struct lbc_sighting *seen;
	u32 capture;
};

void lab_captures_start(u64 origin_ns);
void lab_captures_stop(void);

/* Interrupts must be off. */
void lab_capture(void *capturing);

#endif /* _LAB_CAPTURE_H */
