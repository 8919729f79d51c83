// SPDX-License-Identifier: GPL-2.0
/*
 * A port's qdisc, and the frames that it drops, which the switch never sees.
 *
 * A qdisc's own count has 32 bits, and ends when it is replaced, of which a
 * driver is not told. So it is read whenever a sender was held back, and before
 * the port's counters are.
 */

#include <net/gen_stats.h>
#include <net/sch_generic.h>

#include "datapath/qdisc.h"
#include "datapath/state.h"

/*
 * Bring the port's qdisc_drops up to date for one of its queues, which may share its qdisc
 * with the others. Return whether that has frames.
 */
bool lbc_qdisc_count_queue(struct lbc_port *port, u32 queue)
{
	struct lbc_qdisc_seen *seen = port->qdiscs;
	struct gnet_stats_queue stats = {};
	const struct Qdisc *q;
	bool has_frames;

	lbc_assert_locked(port->sw);
	rcu_read_lock();
	q = rcu_dereference(port->dev->qdisc);
	if (q->flags & TCQ_F_MQROOT) {
		q = rcu_dereference(netdev_get_tx_queue(port->dev, queue)->qdisc);
		seen += queue;
		/* Without carrier, the queue's own qdisc is only set aside. */
		if (q->flags & TCQ_F_BUILTIN) {
			rcu_read_unlock();
			return false;
		}
	}
	/* The noop qdisc is shared by all devices. */
	if (!(q->flags & TCQ_F_BUILTIN))
		gnet_stats_add_queue(&stats, q->cpu_qstats, &q->qstats);
	if (q != seen->qdisc || q->handle != seen->handle ||
	    (s32)(stats.drops - seen->drops) < 0)
		*seen = (struct lbc_qdisc_seen) { .qdisc = q, .handle = q->handle };
	has_frames = stats.backlog || READ_ONCE(q->q.qlen);
	rcu_read_unlock();

	port->counters.qdisc_drops += stats.drops - seen->drops;
	seen->drops = stats.drops;
	return has_frames;
}

/* The same for all its queues. */
void lbc_qdisc_count(struct lbc_port *port)
{
	u32 i;

	for (i = 0; port->dev && i < READ_ONCE(port->dev->real_num_tx_queues); i++)
		lbc_qdisc_count_queue(port, i);
}

/* Whether a qdisc of a port that is up has been woken, and has yet to run. BH is off. */
bool lbc_qdisc_is_due(const struct lbc_port *port)
{
	const struct Qdisc *q;
	u32 i;

	for (i = 0; i < READ_ONCE(port->dev->real_num_tx_queues); i++) {
		q = rcu_dereference_bh(netdev_get_tx_queue(port->dev, i)->qdisc);
		if (test_bit(__QDISC_STATE_SCHED, &q->state))
			return true;
	}
	return false;
}
