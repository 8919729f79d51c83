// SPDX-License-Identifier: GPL-2.0
/*
 * Who wants a multicast frame, under "multicast members".
 *
 * The stack tells a NIC's driver of each group that it joins, so there is no need
 * to snoop on IGMP or MLD. A port without a list takes all multicast.
 */

#include <linux/bsearch.h>
#include <linux/etherdevice.h>
#include <linux/if_vlan.h>
#include <linux/ip.h>
#include <linux/sort.h>

#include "datapath/groups.h"
#include "datapath/state.h"

/* With more, a port takes all multicast, as a NIC does whose filter is full. */
#define LBC_MAX_GROUPS	1000

static int lbc_group_compare(const void *a, const void *b)
{
	u64 x = *(const u64 *)a, y = *(const u64 *)b;

	return (x > y) - (x < y);
}

static struct lbc_groups *lbc_groups_of(struct net_device *dev)
{
	const struct netdev_hw_addr *ha;
	struct lbc_groups *groups;

	if (dev->flags & (IFF_PROMISC | IFF_ALLMULTI) ||
	    netdev_mc_count(dev) > LBC_MAX_GROUPS)
		return NULL;
	groups = kmalloc(struct_size(groups, addresses, netdev_mc_count(dev)),
			 GFP_ATOMIC | __GFP_NOWARN);
	if (!groups)
		return NULL;

	groups->len = 0;
	netdev_for_each_mc_addr(ha, dev)
		groups->addresses[groups->len++] = ether_addr_to_u64(ha->addr);
	sort(groups->addresses, groups->len, sizeof(u64), lbc_group_compare, NULL);
	return groups;
}

/* A port's ndo_set_rx_mode. It filters no unicast. */
void lbc_groups_update(struct net_device *dev)
{
	struct lbc_port *port = *lbc_port_priv(dev);
	struct lbc_groups *groups = lbc_groups_of(dev);

	lbc_lock(port->sw);
	swap(port->groups, groups);
	lbc_unlock(port->sw);
	kfree(groups);
}

/* Whether the frame is for 224.0.0.0/24, which shares its MAC addresses. */
static bool lbc_is_local_control(const struct sk_buff *skb)
{
	const struct ethhdr *eth = (const struct ethhdr *)skb->data;
	int offset;
	__be32 to;

	return __vlan_get_protocol(skb, eth->h_proto, &offset) != htons(ETH_P_IP) ||
	       skb_copy_bits(skb, offset + offsetof(struct iphdr, daddr), &to,
			     sizeof(to)) || ipv4_is_local_multicast(to);
}

/*
 * Whether a frame goes only to members. As in RFC 4541, that is IP multicast
 * but for 224.0.0.0/24 and ff02::1.
 */
bool lbc_groups_apply(const struct sk_buff *skb)
{
	u64 to = ether_addr_to_u64(skb->data);

	if (to >> 32 == 0x3333)
		return to != 0x333300000001;
	return to >> 24 == 0x01005e && (to & 0xffff00 || !lbc_is_local_control(skb));
}

bool lbc_groups_include(const struct lbc_groups *groups, const u8 *address)
{
	u64 key = ether_addr_to_u64(address);

	return !groups ||
	       bsearch(&key, groups->addresses, groups->len, sizeof(key),
		       lbc_group_compare);
}
