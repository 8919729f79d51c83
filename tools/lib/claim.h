/* SPDX-License-Identifier: GPL-2.0 */
/* Which ports are free, and who has the others. */
#ifndef _LBC_TOOLS_CLAIM_H
#define _LBC_TOOLS_CLAIM_H

#include "client.h"
#include "rtnl.h"

/* A port, and its netdev, wherever that is. The alias names its owner. */
struct claim {
	struct port_info port;
	struct link_info link;
};

typedef bool claim_match_t(const struct claim *claim, const void *context);

int claim_refuse_trunk(const struct port_info *port);
int claim_possible(struct client *client, const char *switch_name, u32 number);
int claim_take(struct client *client, const char *switch_name, u32 number,
	       struct claim *claim);
int claim_unmark(struct nl *rtnl, const struct claim *claim);

int claim_find(struct client *client, const char *switch_name,
	       claim_match_t *match, const void *context, struct claim *claim);
int claim_release(const char *switch_name, claim_match_t *match,
		  const void *context);

/* The context is the alias. */
claim_match_t claim_has_alias;

#endif
