/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_FDB_H
#define _LBC_DATAPATH_FDB_H

#include <linux/etherdevice.h>
#include <linux/jiffies.h>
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
 * @serial: the table's, without which the rest may be wrong
 * @source: the entry of the last frame's source, or NULL
 * @addresses: that frame's destination and source
 * @to: the port of its destination, or NULL if either was not known
 * @found: when that was, in jiffies. Nothing ages within one.
 */
struct lbc_fdb_recent {
	u64 serial;
	struct lbc_fdb_entry *source;
	u8 addresses[2 * ETH_ALEN];
	struct lbc_port *to;
	unsigned long found;
};

int lbc_fdb_init(struct lbc_fdb *fdb);
void lbc_fdb_destroy(struct lbc_fdb *fdb);

/* These need lan->lock. */
struct lbc_port *lbc_fdb_look_up(struct lbc_port *port, const struct ethhdr *eth);
struct lbc_port *lbc_fdb_find_dest(struct lbc_fdb *fdb, const struct ethhdr *eth);
void lbc_fdb_trim(struct lbc_port *port, u32 keep);
void lbc_fdb_change_lan(struct lbc_port *port, struct lbc_fdb *old);
bool lbc_fdb_has_aged(const struct lbc_fdb_entry *entry);

/* The port that a frame is for, if it has the addresses of the last from its own; or NULL. */
static __always_inline struct lbc_port *lbc_fdb_recall(const struct lbc_fdb *fdb,
						       const struct lbc_fdb_recent *recent,
						       const struct ethhdr *eth)
{
	if (recent->serial != fdb->serial || time_after(jiffies, recent->found) ||
	    !ether_addr_equal(recent->addresses, eth->h_dest) ||
	    !ether_addr_equal(recent->addresses + ETH_ALEN, eth->h_source))
		return NULL;
	return recent->to;
}

#endif /* _LBC_DATAPATH_FDB_H */
