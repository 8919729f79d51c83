// SPDX-License-Identifier: GPL-2.0
/*
 * The attributes of netlink replies. After a failure the caller cancels the
 * whole message, so nests are not cancelled here.
 */

#include <linux/etherdevice.h>
#include <net/netlink.h>

#include "device/stats.h"
#include "netlink/put.h"

static int lbc_nest_end(struct sk_buff *skb, struct nlattr *nest, int err)
{
	if (err)
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

/* A rename may be under way, so work on a copy of the name. */
static int lbc_put_ifname(struct sk_buff *skb, int attr,
			  const struct net_device *dev)
{
	char name[IFNAMSIZ];

	strscpy(name, dev->name, sizeof(name));
	return nla_put_string(skb, attr, name);
}

int lbc_nl_put_name(struct sk_buff *skb, const struct lbc_switch *sw)
{
	return nla_put_u32(skb, LBC_A_IFINDEX, sw->dev->ifindex) ?:
	       lbc_put_ifname(skb, LBC_A_IFNAME, sw->dev);
}

/* @s is the struct that @setting's table describes. */
static int lbc_put_table(struct sk_buff *skb, int attr,
			 const struct lbc_setting *setting, const void *s, int pad)
{
	struct nlattr *nest = nla_nest_start(skb, attr);
	int err = !nest;

	for (; setting->name && !err; setting++) {
		u64 value = lbc_setting_get(setting, s);

		if (lbc_setting_is_wide(setting))
			err = nla_put_u64_64bit(skb, setting->attr, value, pad);
		else
			err = nla_put_u32(skb, setting->attr, value);
	}
	return lbc_nest_end(skb, nest, err);
}

/* Settings that are left automatic are reported as the values in effect. */
int lbc_nl_put_settings(struct sk_buff *skb, struct lbc_switch *sw)
{
	struct lbc_settings s;

	lbc_lock(sw);
	s = sw->settings;
	s.cpu = sw->lan->waker.pinned ? sw->lan->waker.cpu : lbc_waker_cpu(&sw->lan->waker);
	lbc_unlock(sw);
	s.vomq_size = lbc_settings_vomq_size(&s);
	s.cb_size = lbc_settings_cb_size(&s);
	s.output_size = lbc_settings_output_size(&s);
	return lbc_put_table(skb, LBC_A_SETTINGS, lbc_setting_table, &s,
			     LBC_A_SETTINGS_PAD);
}

static int lbc_put_netnsid(struct sk_buff *skb, const struct lbc_port *port)
{
	struct net *home = dev_net(port->sw->dev), *net;
	int err = 0;

	rcu_read_lock();
	net = dev_net(port->dev);
	if (!net_eq(net, home))
		err = nla_put_s32(skb, LBC_A_DEVICE_NETNSID, peernet2id(home, net));
	rcu_read_unlock();
	return err;
}

static int lbc_put_device(struct sk_buff *skb, const struct lbc_port *port)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_DEVICE);
	const struct net_device *dev = port->dev;

	return lbc_nest_end(skb, nest, !nest ||
		nla_put_u32(skb, LBC_A_DEVICE_IFINDEX, READ_ONCE(dev->ifindex)) ||
		lbc_put_ifname(skb, LBC_A_DEVICE_IFNAME, dev) ||
		nla_put(skb, LBC_A_DEVICE_ADDRESS, ETH_ALEN, dev->dev_addr) ||
		nla_put_u32(skb, LBC_A_DEVICE_MTU, READ_ONCE(dev->mtu)) ||
		(test_bit(port->index, port->sw->ports_up) &&
		 nla_put_flag(skb, LBC_A_DEVICE_UP)) ||
		lbc_put_netnsid(skb, port));
}

static int lbc_put_peer(struct sk_buff *skb, const struct lbc_port *peer)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_PEER);

	return lbc_nest_end(skb, nest, !nest ||
		nla_put_u32(skb, LBC_A_PEER_IFINDEX, peer->sw->dev->ifindex) ||
		lbc_put_ifname(skb, LBC_A_PEER_IFNAME, peer->sw->dev) ||
		nla_put_u32(skb, LBC_A_PEER_PORT, peer->index));
}

int lbc_nl_put_port(struct sk_buff *skb, struct lbc_port *port)
{
	int err = nla_put_u32(skb, LBC_A_PORT, port->index);
	struct lbc_port_settings s;

	lbc_lock(port->sw);
	s = lbc_port_in_effect(port);
	if (!err && port->dev)
		err = lbc_put_device(skb, port);
	if (!err && port->trunk.peer)
		err = lbc_put_peer(skb, port->trunk.peer);
	lbc_unlock(port->sw);
	return err ?: lbc_put_table(skb, LBC_A_PORT_SETTINGS, lbc_port_setting_table, &s,
				    LBC_A_PORT_SETTINGS_PAD);
}

/* @class may have gone since it was looked up, and then has its defaults. */
int lbc_nl_put_class(struct sk_buff *skb, struct lbc_switch *sw, u32 class)
{
	struct lbc_class_settings c;

	lbc_lock(sw);
	c = lbc_class_settings_in_effect(sw->classes.settings, class, &sw->settings);
	lbc_unlock(sw);
	return nla_put_u32(skb, LBC_A_CLASS, class) ?:
	       lbc_put_table(skb, LBC_A_CLASS_SETTINGS, lbc_class_setting_table, &c,
			     LBC_A_CLASS_SETTINGS_PAD);
}

static int lbc_put_counters(struct sk_buff *skb, const struct lbc_counter *counter,
			    const void *c, bool of_switch, int pad)
{
	int err = 0;

	for (; counter->name && !err; counter++)
		if (of_switch || !counter->switch_only)
			err = nla_put_u64_64bit(skb, counter->attr,
						lbc_counter_get(counter, c), pad);
	return err;
}

static int lbc_put_drops(struct sk_buff *skb, const struct lbc_counters *c)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_STATS_DROPS);

	return lbc_nest_end(skb, nest, !nest ||
		lbc_put_counters(skb, lbc_drop_table, c, true, LBC_A_DROPS_PAD));
}

static int lbc_put_bucket(struct sk_buff *skb, u64 le_ns, u64 frames)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_STATS_LATENCY);

	return lbc_nest_end(skb, nest, !nest ||
		nla_put_u64_64bit(skb, LBC_A_BUCKET_LE_NS, le_ns, LBC_A_BUCKET_PAD) ||
		nla_put_u64_64bit(skb, LBC_A_BUCKET_FRAMES, frames, LBC_A_BUCKET_PAD));
}

static int lbc_put_stats(struct sk_buff *skb, const struct lbc_counters *c,
			 bool of_switch)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_STATS);
	int i, err = !nest || lbc_put_drops(skb, c);

	for (i = 0; i < LBC_LATENCY_BUCKETS && !err; i++)
		if (c->latency[i])
			err = lbc_put_bucket(skb, BIT_ULL(i), c->latency[i]);

	if (c->frames_out && !err)
		err = lbc_put_counters(skb, lbc_quantile_table, c, true, LBC_A_STATS_PAD);
	return lbc_nest_end(skb, nest, err ?:
		lbc_put_counters(skb, lbc_counter_table, c, of_switch, LBC_A_STATS_PAD));
}

static noinline_for_stack int lbc_put_class_stats(struct sk_buff *skb, struct lbc_switch *sw,
						  struct lbc_port *port, u32 class)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_CLASS_STATS);
	struct lbc_class_counters c;

	lbc_stats_read_class(sw, port, class, &c);
	return lbc_nest_end(skb, nest, !nest ||
		nla_put_u32(skb, LBC_A_CLASS_STATS_CLASS, class) ||
		lbc_put_counters(skb, lbc_class_counter_table, &c, true, LBC_A_CLASS_STATS_PAD));
}

/* The counters of @port, or with NULL of the switch, and its classes' at the same moment. */
int lbc_nl_put_stats(struct sk_buff *skb, struct lbc_switch *sw, struct lbc_port *port)
{
	struct lbc_counters c;
	int err = 0;
	u32 class;

	lbc_lock(sw);
	lbc_stats_read(sw, port, &c);
	for (class = 0; class < sw->settings.classes && !err; class++)
		err = lbc_put_class_stats(skb, sw, port, class);
	lbc_unlock(sw);
	return err ?: lbc_put_stats(skb, &c, !port);
}

/* Room for the longest reply, which is a port's. All but its counters take under 384 bytes. */
size_t lbc_nl_reply_size(void)
{
	size_t value = nla_total_size_64bit(sizeof(u64));

	return 384 + (LBC_A_STATS_MAX + LBC_A_DROPS_MAX) * value +
	       LBC_LATENCY_BUCKETS * nla_total_size(2 * value) +
	       LBC_MAX_CLASSES * nla_total_size((LBC_A_CLASS_STATS_MAX - 1) * value);
}

static int lbc_put_voq_drops(struct sk_buff *skb, const struct lbc_queue_view *voq)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_QUEUE_DROPS);

	return lbc_nest_end(skb, nest, !nest ||
		nla_put_u64_64bit(skb, LBC_A_DROPS_VOQ_FULL, voq->voq_full,
				  LBC_A_DROPS_PAD) ||
		nla_put_u64_64bit(skb, LBC_A_DROPS_INPUT_FULL, voq->input_full,
				  LBC_A_DROPS_PAD));
}

static int lbc_put_voq(struct sk_buff *skb, const struct lbc_queue_view *voq)
{
	return nla_put_u32(skb, LBC_A_QUEUE_INPUT, voq->input) ?:
	       nla_put_u64_64bit(skb, LBC_A_QUEUE_HOLD_SLOTS, voq->hold_slots,
				 LBC_A_QUEUE_PAD) ?:
	       nla_put_u64_64bit(skb, LBC_A_QUEUE_REORDERED_CELLS, voq->reordered_cells,
				 LBC_A_QUEUE_PAD) ?:
	       lbc_put_voq_drops(skb, voq);
}

/* What a VOMQ and a CB both have. */
static int lbc_put_buffer(struct sk_buff *skb, const struct lbc_queue_view *buf)
{
	return nla_put_u32(skb, LBC_A_QUEUE_COM, buf->com) ?:
	       (buf->paused ? nla_put_flag(skb, LBC_A_QUEUE_PAUSED) : 0) ?:
	       nla_put_u64_64bit(skb, LBC_A_QUEUE_PAUSE_SLOTS, buf->pause_slots,
				 LBC_A_QUEUE_PAD);
}

int lbc_nl_put_queue(struct sk_buff *skb, enum lbc_queue_type type,
		     const struct lbc_queue_view *queue)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_QUEUE);
	int err;

	if (!nest || nla_put_u32(skb, LBC_A_QUEUE_TYPE, type) ||
	    nla_put_u32(skb, LBC_A_QUEUE_DEPTH, queue->depth) ||
	    nla_put_u32(skb, LBC_A_QUEUE_PEAK, queue->peak))
		return -EMSGSIZE;

	if (type == LBC_QUEUE_TYPE_VOMQ)
		err = nla_put_u32(skb, LBC_A_QUEUE_LINK, queue->link) ?:
		      nla_put_u32(skb, LBC_A_QUEUE_OM, queue->om);
	else
		err = nla_put_u32(skb, LBC_A_QUEUE_OUTPUT, queue->output);

	if (type == LBC_QUEUE_TYPE_VOQ)
		err = err ?: lbc_put_voq(skb, queue);
	else if (type != LBC_QUEUE_TYPE_RESEQUENCER)
		err = err ?: lbc_put_buffer(skb, queue);
	return lbc_nest_end(skb, nest, err);
}

int lbc_nl_put_fdb_entry(struct sk_buff *skb, const struct lbc_fdb_entry *entry)
{
	struct nlattr *nest = nla_nest_start(skb, LBC_A_FDB);

	return lbc_nest_end(skb, nest, !nest ||
		nla_put(skb, LBC_A_FDB_ADDRESS, ETH_ALEN, &entry->address) ||
		nla_put_u32(skb, LBC_A_FDB_PORT, entry->port->index) ||
		nla_put_u32(skb, LBC_A_FDB_AGE,
			    div_u64(get_jiffies_64() - entry->seen, HZ)));
}
