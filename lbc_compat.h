/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between kernels. Kbuild probes for the LBC_HAVE_* names. */
#ifndef _LBC_COMPAT_H
#define _LBC_COMPAT_H

#include <linux/hrtimer.h>
#include <linux/netdevice.h>
#include <linux/pid_namespace.h>
#include <linux/sched/isolation.h>
#include <net/genetlink.h>
#include <net/rtnetlink.h>
#include <net/sch_generic.h>

#ifndef LBC_HAVE_HRTIMER_SETUP
static inline void hrtimer_setup(struct hrtimer *timer,
				 enum hrtimer_restart (*fn)(struct hrtimer *),
				 clockid_t clock_id, enum hrtimer_mode mode)
{
	hrtimer_init(timer, clock_id, mode);
	timer->function = fn;
}
#endif

static inline void lbc_pin_to_netns(struct net_device *dev)
{
#if defined(LBC_HAVE_NETNS_IMMUTABLE)
	dev->netns_immutable = true;
#elif defined(LBC_HAVE_NETNS_LOCAL)
	dev->netns_local = true;
#else
	dev->features |= NETIF_F_NETNS_LOCAL;
#endif
}

static inline struct nlattr **lbc_dump_attrs(struct netlink_callback *cb)
{
#ifdef LBC_HAVE_GENL_INFO_DUMP
	return genl_info_dump(cb)->attrs;
#else
	return genl_dumpit_info(cb)->attrs;
#endif
}

#ifdef LBC_HAVE_NO_TX_TARGET
#define LBC_REASON_BAD_SOURCE	SKB_DROP_REASON_MAC_INVALID_SOURCE
#define LBC_REASON_NO_TARGET	SKB_DROP_REASON_NO_TX_TARGET
#else
#define LBC_REASON_BAD_SOURCE	SKB_DROP_REASON_DEV_HDR
#define LBC_REASON_NO_TARGET	SKB_DROP_REASON_OTHERHOST
#endif

/* By isolcpus, by nohz_full or by a cpuset partition. */
static inline bool lbc_cpu_is_isolated(u32 cpu)
{
	bool isolated;

	rcu_read_lock();
#ifdef LBC_HAVE_CPU_IS_ISOLATED
	isolated = cpu_is_isolated(cpu);
#else
	/* Older kernels show a partition only by taking its CPUs from init. */
	isolated = !housekeeping_test_cpu(cpu, HK_TYPE_DOMAIN) ||
		   !housekeeping_test_cpu(cpu, HK_TYPE_TICK) ||
		   !cpumask_test_cpu(cpu, &init_pid_ns.child_reaper->cpus_mask);
#endif
	rcu_read_unlock();
	return isolated;
}

/* The parameters of rtnl_link_ops.newlink, of which we use dev and extack. */
#ifdef LBC_HAVE_NEWLINK_PARAMS
#define LBC_NEWLINK(name)						\
	name(struct net_device *dev, struct rtnl_newlink_params *params,	\
	     struct netlink_ext_ack *extack)
#else
#define LBC_NEWLINK(name)						\
	name(struct net *src_net, struct net_device *dev,		\
	     struct nlattr *tb[], struct nlattr *data[],		\
	     struct netlink_ext_ack *extack)
#endif

/* Stop a netdev's qdiscs, and empty them. */
static inline void lbc_dev_deactivate(struct net_device *dev)
{
#ifdef LBC_HAVE_DEACTIVATE_RESET
	dev_deactivate(dev, true);
#else
	dev_deactivate(dev);
#endif
}

#endif /* _LBC_COMPAT_H */
