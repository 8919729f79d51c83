// SPDX-License-Identifier: GPL-2.0
/*
 * record.csv: the rows of lbcctl record, counted from the experiment's start.
 * With each of its samples go those of TCP.
 *
 * The clock has the samples taken between its events. Taking one allocates
 * nothing and changes nothing, so the experiment cannot tell.
 */

#include <linux/netdevice.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "connection.h"
#include "files.h"
#include "lab_clock.h"
#include "recorder.h"
#include "row.h"
#include "worker.h"

#define LAB_RECORD	"record.csv"

/* A switch that is at work is looked at again after this time. */
#define LAB_RETRY_NS	100

/**
 * struct lab_switch - a switch that is recorded
 * @list: in lab_switches
 * @ifindex: of its netdev
 * @ports: how many it has
 * @first: the whole switch and then each port, at time 0
 * @now: the same, in the present sample
 * @names: the same rows' interfaces
 */
struct lab_switch {
	struct list_head list;
	u32 ifindex;
	u32 ports;
	struct lbc_snapshot *first;
	struct lbc_snapshot *now;
	char names[][IFNAMSIZ];
};

static LIST_HEAD(lab_switches);
static u64 lab_interval_ns, lab_doubling_samples, lab_last_ns;
static u32 lab_classes;		/* the most that a switch had at time 0 */

int lab_recorder_add(const struct lab_add_switch *add)
{
	struct lab_switch *sw;

	sw = kzalloc(struct_size(sw, names, add->ports + 1), GFP_KERNEL);
	if (!sw)
		return -ENOMEM;
	sw->ifindex = add->ifindex;
	sw->ports = add->ports;
	sw->first = kvcalloc(add->ports + 1, 2 * sizeof(*sw->first), GFP_KERNEL);
	if (!sw->first) {
		kfree(sw);
		return -ENOMEM;
	}
	sw->now = sw->first + add->ports + 1;
	list_add_tail(&sw->list, &lab_switches);
	return copy_from_user(sw->names, u64_to_user_ptr(add->names),
			      (add->ports + 1) * IFNAMSIZ) ? -EFAULT : 0;
}

static void lab_subtract(const struct lbc_counter *counter, void *c, const void *start)
{
	for (; counter->name; counter++)
		if (counter->kind == LBC_COUNTER_TOTAL)
			lbc_counter_put(counter, c, lbc_counter_get(counter, c) -
						    lbc_counter_get(counter, start));
}

static int lab_write_rows(struct lab_switch *sw, u64 time_ns)
{
	char *start = lab_files_begin(LAB_RECORD, (sw->ports + 1) * ROW_LEN), *end = start;
	u32 i, class;

	if (!start)
		return -EFBIG;
	for (i = 0; i <= sw->ports; i++) {
		lab_subtract(lbc_counter_table, &sw->now[i].counters, &sw->first[i].counters);
		lab_subtract(lbc_drop_table, &sw->now[i].counters, &sw->first[i].counters);
		for (class = 0; class < sw->now[i].class_count; class++)
			lab_subtract(lbc_class_counter_table, &sw->now[i].classes[class],
				     &sw->first[i].classes[class]);
		end = row_format(end, time_ns, i ? i - 1 : ROW_SWITCH, sw->names[i],
				 sw->names[0], &sw->now[i], lab_classes);
	}
	lab_files_end(start, end);
	return 0;
}

static int lab_take_all(void)
{
	struct lab_switch *sw;
	struct net_device *dev;
	int err = 0;

	rcu_read_lock();
	list_for_each_entry(sw, &lab_switches, list) {
		dev = dev_get_by_index_rcu(&init_net, sw->ifindex);
		err = dev ? lbc_snapshot_take(dev, sw->now, sw->now + 1, sw->ports) : -ENODEV;
		if (err)
			break;
	}
	rcu_read_unlock();
	return err;
}

static int lab_write_all(u64 time_ns)
{
	struct lab_switch *sw;
	int err = 0;

	list_for_each_entry(sw, &lab_switches, list)
		err = err ?: lab_write_rows(sw, time_ns);
	lab_last_ns = time_ns;
	return err ?: lab_connections_sample(time_ns);
}

/* An interval that the user did not choose keeps in step with the run's length. */
static u64 lab_look(void)
{
	u64 now = lab_now();
	int err;

	if (!lab_interval_ns)
		return LAB_NEVER;
	/* After a look that was late, this one could print the same time. */
	if (DIV_ROUND_CLOSEST(now, NSEC_PER_USEC) == DIV_ROUND_CLOSEST(lab_last_ns, NSEC_PER_USEC))
		return lab_interval_ns - now % lab_interval_ns;
	err = lab_take_all();
	if (err == -EBUSY)
		return LAB_RETRY_NS;
	err = err ?: lab_write_all(now);
	if (err) {
		lab_worker_fail(err);
		return LAB_NEVER;
	}
	if (lab_doubling_samples && now >= lab_doubling_samples * lab_interval_ns)
		lab_interval_ns *= 2;
	return lab_interval_ns - now % lab_interval_ns;
}

void lab_recorder_start(const struct lab_start *start)
{
	struct lab_switch *sw;
	char *header;
	int err;

	lab_interval_ns = start->interval_ns;
	lab_doubling_samples = start->doubling_samples;

	local_irq_disable();
	err = lab_take_all();
	list_for_each_entry(sw, &lab_switches, list) {
		memcpy(sw->first, sw->now, (sw->ports + 1) * sizeof(*sw->now));
		lab_classes = max(lab_classes, sw->first->class_count);
	}
	header = lab_files_begin(LAB_RECORD, ROW_LEN);
	lab_files_end(header, row_header(header, lab_classes));
	err = err ?: lab_write_all(0);
	lab_clock_start(lab_look, lab_interval_ns);
	local_irq_enable();
	if (err)
		lab_worker_fail(err);
}

/* The last sample is at the very end, and its time is later as printed. */
void lab_recorder_stop(void)
{
	u64 least = (DIV_ROUND_CLOSEST(lab_last_ns, NSEC_PER_USEC) + 1) * NSEC_PER_USEC;
	int err;

	local_irq_disable();
	lab_interval_ns = 0;
	err = lab_take_all() ?: lab_write_all(max(lab_now(), least));
	local_irq_enable();
	if (err)
		lab_worker_fail(err);
}
