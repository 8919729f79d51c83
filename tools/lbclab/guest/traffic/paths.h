/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_PATHS_H
#define _LAB_PATHS_H

#include <linux/skbuff.h>

#include "end.h"

/**
 * struct lab_trail - what tells the frames of a flow from all others
 * @node: in lab_trails, by @key, once it follows a flow
 * @key: of its sender's socket
 * @protocol: TCP or UDP
 * @message: the flow's number
 * @first_seq: TCP's number for its first byte
 */
struct lab_trail {
	struct hlist_node node;
	u64 key;
	u8 protocol;
	u32 message;
	u32 first_seq;
};

void lab_trail_follow(struct lab_trail *trail, const struct lab_end *sender, u32 message);
void lab_trail_end(struct lab_trail *trail);

void lab_paths_cross(struct sk_buff *skb, u32 sw);
void lab_paths_arrive(struct sk_buff *skb, u32 host);

#endif /* _LAB_PATHS_H */
