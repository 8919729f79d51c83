// SPDX-License-Identifier: GPL-2.0
/* A frame's first step, on its sender's CPU: from the stack to the port's link. */

#include <linux/etherdevice.h>
#include <linux/if_vlan.h>
#include <linux/tcp.h>
#include <linux/udp.h>

#include "datapath/count.h"
#include "datapath/frame.h"
#include "datapath/sender.h"
#include "datapath/transmit.h"

#define LBC_BOOTP_CLIENT	68
#define LBC_BOOTP_SERVER	67

/* Leave of the frame only what a cable would carry, and its offload state. */
static int lbc_port_scrub(struct sk_buff *skb)
{
	if (!pskb_may_pull(skb, min(skb->len, ETH_HLEN + 0U)) ||
	    skb_orphan_frags_rx(skb, GFP_ATOMIC))
		return -ENOMEM;

	skb_scrub_packet(skb, true);
	skb_set_delivery_time(skb, 0, 0);
	skb_init_secmark(skb);
	skb_reset_redirect(skb);
	skb_set_queue_mapping(skb, 0);
	skb->priority = 0;
	skb->encapsulation = 0;
	if (skb->ip_summed != CHECKSUM_PARTIAL)
		skb->ip_summed = CHECKSUM_NONE;
	return 0;
}

static noinline netdev_tx_t lbc_port_lose(struct sk_buff *skb, struct net_device *dev,
					  enum lbc_drop reason)
{
	struct lbc_port *port = *lbc_port_priv(dev);

	DEV_STATS_INC(dev, tx_dropped);
	lbc_lock(port->sw);
	lbc_refuse(port, skb, reason);
	lbc_unlock(port->sw);
	return NETDEV_TX_OK;
}

static u32 lbc_port_weight(const struct lbc_ring *ring, const struct sk_buff *skb)
{
	u32 cell = READ_ONCE(ring->cell);

	return cell ? roundup(skb->len, cell) : lbc_ethernet_bytes(skb->len);
}

u16 lbc_port_select_queue(struct net_device *dev, struct sk_buff *skb, struct net_device *sb_dev)
{
	u32 class = lbc_classify(&(*lbc_port_priv(dev))->sw->classes, skb);

	return class < READ_ONCE(dev->real_num_tx_queues) ? class : 0;
}

netdev_tx_t lbc_port_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct netdev_queue *txq = netdev_get_tx_queue(dev, 0);
	struct lbc_port *port = *lbc_port_priv(dev);
	struct lbc_ring *ring = &port->link.ring;
	u32 queue = skb_get_queue_mapping(skb);

	if (unlikely(queue)) {
		/* A socket can be bound to a queue that has since gone. */
		ring = lbc_nic_ring(port, queue);
		if (!ring || queue >= READ_ONCE(dev->real_num_tx_queues))
			return lbc_port_lose(skb, dev, LBC_A_DROPS_PORT_DOWN);
		txq = netdev_get_tx_queue(dev, queue);
	}
	if (unlikely(!lbc_ring_has_room(ring)))
		return lbc_ring_stop(ring, txq) ? NETDEV_TX_BUSY :
		       lbc_port_lose(skb, dev, LBC_A_DROPS_RING_FULL);

	skb_tx_timestamp(skb);
	if (unlikely(lbc_port_scrub(skb)))
		return lbc_port_lose(skb, dev, LBC_A_DROPS_NO_MEMORY);

	dev_sw_netstats_tx_add(dev, 1, skb->len);
	lbc_ring_put(ring, txq, skb, lbc_port_weight(ring, skb));
	lbc_link_announce(port);
	return NETDEV_TX_OK;
}

/* DHCP software reads from packet sockets, and checks the checksum itself. */
static bool lbc_is_unsummed_dhcp(const struct sk_buff *skb)
{
	const struct udphdr *udp;
	struct udphdr buf;

	if (skb->ip_summed != CHECKSUM_PARTIAL ||
	    skb->csum_offset != offsetof(struct udphdr, check))
		return false;
	udp = skb_header_pointer(skb, skb_checksum_start_offset(skb),
				 sizeof(buf), &buf);
	return udp && (udp->dest == htons(LBC_BOOTP_CLIENT) ||
		       udp->dest == htons(LBC_BOOTP_SERVER));
}

static bool lbc_may_cross_whole(const struct lbc_switch *sw, const struct sk_buff *skb)
{
	/* The header length of a frame from a packet socket is not yet known. */
	if (skb_shinfo(skb)->gso_type & SKB_GSO_DODGY ||
	    !skb_is_gso_tcp(skb) || skb->encapsulation ||
	    skb_headlen(skb) < skb_transport_offset(skb) + sizeof(struct tcphdr))
		return false;
	return lbc_frame_cells(skb, READ_ONCE(sw->settings.cell)) <= READ_ONCE(sw->tso_cells);
}

netdev_features_t lbc_port_features_check(struct sk_buff *skb,
					  struct net_device *dev,
					  netdev_features_t features)
{
	const struct lbc_port *port = *lbc_port_priv(dev);

	if (!skb_is_gso(skb)) {
		if (unlikely(lbc_is_unsummed_dhcp(skb)))
			features &= ~NETIF_F_CSUM_MASK;
	} else if (!lbc_may_cross_whole(port->sw, skb)) {
		features &= ~NETIF_F_GSO_MASK;
	}
	return vlan_features_check(skb, features);
}
