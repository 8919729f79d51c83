/* SPDX-License-Identifier: GPL-2.0 */
/* All that a switch shows at one time, for top, record and metrics. */
#ifndef _LBCCTL_SAMPLE_H
#define _LBCCTL_SAMPLE_H

#include "client.h"

#define NSEC_PER_MSEC	1000000ULL
#define NSEC_PER_SEC	1000000000ULL

/**
 * struct sample - a switch at one time
 * @time_ns: when @totals was read, on the monotonic clock
 * @sw: its name and settings
 * @totals: its counters
 * @classes: those of its classes
 * @ports: its ports, in order
 * @queues: its queues that held cells
 * @port_count: the length of @ports
 * @queue_count: the length of @queues
 *
 * The parts are read one after another, while the switch runs.
 */
struct sample {
	u64 time_ns;
	struct switch_info sw;
	struct lbc_counters totals;
	struct class_stats classes;
	struct port_info *ports;
	struct queue_info *queues;
	int port_count;
	int queue_count;
};

u64 now_ns(void);
int sample_take(struct client *client, const char *name, struct sample *sample);
void sample_free(struct sample *sample);
void sample_depths(const struct sample *sample, u32 port, u64 cells[LBC_QUEUE_TYPES]);

#endif
