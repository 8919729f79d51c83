/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_FDB_H
#define _LBC_DATAPATH_FDB_H

#include <linux/if_ether.h>
#include <linux/list.h>
#include <linux/rhashtable-types.h>

struct lbc_port;

/**
 * struct lbc_fdb_entry - a learned address
 * @node: in the table
 * @address: the key, which holds the address in its first six bytes
 * @port: where it was last seen
 * @seen: when, in jiffies
 * @list: in @port's addresses
 * @serial: rises along that list, so that a dump can find its place again
 * @rcu: for the table's resizing, the one user that does not take lan->lock
 */
struct lbc_fdb_entry {
	struct rhash_head node;
	u64 address;
	struct lbc_port *port;
	u64 seen;
	struct list_head list;
	u64 serial;
	struct rcu_head rcu;
};

/**
 * struct lbc_fdb - a LAN's forwarding table
 * @table: the entries, by address
 * @serial: counts changes to the ports' lists
 */
struct lbc_fdb {
	struct rhashtable table;
	u64 serial;
};

/**
 * struct lbc_fdb_recent - saves a port's next frame its look-ups
 * @serial: the table's, without which the entries may be gone
 * @source: the entry of the last frame's source, or NULL
 * @dest: the entry of its destination, or NULL
 */
struct lbc_fdb_recent {
	u64 serial;
	struct lbc_fdb_entry *source;
	struct lbc_fdb_entry *dest;
};

int lbc_fdb_init(struct lbc_fdb *fdb);
void lbc_fdb_destroy(struct lbc_fdb *fdb);

/* These need lan->lock. */
struct lbc_port *lbc_fdb_route(struct lbc_port *port, const struct ethhdr *eth);
struct lbc_port *lbc_fdb_find_dest(struct lbc_fdb *fdb, const struct ethhdr *eth);
void lbc_fdb_trim(struct lbc_port *port, u32 keep);
void lbc_fdb_change_lan(struct lbc_port *port, struct lbc_fdb *old);
bool lbc_fdb_has_aged(const struct lbc_fdb_entry *entry);

#endif /* _LBC_DATAPATH_FDB_H */
