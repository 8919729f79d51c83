/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_NETLINK_PUT_H
#define _LBC_NETLINK_PUT_H

#include "datapath/state.h"

size_t lbc_nl_reply_size(void);

/* Each lbc_nl_put_*() returns 0 or -EMSGSIZE. */
int lbc_nl_put_name(struct sk_buff *skb, const struct lbc_switch *sw);
int lbc_nl_put_settings(struct sk_buff *skb, struct lbc_switch *sw);
int lbc_nl_put_port(struct sk_buff *skb, struct lbc_port *port);
int lbc_nl_put_class(struct sk_buff *skb, struct lbc_switch *sw, u32 class);
int lbc_nl_put_stats(struct sk_buff *skb, struct lbc_switch *sw, struct lbc_port *port);

int lbc_nl_put_queue(struct sk_buff *skb, enum lbc_queue_type type,
		     const struct lbc_queue_view *queue);

/* This needs lan->lock. */
int lbc_nl_put_fdb_entry(struct sk_buff *skb, const struct lbc_fdb_entry *entry);

#endif /* _LBC_NETLINK_PUT_H */
