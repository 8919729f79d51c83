// SPDX-License-Identifier: GPL-2.0
/*
 * The switches that each flow's data crosses.
 *
 * A frame's skb->mark names the switches that it has left by a trunk, as a node
 * in a trie of all the paths so far; 0 is the root. The trie is a hash table in
 * the shared memory, for the host to read, and a node is its place there, from 1.
 * So a trunk costs a frame one look-up, and the cable to its receiver another,
 * for its flow.
 */

#include <linux/hashtable.h>
#include <net/ip.h>
#include <net/tcp.h>

#include "messages.h"
#include "paths.h"

/* A node that finds no place within this many is not made. */
#define LAB_PATH_PROBES	64

/* It changes with BH off, as lbc shows its frames in a softirq. */
static DEFINE_HASHTABLE(lab_trails, 14);

/* What @sender sends from now on is @message's. */
void lab_trail_follow(struct lab_trail *trail, const struct lab_end *sender, u32 message)
{
	struct sock *sk = sender->sock->sk;

	if (!lab_share->paths_at || message >= lab_share->flows)
		return;
	local_bh_disable();
	trail->key = lab_end_key(sender);
	trail->protocol = sk->sk_protocol;
	trail->message = message;
	if (sk->sk_protocol == IPPROTO_TCP)
		trail->first_seq = tcp_sk(sk)->write_seq;
	if (!hash_hashed(&trail->node))
		hash_add(lab_trails, &trail->node, trail->key);
	local_bh_enable();
}

void lab_trail_end(struct lab_trail *trail)
{
	if (!hash_hashed(&trail->node))
		return;
	local_bh_disable();
	hash_del(&trail->node);
	local_bh_enable();
}

/* The frame leaves switch number @sw by a trunk. */
void lab_paths_cross(struct sk_buff *skb, u32 sw)
{
	u32 *nodes = (void *)lab_share + lab_share->paths_at;
	u32 node = skb->mark * LAB_PATH_SWITCHES + sw + 1;
	u32 at = hash_32(node, ilog2(LAB_PATH_NODES)), i;

	for (i = 0; i < LAB_PATH_PROBES && skb->mark != LAB_NONE; i++) {
		if (!nodes[at])
			nodes[at] = node;
		if (nodes[at] == node) {
			skb->mark = at + 1;
			return;
		}
		at = (at + 1) % LAB_PATH_NODES;
	}
	skb->mark = LAB_NONE;
}

/*
 * A connection that is reused may still retransmit an earlier flow's bytes. That is
 * long over by the time that the sequence numbers wrap.
 */
static bool lab_trail_has(const struct lab_trail *trail, const struct tcphdr *tcp, u32 length)
{
	return after(ntohl(tcp->seq) + length, trail->first_seq) ||
	       lab_results[trail->message].bytes > SZ_1G;
}

/* The flow of which the frame has data for @host, or NULL. */
static struct lab_result *lab_flow_of(const struct sk_buff *skb, u32 host)
{
	const struct lab_trail *trail;
	const struct tcphdr *tcp;
	const struct iphdr *ip;
	struct tcphdr tcp_copy;
	struct iphdr ip_copy;
	u32 at, length = 0;
	u64 key;

	if (skb->len < ETH_HLEN || ((struct ethhdr *)skb->data)->h_proto != htons(ETH_P_IP))
		return NULL;
	ip = skb_header_pointer(skb, ETH_HLEN, sizeof(*ip), &ip_copy);
	if (!ip || ip->daddr != lab_hosts[host].address || ip->frag_off & htons(IP_OFFSET))
		return NULL;

	/* UDP has its ports where TCP does. */
	at = ETH_HLEN + ip->ihl * 4;
	tcp = skb_header_pointer(skb, at, ip->protocol == IPPROTO_TCP ? sizeof(*tcp) :
				 sizeof(struct udphdr), &tcp_copy);
	if (!tcp)
		return NULL;
	if (ip->protocol == IPPROTO_TCP) {
		length = skb->len - at - __tcp_hdrlen(tcp);
		if (!length)
			return NULL;
	}

	key = lab_key(ip->saddr, tcp->source, ip->daddr, tcp->dest);
	hash_for_each_possible(lab_trails, trail, node, key)
		if (trail->key == key && trail->protocol == ip->protocol &&
		    (!length || lab_trail_has(trail, tcp, length)))
			return &lab_results[trail->message];
	return NULL;
}

/* The frame leaves its last switch, for @host. */
void lab_paths_arrive(struct sk_buff *skb, u32 host)
{
	struct lab_result *flow;
	u32 path = skb->mark;

	if (!path)
		return;
	skb->mark = 0;
	flow = lab_flow_of(skb, host);
	if (!flow || flow->path == path || flow->end_ns != LAB_NEVER)
		return;
	if (flow->path)
		flow->path_varied = true;
	flow->path = path;
}
