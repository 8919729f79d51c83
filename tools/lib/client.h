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
#define CLASS_NONE	((u32)-1)

struct client {
	struct nl nl;
	u16 family;
	u32 monitor_group;
};

/**
 * struct changes - new values for some settings of a switch, a port or a class
 * @table: lbc_setting_table, lbc_port_setting_table or lbc_class_setting_table
 * @given: the set of those that change
 * @values: by attribute number
 */
struct changes {
	const struct lbc_setting *table;
	u64 given;
	u64 values[LBC_A_SETTINGS_MAX + 1];
};

#define for_each_change(setting, changes) \
	for_each_setting_in(setting, (changes)->table, (changes)->given)

int changes_round(struct changes *changes, u64 cell);

int client_open(struct client *client);
void client_close(struct client *client);
int client_subscribe(struct client *client);

int client_change(struct client *client, u8 cmd, const char *name,
		  const struct changes *changes);
int client_change_port(struct client *client, const char *name, u32 port,
		       const struct changes *changes);
int client_change_peer(struct client *client, const char *name, u32 port,
		       const struct peer *peer, const struct changes *changes);
int client_change_class(struct client *client, const char *name, u32 class,
			const struct changes *changes);
int client_reset_port(struct client *client, const char *name, u32 port);

int client_switch(struct client *client, const char *name,
		  struct switch_info *sw);
int client_stats(struct client *client, const char *name,
		 struct lbc_counters *counters);
int client_totals(struct client *client, const char *name, struct totals *totals);
int client_port(struct client *client, const char *name, u32 number,
		struct port_info *port);

int client_switches(struct client *client, struct switch_info **switches);
int client_ports(struct client *client, const char *name,
		 struct port_info **ports);
int client_classes(struct client *client, const char *name, struct class_info **classes);
int client_queues(struct client *client, const char *name, bool busy,
		  struct queue_info **queues);
int client_fdb(struct client *client, const char *name,
	       struct fdb_info **entries);

#endif
