// SPDX-License-Identifier: GPL-2.0
/*
 * The netlink commands that read. Only the list of switches needs RTNL.
 *
 * A dump holds nothing between its batches: it keeps its switch's ifindex and a
 * position, and sets NLM_F_DUMP_INTR if what it walks has changed meanwhile.
 */

#include <linux/rtnetlink.h>
#include <net/sock.h>

#include "device/registry.h"
#include "lbc_compat.h"
#include "netlink/family.h"
#include "netlink/get.h"
#include "netlink/put.h"
#include "netlink/request.h"

static int lbc_nl_put_reply(struct sk_buff *skb, struct lbc_switch *sw,
			    struct genl_info *info)
{
	struct lbc_port *port;
	int class;

	if (info->genlhdr->cmd == LBC_CMD_SWITCH_GET)
		return lbc_nl_put_settings(skb, sw);
	if (info->genlhdr->cmd == LBC_CMD_STATS_GET)
		return lbc_nl_put_stats(skb, sw, NULL);
	if (info->genlhdr->cmd == LBC_CMD_CLASS_GET) {
		class = lbc_nl_find_class(sw, info);
		return class < 0 ? class : lbc_nl_put_class(skb, sw, class);
	}

	port = lbc_nl_find_port(sw, info);
	if (IS_ERR(port))
		return PTR_ERR(port);
	return lbc_nl_put_port(skb, port) ?: lbc_nl_put_stats(skb, sw, port);
}

/* Get one switch, its statistics, one port or one class. */
int lbc_nl_get_doit(struct sk_buff *request, struct genl_info *info)
{
	struct lbc_switch *sw;
	struct sk_buff *skb;
	void *header;
	int err;

	err = lbc_nl_may_read(request, info->extack);
	if (err)
		return err;
	sw = lbc_nl_find_switch(genl_info_net(info), info->attrs, info->extack);
	if (IS_ERR(sw))
		return PTR_ERR(sw);

	skb = genlmsg_new(lbc_nl_reply_size(), GFP_KERNEL);
	header = skb ? genlmsg_put_reply(skb, info, &lbc_family, 0,
					 info->genlhdr->cmd) : NULL;
	if (header)
		err = lbc_nl_put_name(skb, sw) ?: lbc_nl_put_reply(skb, sw, info);
	else
		err = -ENOMEM;
	dev_put(sw->dev);

	if (err) {
		nlmsg_free(skb);
		return err;
	}
	genlmsg_end(skb, header);
	return genlmsg_reply(skb, info);
}

/**
 * struct lbc_dump - where a dump has got to
 * @ifindex: of its switch
 * @type: the enum lbc_queue_type that it is at
 * @row: the switch, port, class or row of queues that it is at
 * @column: the queue within that row
 * @serial: of the forwarding entry that it sent last from that port
 * @busy_only: leave out empty queues
 */
struct lbc_dump {
	int ifindex;
	u32 type;
	u32 row;
	u32 column;
	u64 serial;
	bool busy_only;
} __packed;

static struct lbc_dump *lbc_dump(struct netlink_callback *cb)
{
	BUILD_BUG_ON(sizeof(struct lbc_dump) > sizeof(cb->ctx));
	return (struct lbc_dump *)cb->ctx;
}

/* Begin a message of the dump, which lbc_dump_end() ends. */
static void *lbc_dump_begin(struct sk_buff *skb, struct netlink_callback *cb,
			    const struct lbc_switch *sw)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	void *header = genlmsg_put(skb, NETLINK_CB(cb->skb).portid,
				   cb->nlh->nlmsg_seq, &lbc_family, NLM_F_MULTI,
				   request->cmd);

	if (header && lbc_nl_put_name(skb, sw)) {
		genlmsg_cancel(skb, header);
		return NULL;
	}
	return header;
}

/* Return whether the message fitted, given @err from filling it. */
static bool lbc_dump_end(struct sk_buff *skb, struct netlink_callback *cb,
			 void *header, int err)
{
	if (err) {
		genlmsg_cancel(skb, header);
		return false;
	}
	genl_dump_check_consistent(cb, header);
	genlmsg_end(skb, header);
	return true;
}

int lbc_nl_switch_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	struct nlattr **attrs = lbc_dump_attrs(cb);
	struct lbc_dump *dump = lbc_dump(cb);
	struct lbc_switch *sw;
	void *header;
	u32 row = 0;
	int err;

	err = lbc_nl_may_read(cb->skb, cb->extack);
	if (err)
		return err;
	if (attrs && (attrs[LBC_A_IFINDEX] || attrs[LBC_A_IFNAME])) {
		NL_SET_ERR_MSG(cb->extack, "a dump of the switches takes no attributes");
		return -EINVAL;
	}

	rtnl_lock();
	cb->seq = lbc_switches_generation;
	list_for_each_entry(sw, &lbc_switches, list) {
		if (!net_eq(dev_net(sw->dev), sock_net(skb->sk)) ||
		    row++ < dump->row)
			continue;
		header = lbc_dump_begin(skb, cb, sw);
		if (!header ||
		    !lbc_dump_end(skb, cb, header, lbc_nl_put_settings(skb, sw)))
			break;
		dump->row++;
	}
	rtnl_unlock();
	return skb->len;
}

int lbc_nl_dump_start(struct netlink_callback *cb)
{
	const struct genlmsghdr *request = nlmsg_data(cb->nlh);
	struct nlattr **attrs = lbc_dump_attrs(cb);
	struct lbc_dump *dump = lbc_dump(cb);
	struct lbc_switch *sw;
	int err;

	err = lbc_nl_may_read(cb->skb, cb->extack);
	if (err)
		return err;
	if (request->cmd == LBC_CMD_PORT_GET && attrs[LBC_A_PORT]) {
		NL_SET_ERR_MSG_ATTR(cb->extack, attrs[LBC_A_PORT],
				    "a dump of the ports takes no port");
		return -EINVAL;
	}
	if (request->cmd == LBC_CMD_CLASS_GET && attrs[LBC_A_CLASS]) {
		NL_SET_ERR_MSG_ATTR(cb->extack, attrs[LBC_A_CLASS],
				    "a dump of the classes takes no class");
		return -EINVAL;
	}
	sw = lbc_nl_find_switch(sock_net(cb->skb->sk), attrs, cb->extack);
	if (IS_ERR(sw))
		return PTR_ERR(sw);

	if (request->cmd == LBC_CMD_PORT_GET)
		cb->min_dump_alloc = lbc_nl_reply_size();
	dump->ifindex = sw->dev->ifindex;
	dump->busy_only = request->cmd == LBC_CMD_QUEUE_GET && attrs[LBC_A_BUSY];
	dev_put(sw->dev);
	return 0;
}

/*
 * Fill a batch by calling @step until it returns false, for the end of the dump
 * or of the room. Each step takes lan->lock for a short time of its own.
 */
static int lbc_dump_batch(struct sk_buff *skb, struct netlink_callback *cb,
			  bool (*step)(struct sk_buff *skb,
				       struct netlink_callback *cb,
				       struct lbc_switch *sw))
{
	struct lbc_switch *sw;

	sw = lbc_nl_hold_switch(sock_net(skb->sk), lbc_dump(cb)->ifindex);
	if (!sw) {
		NL_SET_ERR_MSG(cb->extack, "the switch was deleted during the dump");
		return -ENODEV;
	}
	while (step(skb, cb, sw))
		cond_resched();
	dev_put(sw->dev);
	return skb->len;
}

/* The port that the dump is at, or NULL after the last. Needs lan->lock. */
static struct lbc_port *lbc_dump_port(struct netlink_callback *cb,
				      struct lbc_switch *sw)
{
	u32 row = lbc_dump(cb)->row;

	return row < sw->settings.ports ? sw->ports[row] : NULL;
}

static bool lbc_port_step(struct sk_buff *skb, struct netlink_callback *cb,
			  struct lbc_switch *sw)
{
	struct lbc_port *port;
	void *header;

	lbc_lock(sw);
	cb->seq = sw->generation;
	port = lbc_dump_port(cb, sw);
	lbc_unlock(sw);

	header = port ? lbc_dump_begin(skb, cb, sw) : NULL;
	if (!header || !lbc_dump_end(skb, cb, header, lbc_nl_put_port(skb, port) ?:
				     lbc_nl_put_stats(skb, sw, port)))
		return false;
	lbc_dump(cb)->row++;
	return true;
}

int lbc_nl_port_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return lbc_dump_batch(skb, cb, lbc_port_step);
}

static bool lbc_class_step(struct sk_buff *skb, struct netlink_callback *cb,
			   struct lbc_switch *sw)
{
	u32 class = lbc_dump(cb)->row, count;
	void *header;

	lbc_lock(sw);
	cb->seq = sw->generation;
	count = sw->settings.classes;
	lbc_unlock(sw);

	header = class < count ? lbc_dump_begin(skb, cb, sw) : NULL;
	if (!header || !lbc_dump_end(skb, cb, header, lbc_nl_put_class(skb, sw, class)))
		return false;
	lbc_dump(cb)->row++;
	return true;
}

int lbc_nl_class_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return lbc_dump_batch(skb, cb, lbc_class_step);
}

/* Send the rest of a row of queues. Return whether all of it fitted. */
static bool lbc_queue_row(struct sk_buff *skb, struct netlink_callback *cb,
			  struct lbc_switch *sw)
{
	struct lbc_dump *dump = lbc_dump(cb);
	struct lbc_queue_place at = { dump->type, dump->row, dump->column };
	struct lbc_queue_view queue;
	void *header;

	for (; sw->core->ops->queue(sw->core, &at, dump->busy_only, &queue); at.column++) {
		dump->column = at.column;
		header = lbc_dump_begin(skb, cb, sw);
		if (!header ||
		    !lbc_dump_end(skb, cb, header, lbc_nl_put_queue(skb, at.type, &queue)))
			return false;
	}
	return true;
}

static bool lbc_queue_step(struct sk_buff *skb, struct netlink_callback *cb,
			   struct lbc_switch *sw)
{
	struct lbc_dump *dump = lbc_dump(cb);
	bool more;

	lbc_lock(sw);
	cb->seq = sw->generation;
	if (dump->row >= sw->core->rows) {
		dump->type++;
		dump->row = 0;
		dump->column = 0;
	}
	more = dump->type <= LBC_QUEUE_TYPE_RESEQUENCER &&
	       lbc_queue_row(skb, cb, sw);
	lbc_unlock(sw);

	if (more) {
		dump->row++;
		dump->column = 0;
	}
	return more;
}

int lbc_nl_queue_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return lbc_dump_batch(skb, cb, lbc_queue_step);
}

/* Send the rest of a port's addresses. Return whether all of them fitted. */
static bool lbc_fdb_row(struct sk_buff *skb, struct netlink_callback *cb,
			struct lbc_port *port)
{
	struct lbc_dump *dump = lbc_dump(cb);
	const struct lbc_fdb_entry *entry;
	void *header;

	list_for_each_entry(entry, &port->addresses, list) {
		if (entry->serial <= dump->serial ||
		    lbc_fdb_has_aged(entry))
			continue;
		header = lbc_dump_begin(skb, cb, port->sw);
		if (!header || !lbc_dump_end(skb, cb, header,
					     lbc_nl_put_fdb_entry(skb, entry)))
			return false;
		dump->serial = entry->serial;
	}
	return true;
}

static bool lbc_fdb_step(struct sk_buff *skb, struct netlink_callback *cb,
			 struct lbc_switch *sw)
{
	struct lbc_dump *dump = lbc_dump(cb);
	struct lbc_port *port;
	bool more;

	lbc_lock(sw);
	cb->seq = (u32)(sw->generation + sw->lan->fdb.serial) ?: 1;
	port = lbc_dump_port(cb, sw);
	more = port && lbc_fdb_row(skb, cb, port);
	lbc_unlock(sw);

	if (more) {
		dump->row++;
		dump->serial = 0;
	}
	return more;
}

int lbc_nl_fdb_dumpit(struct sk_buff *skb, struct netlink_callback *cb)
{
	return lbc_dump_batch(skb, cb, lbc_fdb_step);
}
