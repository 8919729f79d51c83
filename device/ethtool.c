// SPDX-License-Identifier: GPL-2.0
/* What ethtool shows of a port: its rate, its flow control and its counters. */

#include "device/ethtool.h"
#include "device/stats.h"

static void lbc_switch_get_drvinfo(struct net_device *dev,
				   struct ethtool_drvinfo *info)
{
	strscpy(info->driver, LBC_KIND, sizeof(info->driver));
}

static void lbc_port_get_drvinfo(struct net_device *dev,
				 struct ethtool_drvinfo *info)
{
	const struct lbc_port *port = *lbc_port_priv(dev);

	lbc_switch_get_drvinfo(dev, info);
	snprintf(info->bus_info, sizeof(info->bus_info), "%s:%u",
		 port->sw->dev->name, port->index);
}

static int lbc_get_link_ksettings(struct net_device *dev,
				  struct ethtool_link_ksettings *ks)
{
	const struct lbc_port *port = *lbc_port_priv(dev);

	ks->base.speed = div_u64(lbc_port_in_effect(port).rate, 1000000);
	ks->base.duplex = DUPLEX_FULL;
	ks->base.port = PORT_DA;
	ks->base.autoneg = AUTONEG_DISABLE;
	return 0;
}

/* The NIC obeys pauses of its whole link, and sends none. dcb shows those of a class. */
static void lbc_get_pauseparam(struct net_device *dev, struct ethtool_pauseparam *pause)
{
	pause->rx_pause = lbc_frames_wait((*lbc_port_priv(dev))->sw);
}

/* List the port's statistics: their names, their values, or neither. */
static int lbc_list_stats(u8 *names, u64 *values, const struct lbc_counters *c)
{
	const struct lbc_counter *tables[] = { lbc_counter_table, lbc_drop_table };
	const struct lbc_counter *counter;
	int i, n = 0;

	for (i = 0; i < ARRAY_SIZE(tables); i++) {
		for (counter = tables[i]; counter->name; counter++) {
			if (counter->switch_only)
				continue;
			if (names)
				ethtool_sprintf(&names, "%s%s", i ? "drops_" : "",
						counter->name);
			if (values)
				values[n] = lbc_counter_get(counter, c);
			n++;
		}
	}
	return n;
}

static int lbc_get_sset_count(struct net_device *dev, int sset)
{
	if (sset != ETH_SS_STATS)
		return -EOPNOTSUPP;
	return lbc_list_stats(NULL, NULL, NULL);
}

static void lbc_get_strings(struct net_device *dev, u32 sset, u8 *names)
{
	if (sset == ETH_SS_STATS)
		lbc_list_stats(names, NULL, NULL);
}

static void lbc_get_ethtool_stats(struct net_device *dev,
				  struct ethtool_stats *stats, u64 *values)
{
	struct lbc_port *port = *lbc_port_priv(dev);
	struct lbc_counters c;

	lbc_stats_get(port->sw, port, &c);
	lbc_list_stats(NULL, values, &c);
}

const struct ethtool_ops lbc_port_ethtool_ops = {
	.get_drvinfo		= lbc_port_get_drvinfo,
	.get_link		= ethtool_op_get_link,
	.get_link_ksettings	= lbc_get_link_ksettings,
	.get_pauseparam		= lbc_get_pauseparam,
	.get_ts_info		= ethtool_op_get_ts_info,
	.get_sset_count		= lbc_get_sset_count,
	.get_strings		= lbc_get_strings,
	.get_ethtool_stats	= lbc_get_ethtool_stats,
};

const struct ethtool_ops lbc_switch_ethtool_ops = {
	.get_drvinfo		= lbc_switch_get_drvinfo,
};
