/* SPDX-License-Identifier: GPL-2.0 */
/* Plug a port of a switch into a network namespace, wholly or not at all. */
#ifndef _LBC_TOOLS_PLUG_H
#define _LBC_TOOLS_PLUG_H

#include "client.h"
#include "rtnl.h"

/* A namespace, with an rtnetlink socket inside it and one in ours. */
struct netns {
	int fd;
	struct nl inside;
	struct nl home;
};

struct plug {
	const char *switch_name;
	u32 port;
	struct link_changes link;
	const struct cidr *addresses;
	size_t address_count;
};

int netns_open(struct netns *netns, const char *path);
void netns_close(struct netns *netns);

int plug_in(struct client *client, struct netns *netns, const struct plug *plug,
	    struct port_info *port);
int plug_undo(struct client *client, const struct port_info *port, int err);

#endif
