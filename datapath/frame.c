// SPDX-License-Identifier: GPL-2.0
/* What the switch reads from a frame, and the one thing that it changes. */

#include <linux/if_vlan.h>
#include <linux/tcp.h>
#include <net/inet_ecn.h>

#include "datapath/frame.h"

#define LBC_JUMBO_OPTION	8

/* BIG TCP may give an IPv6 packet a jumbo option, which its segments lose. */
static u32 lbc_jumbo_option(const struct sk_buff *skb)
{
	const struct ipv6hdr *ip = ipv6_hdr(skb);

	if (!skb_is_gso_v6(skb) ||
	    skb_network_header_len(skb) != sizeof(*ip) + LBC_JUMBO_OPTION ||
	    ip->nexthdr != IPPROTO_HOPOPTS || ip->payload_len)
		return 0;
	return LBC_JUMBO_OPTION;
}

/* The segments that a TSO frame stands for: @full of @full_len bytes, and the rest. */
struct lbc_segments {
	u32 full;
	u32 full_len;
	u32 last_len;
};

static struct lbc_segments lbc_tso_segments(const struct sk_buff *skb)
{
	u32 headers, mss, payload;

	headers = min_t(u32, skb_tcp_all_headers(skb), skb->len - 1);
	mss = skb_shinfo(skb)->gso_size;
	payload = skb->len - headers;
	headers -= lbc_jumbo_option(skb);
	return (struct lbc_segments) {
		.full = payload / mss,
		.full_len = headers + mss,
		.last_len = payload % mss ? headers + payload % mss : 0,
	};
}

/* A TSO frame is charged the cells of all its segments. */
u32 lbc_tso_cells(const struct sk_buff *skb, u32 cell)
{
	struct lbc_segments s = lbc_tso_segments(skb);

	return s.full * DIV_ROUND_UP(s.full_len, cell) + DIV_ROUND_UP(s.last_len, cell);
}

/* Mode ethernet has TSO frames only if they were sent before the mode changed. */
u32 lbc_tso_ethernet_bytes(const struct sk_buff *skb)
{
	struct lbc_segments s = lbc_tso_segments(skb);

	return s.full * lbc_ethernet_bytes(s.full_len) +
	       (s.last_len ? lbc_ethernet_bytes(s.last_len) : 0);
}

/*
 * Set Congestion Experienced in an ECN-capable IP packet. Return 1 if that
 * changed the packet, 0 if not, or an error.
 */
int lbc_frame_mark_ce(struct sk_buff *skb)
{
	const struct ethhdr *eth = (const struct ethhdr *)skb->data;
	int offset, len, err;
	const u8 *start;
	u8 buf[2], ecn;
	__be16 proto;

	proto = __vlan_get_protocol(skb, eth->h_proto, &offset);
	if (proto == htons(ETH_P_IP))
		len = sizeof(struct iphdr);
	else if (proto == htons(ETH_P_IPV6))
		len = sizeof(struct ipv6hdr);
	else
		return 0;
	if (offset + len > skb->len)
		return 0;

	/* Look first: making a shared frame writable copies its header. */
	start = skb_header_pointer(skb, offset, sizeof(buf), buf);
	if (!start)
		return 0;
	ecn = proto == htons(ETH_P_IP) ? start[1] : start[1] >> 4;
	if (INET_ECN_is_not_ect(ecn) || INET_ECN_is_ce(ecn))
		return 0;

	err = skb_ensure_writable(skb, offset + len);
	if (err)
		return err;
	if (proto == htons(ETH_P_IP))
		return IP_ECN_set_ce((struct iphdr *)(skb->data + offset));
	return IP6_ECN_set_ce(skb, (struct ipv6hdr *)(skb->data + offset));
}

/* TSO frames fit if their segments do. Up to two VLAN tags come on top of the MTU. */
bool lbc_long_frame_fits(const struct sk_buff *skb, u32 mtu)
{
	u32 len = skb->len, at = offsetof(struct ethhdr, h_proto), tags;
	__be16 proto;

	if (skb_is_gso(skb))
		len = min(len, skb_tcp_all_headers(skb) - lbc_jumbo_option(skb) +
			       (u32)skb_shinfo(skb)->gso_size);

	for (tags = 0; len > mtu + ETH_HLEN + tags * VLAN_HLEN; tags++) {
		if (tags == 2 ||
		    skb_copy_bits(skb, at + tags * VLAN_HLEN, &proto, sizeof(proto)) ||
		    !eth_type_vlan(proto))
			return false;
	}
	return true;
}
