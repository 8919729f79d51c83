/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_HOSTS_H
#define _LAB_HOSTS_H

#include <linux/netdevice.h>

#include "lab_device.h"

/**
 * struct lab_host - a network namespace with a port as its NIC
 * @net: the namespace; NULL if there is no such host
 * @dev: the NIC
 * @address: its IPv4 address
 * @knows_all: see &struct lab_add_host
 * @listeners: its sockets that accept connections
 */
struct lab_host {
	struct net *net;
	struct net_device *dev;
	__be32 address;
	bool knows_all;
	struct hlist_head listeners;
};

extern struct lab_host lab_hosts[LAB_MAX_HOSTS];

int lab_hosts_add(const struct lab_add_host *add);
int lab_hosts_introduce(const struct lab_host *one, const struct lab_host *other);
int lab_hosts_introduce_all(void);

#endif /* _LAB_HOSTS_H */
