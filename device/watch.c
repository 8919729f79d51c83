// SPDX-License-Identifier: GPL-2.0
/* Showing another module the frames on a cable. */

#include <linux/export.h>

#include "device/switch.h"
#include "lbc_watch.h"

/**
 * lbc_watch() - have the frames on a port's cable shown
 * @dev: the switch's own netdev, which the caller holds
 * @port: the port's number
 * @watcher: in place of the one that it has, which is not called again; or NULL
 *
 * Return: 0, or -EINVAL if there is no such switch or port.
 */
int lbc_watch(struct net_device *dev, u32 port, struct lbc_watcher *watcher)
{
	struct lbc_switch *sw = lbc_switch_of(dev);
	int err = -EINVAL;

	if (!sw)
		return err;
	lbc_lock(sw);
	if (port < sw->ports_made) {
		sw->ports[port]->watcher = watcher;
		err = 0;
	}
	lbc_unlock(sw);
	return err;
}
EXPORT_SYMBOL_GPL(lbc_watch);
