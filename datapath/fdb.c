// SPDX-License-Identifier: GPL-2.0
/*
 * The forwarding table: which host's port, of any switch of the LAN, each MAC
 * address is on. Nothing is learned on trunks.
 *
 * Each port may hold fdb_size addresses, so none can crowd out another's. A
 * port that is full learns a new one only in place of one that has aged. Ageing
 * needs no timer: an aged entry is ignored until it is seen again or replaced.
 */

#include <linux/etherdevice.h>
#include <linux/jhash.h>
#include <linux/jiffies.h>
#include <linux/rhashtable.h>

#include "datapath/fdb.h"
#include "datapath/state.h"

/* With the table's own secret, as its keys are the senders' to choose. */
static u32 lbc_fdb_hash(const void *key, u32 len, u32 seed)
{
	return jhash2(key, sizeof(u64) / sizeof(u32), seed);
}

static int lbc_fdb_differs(struct rhashtable_compare_arg *arg, const void *entry)
{
	return *(const u64 *)arg->key != ((const struct lbc_fdb_entry *)entry)->address;
}

static const struct rhashtable_params lbc_fdb_params = {
	.head_offset = offsetof(struct lbc_fdb_entry, node),
	.key_offset = offsetof(struct lbc_fdb_entry, address),
	.key_len = sizeof(u64),
	.hashfn = lbc_fdb_hash,
	.obj_cmpfn = lbc_fdb_differs,
	.automatic_shrinking = true,
};

int lbc_fdb_init(struct lbc_fdb *fdb)
{
	return rhashtable_init(&fdb->table, &lbc_fdb_params);
}

/* The table is empty by now: a port forgets its addresses as it goes down. */
void lbc_fdb_destroy(struct lbc_fdb *fdb)
{
	rhashtable_destroy(&fdb->table);
}

bool lbc_fdb_has_aged(const struct lbc_fdb_entry *entry)
{
	return get_jiffies_64() - entry->seen > entry->port->sw->settings.ageing_time * HZ;
}

static struct lbc_fdb_entry *lbc_fdb_find(struct lbc_fdb *fdb, u64 address)
{
	return rhashtable_lookup_fast(&fdb->table, &address, lbc_fdb_params);
}

static void lbc_fdb_enlist(struct lbc_port *port, struct lbc_fdb_entry *entry)
{
	entry->port = port;
	entry->serial = ++port->sw->lan->fdb.serial;
	list_add_tail(&entry->list, &port->addresses);
	port->counters.fdb_entries++;
}

static void lbc_fdb_pass_over(struct lbc_fdb_entry *entry)
{
	struct lbc_port *port = entry->port;

	port->next_to_age = list_is_last(&entry->list, &port->addresses) ?
			    NULL : list_next_entry(entry, list);
}

static void lbc_fdb_delist(struct lbc_fdb_entry *entry)
{
	if (entry->port->next_to_age == entry)
		lbc_fdb_pass_over(entry);
	entry->port->sw->lan->fdb.serial++;
	list_del(&entry->list);
	entry->port->counters.fdb_entries--;
}

static void lbc_fdb_forget(struct lbc_fdb_entry *entry)
{
	rhashtable_remove_fast(&entry->port->sw->lan->fdb.table, &entry->node,
			       lbc_fdb_params);
	lbc_fdb_delist(entry);
	kfree_rcu(entry, rcu);
}

static struct lbc_fdb_entry *lbc_fdb_first(struct lbc_port *port)
{
	return list_first_entry(&port->addresses, struct lbc_fdb_entry, list);
}

/* Forget all but @keep of the port's addresses. */
void lbc_fdb_trim(struct lbc_port *port, u32 keep)
{
	lbc_assert_locked(port->sw);
	while (port->counters.fdb_entries > keep)
		lbc_fdb_forget(lbc_fdb_first(port));
}

/*
 * The port's switch has come from the LAN of the table @old. Bring its addresses, but
 * for those that the new one has elsewhere. Both LANs are locked.
 */
void lbc_fdb_change_lan(struct lbc_port *port, struct lbc_fdb *old)
{
	struct lbc_fdb *fdb = &port->sw->lan->fdb;
	struct lbc_fdb_entry *entry, *next;

	/* Neither table's number can then be one that a port remembers. */
	fdb->serial = max(fdb->serial, old->serial) + 1;
	old->serial++;

	list_for_each_entry_safe(entry, next, &port->addresses, list) {
		rhashtable_remove_fast(&old->table, &entry->node, lbc_fdb_params);
		if (rhashtable_lookup_insert_fast(&fdb->table, &entry->node, lbc_fdb_params)) {
			lbc_fdb_delist(entry);
			kfree_rcu(entry, rcu);
		}
	}
}

/* A full port looks at one entry a frame, in turn, for one that has aged. */
static bool lbc_fdb_make_room(struct lbc_port *port)
{
	struct lbc_fdb_entry *entry;

	if (port->counters.fdb_entries < port->sw->settings.fdb_size)
		return true;

	entry = port->next_to_age ?: lbc_fdb_first(port);
	if (lbc_fdb_has_aged(entry)) {
		lbc_fdb_forget(entry);
		return true;
	}
	lbc_fdb_pass_over(entry);
	return false;
}

static struct lbc_fdb_entry *lbc_fdb_add(struct lbc_port *port, u64 address)
{
	struct lbc_fdb_entry *entry;

	if (!lbc_fdb_make_room(port))
		return NULL;

	entry = kmalloc(sizeof(*entry), GFP_ATOMIC | __GFP_NOWARN);
	if (!entry)
		return NULL;
	entry->address = address;
	if (rhashtable_insert_fast(&port->sw->lan->fdb.table, &entry->node,
				   lbc_fdb_params)) {
		kfree(entry);
		return NULL;
	}
	lbc_fdb_enlist(port, entry);
	return entry;
}

/* An address that cannot follow to a full port is forgotten, and so flooded. */
static struct lbc_fdb_entry *lbc_fdb_move(struct lbc_port *port,
					  struct lbc_fdb_entry *entry)
{
	if (!lbc_fdb_make_room(port)) {
		lbc_fdb_forget(entry);
		return NULL;
	}
	lbc_fdb_delist(entry);
	lbc_fdb_enlist(port, entry);
	return entry;
}

static struct lbc_fdb_entry *lbc_fdb_learn(struct lbc_port *port, u64 address)
{
	struct lbc_fdb_entry *entry = lbc_fdb_find(&port->sw->lan->fdb, address);

	if (!entry)
		return lbc_fdb_add(port, address);
	return entry->port == port ? entry : lbc_fdb_move(port, entry);
}

/* The six bytes of an address, as they lie in memory. */
static __always_inline u64 lbc_fdb_key(const u8 *address)
{
	u64 key = 0;

	memcpy(&key, address, ETH_ALEN);
	return key;
}

/* The port of a frame's destination, for one that has been routed before; or NULL. */
struct lbc_port *lbc_fdb_find_dest(struct lbc_fdb *fdb, const struct ethhdr *eth)
{
	const struct lbc_fdb_entry *entry = lbc_fdb_find(fdb, lbc_fdb_key(eth->h_dest));

	return entry ? entry->port : NULL;
}

/*
 * Learn the source of a frame that came in on @port. Return the port of its
 * destination, or NULL if that is not known, as a group address never is.
 */
struct lbc_port *lbc_fdb_look_up(struct lbc_port *port, const struct ethhdr *eth)
{
	struct lbc_fdb_recent *recent = &port->recent;
	struct lbc_fdb *fdb = &port->sw->lan->fdb;
	u64 source = lbc_fdb_key(eth->h_source);
	struct lbc_fdb_entry *dest;
	struct lbc_port *to;

	if (recent->serial != fdb->serial || !recent->source || recent->source->address != source)
		recent->source = lbc_fdb_learn(port, source);
	if (likely(recent->source))
		recent->source->seen = get_jiffies_64();
	else
		port->counters.fdb_refused++;

	dest = lbc_fdb_find(fdb, lbc_fdb_key(eth->h_dest));
	to = dest && !lbc_fdb_has_aged(dest) ? dest->port : NULL;

	recent->serial = fdb->serial;
	memcpy(recent->addresses, eth, sizeof(recent->addresses));
	recent->to = recent->source ? to : NULL;
	recent->found = jiffies;
	return to;
}
