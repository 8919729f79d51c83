// SPDX-License-Identifier: GPL-2.0

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "sample.h"

#define PATIENCE_NS	(5 * NSEC_PER_SEC)

u64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

static int try_sample(struct client *client, const char *name, struct sample *sample)
{
	struct totals totals = {};
	int ret;

	*sample = (struct sample){};
	ret = client_switch(client, name, &sample->sw);
	if (!ret)
		ret = client_totals(client, name, &totals);
	sample->time_ns = now_ns();
	sample->totals = totals.counters;
	sample->classes = totals.classes;
	if (!ret)
		ret = client_ports(client, name, &sample->ports);
	if (ret < 0)
		return ret;
	sample->port_count = ret;

	ret = client_queues(client, name, true, &sample->queues);
	if (ret < 0) {
		sample_free(sample);
		return ret;
	}
	sample->queue_count = ret;
	return 0;
}

/* Ports that come and go only delay it. A failure leaves nothing to free. */
int sample_take(struct client *client, const char *name, struct sample *sample)
{
	u64 deadline = now_ns() + PATIENCE_NS;
	int err;

	do {
		err = try_sample(client, name, sample);
	} while (err == -EAGAIN && now_ns() < deadline);
	return err;
}

void sample_free(struct sample *sample)
{
	free(sample->ports);
	free(sample->queues);
	*sample = (struct sample){};
}

/*
 * The cells in each type of queue that leads to @port, or to PORT_ANY. A VOMQ
 * leads to every port of its output module.
 */
void sample_depths(const struct sample *sample, u32 port, u64 cells[LBC_QUEUE_TYPES])
{
	u32 module = port / lbc_settings_k(&sample->sw.settings);
	int i;

	memset(cells, 0, LBC_QUEUE_TYPES * sizeof(*cells));
	for (i = 0; i < sample->queue_count; i++) {
		const struct queue_info *queue = &sample->queues[i];

		if (port == PORT_ANY || (queue->type == LBC_QUEUE_TYPE_VOMQ ?
					 queue->om == module : queue->output == port))
			cells[queue->type] += queue->depth;
	}
}
