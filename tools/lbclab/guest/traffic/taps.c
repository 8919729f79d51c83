// SPDX-License-Identifier: GPL-2.0
/*
 * Has lbc show us the frames on the cables, for the flows' paths and the captures.
 *
 * The experiment must not be able to tell which cables are captured. So every
 * port has its watcher, whether it is used or not; and where work takes time
 * all are used, and take the same instructions for a frame.
 */

#include <linux/netdevice.h>
#include <linux/slab.h>

#include "capture.h"
#include "lab_clock.h"
#include "lbc_watch.h"
#include "messages.h"
#include "paths.h"
#include "taps.h"

/**
 * struct lab_watcher - of one port
 * @lbc: what lbc calls
 * @tap: a copy of the host's description
 */
struct lab_watcher {
	struct lbc_watcher lbc;
	struct lab_tap tap;
};

static u32 lab_ifindexes[LAB_PATH_SWITCHES];
static u32 lab_switch_count;

static void lab_see(struct lbc_watcher *lbc, const struct lbc_sighting *seen)
{
	const struct lab_tap *tap = &container_of(lbc, struct lab_watcher, lbc)->tap;
	struct lab_capturing capturing = { seen, tap->capture };

	if (tap->host == LAB_NONE)
		lab_paths_cross(seen->skb, tap->sw);
	else if (!seen->from_host && lab_switch_count > 1)
		lab_paths_arrive(seen->skb, tap->host);
	lab_clock_aside(tap->capture != LAB_NONE, lab_capture, &capturing);
}

int lab_taps_add_switch(const struct lab_add_switch *add)
{
	if (lab_switch_count == LAB_PATH_SWITCHES)
		return -E2BIG;
	lab_ifindexes[lab_switch_count++] = add->ifindex;
	return 0;
}

static int lab_watch(struct lab_watcher *watcher)
{
	struct net_device *dev;
	int err;

	if (watcher->tap.sw >= lab_switch_count)
		return -EINVAL;
	dev = dev_get_by_index(&init_net, lab_ifindexes[watcher->tap.sw]);
	if (!dev)
		return -ENODEV;
	err = lbc_watch(dev, watcher->tap.port, &watcher->lbc);
	dev_put(dev);
	return err;
}

int lab_taps_prepare(void)
{
	const struct lab_tap *taps = (void *)lab_share + lab_share->taps_at;
	bool all = lab_switch_count > 1 || lab_clock_counts_work();
	struct lab_watcher *watchers;
	int err = 0;
	u32 i;

	watchers = kvcalloc(lab_share->taps, sizeof(*watchers), GFP_KERNEL);
	if (!watchers)
		return -ENOMEM;
	for (i = 0; i < lab_share->taps && !err; i++) {
		watchers[i] = (struct lab_watcher) { { lab_see }, taps[i] };
		if (all || taps[i].capture != LAB_NONE)
			err = lab_watch(&watchers[i]);
	}
	return err;
}
