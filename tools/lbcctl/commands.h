/* SPDX-License-Identifier: GPL-2.0 */
/* lbcctl's verbs: what each takes, and its help. */
#ifndef _LBCCTL_COMMANDS_H
#define _LBCCTL_COMMANDS_H

#include "args.h"

#define PEER_VALID	"peer must be SWITCH:PORT, such as lbc1:3, or none"

enum {
	TAKES_JSON	= 1 << 0,
	TAKES_SETTINGS	= 1 << 1,
	TAKES_PORT	= 1 << 2,
	TAKES_TARGET	= 1 << 3,
	TAKES_ENGINE	= 1 << 4,
	TAKES_IFNAME	= 1 << 5,
	TAKES_ADDRESS	= 1 << 6,
	TAKES_INTERVAL	= 1 << 7,
	TAKES_COUNT	= 1 << 8,
	TAKES_BUSY	= 1 << 9,
	TAKES_ALL	= 1 << 10,	/* the switch may be left out */
	TAKES_CLASS	= 1 << 11,
};

/**
 * struct command - one verb of lbcctl
 * @name: the verb
 * @usage: what follows it
 * @help: what it does, in a line
 * @takes: the TAKES_* that it accepts
 * @needs: at least one of these TAKES_* must be given
 * @run: does it
 */
struct command {
	const char *name;
	const char *usage;
	const char *help;
	u32 takes;
	u32 needs;
	int (*run)(struct client *client, const struct args *args);
};

/* Ends with an entry that has no name. */
extern const struct command commands[];

void commands_help(const struct command *only);

int cmd_add(struct client *client, const struct args *args);
int cmd_set(struct client *client, const struct args *args);
int cmd_del(struct client *client, const struct args *args);
int cmd_show(struct client *client, const struct args *args);
int cmd_stats(struct client *client, const struct args *args);
int cmd_queues(struct client *client, const struct args *args);
int cmd_fdb(struct client *client, const struct args *args);
int cmd_attach(struct client *client, const struct args *args);
int cmd_detach(struct client *client, const struct args *args);
int cmd_monitor(struct client *client, const struct args *args);
int cmd_top(struct client *client, const struct args *args);
int cmd_record(struct client *client, const struct args *args);
int cmd_metrics(struct client *client, const struct args *args);

#endif
