/* SPDX-License-Identifier: GPL-2.0 */
/* lbcctl's command line. Parsing it touches nothing outside the process. */
#ifndef _LBCCTL_ARGS_H
#define _LBCCTL_ARGS_H

#include "client.h"
#include "parse.h"

#define MAX_ADDRESSES	16

struct command;

/*
 * What was left out is 0 or NULL, but for @port, which is PORT_ANY, and @class,
 * which is CLASS_NONE. @doubt is a warning, if a value may have been meant
 * otherwise. With @sets_peer, a @peer that has no name parts the trunk.
 */
struct args {
	const struct command *command;
	bool help;
	bool version;
	bool json;
	const char *name;
	struct changes changes;
	u32 port;
	u32 class;
	bool sets_peer;
	struct peer peer;
	const char *netns;
	u64 pid;
	const char *container;
	const char *engine;
	const char *ifname;
	struct cidr addresses[MAX_ADDRESSES];
	size_t address_count;
	u64 interval_ns;
	u64 count;
	bool busy;
	char doubt[LBC_SETTING_DOUBT_LEN];
};

int args_parse(struct args *args, int argc, char *const *argv);

#endif
