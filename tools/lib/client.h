/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The commands of the lbc netlink family. Those that list return a count, and
 * an array for the caller to free.
 */
#ifndef _LBC_TOOLS_CLIENT_H
#define _LBC_TOOLS_CLIENT_H

#include "decode.h"

/* What client_open() returns when the module is not loaded. */
#define ENOMODULE	ENOPKG

#define PORT_ANY	((u32)-1)

struct client {
	struct nl nl;
	u16 family;
	u32 monitor_group;
};

/* Some of the settings. @given has a bit for each, by its attribute number. */
struct changes {
	struct lbc_settings settings;
	u64 given;
};

static inline bool changes_have(const struct changes *changes,
				const struct lbc_setting *setting)
{
	return changes->given >> setting->attr & 1;
}

int client_open(struct client *client);
void client_close(struct client *client);
int client_subscribe(struct client *client);

int client_change(struct client *client, u8 cmd, const char *name,
		  const struct changes *changes);
int client_reset_port(struct client *client, const char *name, u32 port);

int client_switch(struct client *client, const char *name,
		  struct switch_info *sw);
int client_stats(struct client *client, const char *name,
		 struct lbc_counters *counters);
int client_port(struct client *client, const char *name, u32 number,
		struct port_info *port);

int client_switches(struct client *client, struct switch_info **switches);
int client_ports(struct client *client, const char *name,
		 struct port_info **ports);
int client_queues(struct client *client, const char *name, bool busy,
		  struct queue_info **queues);
int client_fdb(struct client *client, const char *name,
	       struct fdb_info **entries);

#endif
