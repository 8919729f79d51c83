/* SPDX-License-Identifier: GPL-2.0 */
/* What the parts of nl-churn share. */
#ifndef CHURN_H
#define CHURN_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>

#define SWITCHES	5
#define HOMES		2	/* the namespaces that have switches */
#define NAMESPACES	4
#define HOST_PORTS	3
#define PORTS		5
#define PICK(array)	((array)[below(sizeof(array) / sizeof((array)[0]))])

/* Each is a thread that draws from its own steps, by their weights. */
enum worker { MAKER, SETTER, HOST, READER, CABLER, SENDER, WORKERS };

/* A table of them ends with one that has no name. */
struct step {
	const char *name;
	bool (*run)(void);
	enum worker worker;
	uint32_t weight;
	atomic_ulong done;
};

#define STEP(worker, weight, run)	{ #run, run, worker, weight, 0 }

/* churn-world.c */
extern struct step world_steps[];
extern int namespaces[NAMESPACES];
extern _Thread_local uint64_t seed;
void world_start(const char *module);
void enter(uint32_t n);
uint32_t below(uint32_t limit);

/* churn-switches.c */
extern struct step switch_steps[];
extern atomic_ulong frames_seen, trunks_seen, pauses_seen;

/* churn-ports.c */
extern struct step port_steps[];

#endif
