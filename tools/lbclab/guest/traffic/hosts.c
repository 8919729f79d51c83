// SPDX-License-Identifier: GPL-2.0
/* The hosts. They know their peers' MAC addresses, so that none sends ARP. */

#include <net/arp.h>
#include <net/net_namespace.h>

#include "hosts.h"
#include "lab_clock.h"

struct lab_host lab_hosts[LAB_MAX_HOSTS];

int lab_hosts_add(const struct lab_add_host *add)
{
	struct net_device *dev;
	struct net *net;

	if (add->host >= LAB_MAX_HOSTS)
		return -EINVAL;
	net = get_net_ns_by_fd(add->netns);
	if (IS_ERR(net))
		return PTR_ERR(net);

	/* No reference is kept, or a command could not delete it. It is for setting up. */
	rcu_read_lock();
	dev = dev_get_by_index_rcu(net, add->ifindex);
	rcu_read_unlock();
	if (!dev) {
		put_net(net);
		return -ENODEV;
	}
	lab_hosts[add->host] = (struct lab_host) {
		.net = net,
		.dev = dev,
		.address = add->address,
		.knows_all = add->knows_all,
	};
	return 0;
}

static int lab_host_learn(const struct lab_host *host, const struct lab_host *peer)
{
	struct neighbour *entry = neigh_lookup(&arp_tbl, &peer->address, host->dev);
	int err = 0;

	if (!entry) {
		entry = neigh_create(&arp_tbl, &peer->address, host->dev);
		if (IS_ERR(entry))
			return PTR_ERR(entry);
		err = neigh_update(entry, peer->dev->dev_addr, NUD_PERMANENT,
				   NEIGH_UPDATE_F_OVERRIDE | NEIGH_UPDATE_F_ADMIN, 0);
		lab_clock_share()->pulse++;
	}
	neigh_release(entry);
	return err;
}

int lab_hosts_introduce(const struct lab_host *one, const struct lab_host *other)
{
	return lab_host_learn(one, other) ?: lab_host_learn(other, one);
}

/* Those that may talk to any host. */
int lab_hosts_introduce_all(void)
{
	const struct lab_host *one, *other, *end = lab_hosts + LAB_MAX_HOSTS;
	int err = 0;

	for (one = lab_hosts; one < end; one++)
		for (other = lab_hosts; one->knows_all && other < end && !err; other++)
			if (other->net && other != one)
				err = lab_hosts_introduce(one, other);
	return err;
}
