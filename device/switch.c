// SPDX-License-Identifier: GPL-2.0
/* A switch's own netdev, and with it the making and unmaking of the switch. */

#include <linux/etherdevice.h>
#include <linux/rtnetlink.h>

#include "datapath/tune.h"
#include "device/ethtool.h"
#include "device/lan.h"
#include "device/ports.h"
#include "device/registry.h"
#include "device/switch.h"
#include "lbc_compat.h"

static int lbc_switch_init(struct net_device *dev)
{
	struct lbc_switch *sw = netdev_priv(dev);
	int err;

	sw->core = lbc_core_create(&sw->settings);
	if (!sw->core)
		return -ENOMEM;

	err = lbc_lan_init(sw);
	if (err)
		lbc_core_destroy(sw->core);
	return err;
}

static void lbc_switch_uninit(struct net_device *dev)
{
	lbc_lan_stop(netdev_priv(dev));
}

static void lbc_switch_destructor(struct net_device *dev)
{
	struct lbc_switch *sw = netdev_priv(dev);
	u32 i;

	lbc_lan_free(sw);
	lbc_core_destroy(sw->core);
	lbc_balancer_free(&sw->balancer);
	for (i = 0; i < sw->ports_made; i++) {
		kfree(sw->ports[i]->groups);
		kvfree(sw->ports[i]->nic.rings);
		kvfree(sw->ports[i]);
	}
	mutex_destroy(&sw->change_lock);
}

/* The handle is no port: nothing enters the switch through it. */
static netdev_tx_t lbc_switch_xmit(struct sk_buff *skb, struct net_device *dev)
{
	DEV_STATS_INC(dev, tx_dropped);
	kfree_skb_reason(skb, LBC_REASON_NO_TARGET);
	return NETDEV_TX_OK;
}

static const struct net_device_ops lbc_switch_ops = {
	.ndo_init	= lbc_switch_init,
	.ndo_uninit	= lbc_switch_uninit,
	.ndo_start_xmit	= lbc_switch_xmit,
};

/* NULL if @dev is not a switch. */
struct lbc_switch *lbc_switch_of(const struct net_device *dev)
{
	return dev->netdev_ops == &lbc_switch_ops ? netdev_priv(dev) : NULL;
}

static const struct device_type lbc_switch_type = {
	.name = LBC_KIND,
};

void lbc_switch_setup(struct net_device *dev)
{
	ether_setup(dev);
	SET_NETDEV_DEVTYPE(dev, &lbc_switch_type);
	dev->netdev_ops = &lbc_switch_ops;
	dev->ethtool_ops = &lbc_switch_ethtool_ops;
	dev->needs_free_netdev = true;
	dev->priv_destructor = lbc_switch_destructor;
	dev->priv_flags |= IFF_NO_QUEUE | IFF_DONT_BRIDGE | IFF_DISABLE_NETPOLL;
	eth_hw_addr_random(dev);

	/* Keep the stack from talking on it: this MTU is too small for IPv6. */
	dev->flags = IFF_NOARP;
	dev->mtu = ETH_MIN_MTU;
	dev->max_mtu = ETH_MIN_MTU;

	/* Whoever controls the namespace can delete it, so it must stay put. */
	lbc_pin_to_netns(dev);
}

/**
 * lbc_switch_register() - make a switch of a netdev from lbc_switch_setup()
 * @dev: the netdev, which the caller frees on failure
 * @s: settings that have passed lbc_settings_check()
 * @extack: for the cause of a failure
 *
 * Return: 0 or an error.
 */
int lbc_switch_register(struct net_device *dev, const struct lbc_settings *s,
			struct netlink_ext_ack *extack)
{
	struct lbc_switch *sw = netdev_priv(dev);
	int cpu, err;

	if (dev_net(dev)->user_ns != &init_user_ns) {
		NL_SET_ERR_MSG(extack,
			       "a switch's network namespace must belong to the initial user namespace");
		return -EPERM;
	}
	cpu = lbc_switch_pick_cpu(sw, s, extack);
	if (cpu < 0)
		return cpu;

	sw->dev = dev;
	sw->settings = *s;
	lbc_classes_reset(&sw->classes, 0);
	sw->cpu = cpu;
	INIT_LIST_HEAD(&sw->waits.lines);
	mutex_init(&sw->change_lock);
	init_waitqueue_head(&sw->drained);

	err = register_netdevice(dev);
	if (err)
		return err;
	strscpy(sw->stem, dev->name, sizeof(sw->stem));

	/* Packet sockets can only listen on a device that is up. */
	err = dev_open(dev, extack) ?: lbc_ports_add(sw, 0, s->ports, extack);
	if (err) {
		unregister_netdevice(dev);
		return err;
	}

	lbc_lock(sw);
	sw->core->id = dev->ifindex;
	lbc_tune_switch(sw, true);
	lbc_unlock(sw);

	lbc_registry_add(sw);
	/* Pairs with lbc_nl_hold_switch(), which does not take RTNL. */
	smp_store_release(&sw->live, true);
	return 0;
}

/* Queue a switch that has no trunks, and its ports, wherever they are, for unregistering. */
void lbc_switch_unregister(struct net_device *dev, struct list_head *head)
{
	struct lbc_switch *sw = netdev_priv(dev);

	ASSERT_RTNL();
	WRITE_ONCE(sw->live, false);
	wake_up(&sw->drained);
	lbc_registry_remove(sw);

	lbc_ports_remove(sw, 0, head);
	unregister_netdevice_queue(dev, head);
}
