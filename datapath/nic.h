/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_NIC_H
#define _LBC_DATAPATH_NIC_H

#include "core/scheduler.h"
#include "datapath/ring.h"

struct lbc_port;

/**
 * struct lbc_nic - what a host's NIC has for traffic classes (lan->lock)
 * @rings: those of classes 1 and up, or NULL if it never had any. Class 0 has the link's.
 * @classes: a bit for each class that it serves
 * @stopped: those that it last found stopped
 * @backlogged: those whose qdisc had frames when it was woken, and has kept up since
 * @dry: those of them whose ring was last found empty
 * @woken_in: for each, the qdiscs' turn before which it was last woken
 * @not_before: when it last found a class resumed
 * @has_chosen: it has started on a frame, which is still in its ring
 * @class: of that frame
 * @started: when it did
 * @scheduler: chooses among the classes
 */
struct lbc_nic {
	struct lbc_ring *rings;
	u32 classes;
	u32 stopped;
	u32 backlogged;
	u32 dry;
	u32 woken_in[LBC_MAX_CLASSES];
	ktime_t not_before;
	bool has_chosen;
	u32 class;
	ktime_t started;
	struct lbc_scheduler scheduler;
};

int lbc_nic_add_rings(struct lbc_port *port);
struct lbc_ring *lbc_nic_ring(struct lbc_port *port, u32 class);

/* These need lan->lock. */
void lbc_nic_configure(struct lbc_port *port, u64 rate);
bool lbc_nic_may_send(const struct lbc_port *port);
ktime_t lbc_nic_plan(struct lbc_port *port);
struct sk_buff *lbc_nic_take(struct lbc_port *port);
void lbc_nic_purge(struct lbc_port *port, u32 from, enum lbc_drop reason);

#endif /* _LBC_DATAPATH_NIC_H */
