// SPDX-License-Identifier: GPL-2.0
/* A port's netdev: the NIC of a host that is cabled to the switch. */

#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>

#include "datapath/deliver.h"
#include "datapath/transmit.h"
#include "datapath/tune.h"
#include "device/dcb.h"
#include "device/ethtool.h"
#include "device/port.h"
#include "device/registry.h"

#define LBC_FEATURES		(NETIF_F_SG | NETIF_F_HIGHDMA | \
				 NETIF_F_HW_CSUM | NETIF_F_RXCSUM)
#define LBC_TSO_FEATURES	(NETIF_F_TSO | NETIF_F_TSO6 | NETIF_F_TSO_ECN)

/*
 * Connect a port or cut it off. Its frames in the core go on. While only its cable
 * is pulled, its addresses stay, so that frames for them are not flooded to all.
 */
static void lbc_port_set_state(struct lbc_port *port, bool up, bool carrier)
{
	struct lbc_switch *sw = port->sw;

	lbc_lock(sw);
	lbc_clock_skip_idle(sw);
	__assign_bit(port->index, sw->ports_up, up);
	__assign_bit(port->index, sw->ports_carrier, carrier);
	lbc_tune_port(port);
	if (!carrier) {
		lbc_link_purge(port);
		lbc_deliver_purge(port);
	}
	if (!up)
		lbc_fdb_trim(port, 0);
	lbc_unlock(sw);

	lbc_clock_poke(sw);
}

/* Plug the cable of a port that is up in, or pull it, as its settings say. */
void lbc_port_follow_carrier(struct lbc_port *port)
{
	bool on = port->settings.carrier == LBC_CARRIER_ON;

	ASSERT_RTNL();
	if (!test_bit(port->index, port->sw->ports_up))
		return;

	lbc_port_set_state(port, true, on);
	if (on)
		netif_carrier_on(port->dev);
	else
		netif_carrier_off(port->dev);
}

static int lbc_port_open(struct net_device *dev)
{
	struct lbc_port *port = *lbc_port_priv(dev);

	if (port->trunk.peer)
		return -EBUSY;

	lbc_lock(port->sw);
	__set_bit(port->index, port->sw->ports_up);
	lbc_qdisc_count(port);
	lbc_unlock(port->sw);

	netif_tx_start_all_queues(dev);
	lbc_port_follow_carrier(port);
	return 0;
}

static int lbc_port_stop(struct net_device *dev)
{
	struct lbc_port *port = *lbc_port_priv(dev);

	netif_carrier_off(dev);

	/* This comes first, so that the clock does not wake the queue again. */
	lbc_port_set_state(port, false, false);
	netif_tx_disable(dev);

	lbc_lock(port->sw);
	lbc_link_purge(port);
	lbc_qdisc_count(port);
	lbc_unlock(port->sw);

	lbc_receivers_wait(port);
	return 0;
}

static int lbc_port_init(struct net_device *dev)
{
	dev->tstats = netdev_alloc_pcpu_stats(struct pcpu_sw_netstats);
	return dev->tstats ? 0 : -ENOMEM;
}

void lbc_port_set_dev(struct lbc_port *port, struct net_device *dev)
{
	lbc_lock(port->sw);
	port->dev = dev;
	memset(port->qdiscs, 0, sizeof(port->qdiscs));
	lbc_switch_touch(port->sw);
	lbc_unlock(port->sw);
}

static void lbc_port_uninit(struct net_device *dev)
{
	struct lbc_port *port = *lbc_port_priv(dev);

	if (port->dev == dev)
		lbc_port_set_dev(port, NULL);
}

static void lbc_port_destructor(struct net_device *dev)
{
	free_percpu(dev->tstats);
}

static const struct net_device_ops lbc_port_ops = {
	.ndo_init		= lbc_port_init,
	.ndo_uninit		= lbc_port_uninit,
	.ndo_open		= lbc_port_open,
	.ndo_stop		= lbc_port_stop,
	.ndo_select_queue	= lbc_port_select_queue,
	.ndo_start_xmit		= lbc_port_xmit,
	.ndo_features_check	= lbc_port_features_check,
	.ndo_get_stats64	= dev_get_tstats64,
	.ndo_set_rx_mode	= lbc_groups_update,
	.ndo_set_mac_address	= eth_mac_addr,
	.ndo_validate_addr	= eth_validate_addr,
};

/* NULL if @dev is not a port. */
struct lbc_port *lbc_port_of(const struct net_device *dev)
{
	return dev->netdev_ops == &lbc_port_ops ? *lbc_port_priv(dev) : NULL;
}

void lbc_port_setup(struct net_device *dev)
{
	ether_setup(dev);
	dev->netdev_ops = &lbc_port_ops;
	dev->ethtool_ops = &lbc_port_ethtool_ops;
	lbc_dcb_setup(dev);
	dev->needs_free_netdev = true;
	dev->priv_destructor = lbc_port_destructor;
	dev->max_mtu = LBC_MAX_MTU;

	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->priv_flags |= IFF_LIVE_ADDR_CHANGE | IFF_DISABLE_NETPOLL;

	/* TSO starts off, so that the core sees the frames that a wire would. */
	dev->features = LBC_FEATURES;
	dev->hw_features = LBC_FEATURES | LBC_TSO_FEATURES;
	dev->vlan_features = dev->hw_features;
	netif_set_tso_max_size(dev, GSO_MAX_SIZE);
}

/*
 * Keep the stack's bursts to a millisecond of the link. On a slow one, a full
 * burst would wait so long behind another that fq_codel would drop it.
 */
void lbc_port_fit_bursts(struct net_device *dev, u64 rate)
{
	u64 frames = div_u64(rate, MSEC_PER_SEC * BITS_PER_BYTE * ETH_FRAME_LEN);

	WRITE_ONCE(dev->gso_max_segs, clamp_t(u64, frames, 2, GSO_MAX_SEGS));
}

void lbc_port_follow_rate(struct lbc_port *port)
{
	if (port->dev)
		lbc_port_fit_bursts(port->dev, lbc_port_in_effect(port).rate);
}

/* Whether its netdev is up, enslaved, or away from the switch. */
bool lbc_port_is_in_use(const struct lbc_port *port)
{
	struct net_device *dev = port->dev;

	return dev && (netif_running(dev) || netdev_has_any_upper_dev(dev) ||
		       !net_eq(dev_net(dev), dev_net(port->sw->dev)));
}
