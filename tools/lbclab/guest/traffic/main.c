// SPDX-License-Identifier: GPL-2.0
/*
 * The traffic of lbclab's guest, and its recording.
 *
 * A system call costs the native engine as much as twenty frames. So whatever
 * happens for each flow or sample happens here, in the kernel, in both engines.
 * Process 1 makes the network, describes it through this device, and sleeps.
 *
 * All traffic is messages, which go over channels, and which may need others to
 * end first. The host makes flows, requests and collectives of those.
 *
 *   schedule.c    starts each message once its time has come and its needs are met
 *   connection.c  a channel of TCP: both ends, as programs would run them
 *   udp.c         a channel of UDP
 *   end.c         a socket
 *   messages.c    the arrays in the shared memory, and which messages are ready
 *   worker.c      the one thread that does all this
 *   hosts.c       the hosts' namespaces and addresses
 *   programs.c    the defaults of the commands' sockets
 *   recorder.c    record.csv
 *   taps.c        has lbc show us the frames on the cables
 *   paths.c       the switches that each flow crosses
 *   capture.c     the frames of the cables that are captured
 *   files.c       files for the host, in the shared memory
 *
 * The guest has one CPU and runs one experiment. Nothing is ever undone, so
 * there is no exit.
 */

#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/uaccess.h>

#include "capture.h"
#include "connection.h"
#include "end.h"
#include "files.h"
#include "hosts.h"
#include "lab_clock.h"
#include "messages.h"
#include "programs.h"
#include "recorder.h"
#include "schedule.h"
#include "taps.h"
#include "udp.h"
#include "worker.h"

union lab_request {
	struct lab_add_switch sw;
	struct lab_add_host host;
	struct lab_add_congestion congestion;
	struct lab_start start;
	struct lab_append append;
	struct lab_add_program program;
};

static long lab_request(unsigned int request, union lab_request *arg)
{
	switch (request) {
	case LAB_ADD_SWITCH:
		return lab_recorder_add(&arg->sw) ?: lab_taps_add_switch(&arg->sw);
	case LAB_ADD_HOST:
		return lab_hosts_add(&arg->host);
	case LAB_ADD_CONGESTION:
		return lab_connections_add_congestion(&arg->congestion);
	case LAB_PREPARE:
		return lab_hosts_introduce_all() ?: lab_schedule_prepare() ?: lab_taps_prepare();
	case LAB_START:
		arg->start.origin_ns = lab_worker_start();
		lab_recorder_start(&arg->start);
		lab_captures_start(arg->start.origin_ns);
		lab_schedule_start();
		return 0;
	case LAB_FAULT:
		return lab_worker_fault();
	case LAB_STOP:
		lab_worker_stop();
		lab_recorder_stop();
		lab_captures_stop();
		lab_connections_report();
		lab_udp_report();
		return 0;
	case LAB_ABORT:
		lab_connections_abort();
		return 0;
	case LAB_APPEND:
		return lab_files_append_user(&arg->append);
	case LAB_ADD_PROGRAM:
		return lab_programs_add(&arg->program);
	default:
		return -ENOTTY;
	}
}

static long lab_ioctl(struct file *file, unsigned int request, unsigned long user)
{
	size_t size = _IOC_SIZE(request);
	union lab_request arg;
	long result;

	if (size > sizeof(arg) || copy_from_user(&arg, (void __user *)user, size))
		return -EFAULT;
	lab_clock_share()->pulse++;
	result = lab_request(request, &arg);
	if (_IOC_DIR(request) & _IOC_READ && copy_to_user((void __user *)user, &arg, size))
		return -EFAULT;
	return result;
}

static __poll_t lab_poll(struct file *file, poll_table *wait)
{
	poll_wait(file, &lab_worker_news, wait);
	if (lab_worker_fault())
		return EPOLLPRI;
	return lab_messages_are_over() ? EPOLLIN : 0;
}

static const struct file_operations lab_fops = {
	.owner		= THIS_MODULE,
	.unlocked_ioctl	= lab_ioctl,
	.poll		= lab_poll,
};

static struct miscdevice lab_device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= LAB_DEVICE,
	.fops	= &lab_fops,
};

static int __init lab_init(void)
{
	return lab_ends_init() ?: lab_worker_init() ?: misc_register(&lab_device);
}
module_init(lab_init);

MODULE_DESCRIPTION("The traffic of lbclab's guests");
MODULE_LICENSE("GPL");
