/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_BALANCE_H
#define _LBC_DATAPATH_BALANCE_H

#include <linux/skbuff.h>

#define LBC_FLOWLET_BITS	12

struct lbc_port;
struct lbc_switch;

/**
 * struct lbc_balancer - what a switch remembers of its choices among paths
 * @random: the state of its random numbers
 * @flowlets: by hash, a time and a choice. It has them from its first trunk on.
 */
struct lbc_balancer {
	u64 random;
	u64 *flowlets;
};

int lbc_balancer_prepare(struct lbc_balancer *balancer);
void lbc_balancer_free(struct lbc_balancer *balancer);
void lbc_balance_hash(struct sk_buff *skb);

/* This needs lan->lock. */
struct lbc_port *lbc_balance(struct lbc_port *from, const struct lbc_switch *to, u32 hash);

#endif /* _LBC_DATAPATH_BALANCE_H */
