// SPDX-License-Identifier: GPL-2.0
/*
 * Do everything at once, and at random, to switches under traffic. Any step
 * may fail, since another may just have removed what it works on. Every snapshot
 * of the counters must add up. Print, as JSON, how often each step succeeded.
 *
 * Three switches live in namespace 0, the first one, and two in namespace 1. The
 * others hold only ports. All but the first are replaced now and then, which
 * kills them. A switch's first ports are mostly hosts' and the rest mostly
 * trunks, which form loops.
 *
 * Usage: nl-churn MODULE SEED SECONDS
 */

#include <err.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "churn.h"

/* There are two senders. */
#define THREADS	(WORKERS + 1)

static struct step *const tables[] = { world_steps, switch_steps, port_steps, NULL };
static time_t late, end;

/* Late in a run, a step that has yet to succeed is favoured. */
static uint32_t weight_of(const struct step *step)
{
	return !step->done && time(NULL) >= late ? 64 * step->weight : step->weight;
}

static struct step *draw(enum worker worker)
{
	struct step *drawn = NULL;
	uint32_t total = 0;

	for (struct step *const *table = tables; *table; table++) {
		for (struct step *step = *table; step->name; step++) {
			uint32_t weight = weight_of(step);

			if (step->worker != worker)
				continue;
			total += weight;
			if (!drawn || below(total) < weight)
				drawn = step;
		}
	}
	return drawn;
}

static void *work(void *first_seed)
{
	uint32_t thread = *(uint64_t *)first_seed % THREADS;

	seed = *(uint64_t *)first_seed;
	while (time(NULL) < end) {
		struct step *step = draw(thread < WORKERS ? thread : SENDER);

		if (step && step->run())
			step->done++;
		/* Let go of a namespace that may be waiting to die. */
		enter(0);
		usleep(below(40000));
	}
	return NULL;
}

int main(int argc, char **argv)
{
	pthread_t threads[THREADS];
	uint64_t seeds[THREADS];

	if (argc != 4)
		errx(2, "usage: nl-churn MODULE SEED SECONDS");
	end = time(NULL) + strtol(argv[3], NULL, 0);
	late = end - (end - time(NULL)) / 3;
	world_start(argv[1]);

	for (size_t i = 0; i < THREADS; i++) {
		seeds[i] = strtoull(argv[2], NULL, 0) * THREADS + i;
		if (pthread_create(&threads[i], NULL, work, &seeds[i]))
			errx(1, "cannot start a thread");
	}
	for (size_t i = 0; i < THREADS; i++)
		pthread_join(threads[i], NULL);

	printf("{\"frames_seen_queued\": %lu, \"trunks_seen_used\": %lu, \"pauses_seen\": %lu",
	       frames_seen, trunks_seen, pauses_seen);
	for (struct step *const *table = tables; *table; table++)
		for (const struct step *step = *table; step->name; step++)
			printf(", \"%s\": %lu", step->name, step->done);
	printf("}\n");
	return 0;
}
