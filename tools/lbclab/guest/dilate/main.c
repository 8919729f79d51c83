// SPDX-License-Identifier: GPL-2.0
/*
 * Virtual time for lbclab's guest, and for no other machine.
 *
 * The emulator makes the TSC count instructions. This module replaces the
 * kernel's clock and its timer with one counter of nanoseconds, which ktime,
 * jiffies, TCP and user space all follow. It advances in two ways:
 *
 *  - by one for each @factor instructions, while the CPU works;
 *  - straight to the next timer event, when the CPU would idle.
 *
 * So the CPU never halts, the emulator keeps no timer for the guest's events,
 * and neither idle time nor a large factor costs anything.
 *
 *   main.c     the parameters, process 1's device, and taking over
 *   clock.c    the counter, the timer, and the recorder's samples
 *   idle.c     idling, and naps
 *   polling.c  commands that wait without sleeping
 *   cycles.c   keeps the TSC from everybody else
 */

#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/dmi.h>
#include <linux/io.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/uaccess.h>

#include "dilate.h"
#include "lab_share.h"

/* The PCI device that is the shared memory has it in this BAR. */
#define DILATE_SHARE_BAR	2

static unsigned int factor = 1;
module_param(factor, uint, 0444);
MODULE_PARM_DESC(factor, "Instructions in a nanosecond");

static unsigned long spin_limit;
module_param(spin_limit, ulong, 0444);
MODULE_PARM_DESC(spin_limit, "Send init SIGXCPU once a command has kept the CPU from idling for this many instructions; 0 if there are no commands");

static long dilate_ioctl(struct file *file, unsigned int request, unsigned long arg)
{
	struct dilate_stats stats;

	switch (request) {
	case DILATE_HOLD:
	case DILATE_RELEASE:
		dilate_hold(DILATE_HELD_BY_INIT, request == DILATE_HOLD);
		return 0;
	case DILATE_TAKE_STATS:
		stats = dilate_take_stats();
		return copy_to_user((void __user *)arg, &stats, sizeof(stats)) ? -EFAULT : 0;
	case DILATE_AWAIT_IDLE:
		dilate_await_idle();
		return 0;
	default:
		return -ENOTTY;
	}
}

static const struct file_operations dilate_fops = {
	.owner		= THIS_MODULE,
	.unlocked_ioctl	= dilate_ioctl,
};

static struct miscdevice dilate_device = {
	.minor	= MISC_DYNAMIC_MINOR,
	.name	= DILATE_DEVICE,
	.fops	= &dilate_fops,
};

static struct lab_share *dilate_map_share(void)
{
	struct pci_dev *dev = pci_get_domain_bus_and_slot(0, 0, PCI_DEVFN(LAB_SHARE_SLOT, 0));

	return dev ? memremap(pci_resource_start(dev, DILATE_SHARE_BAR), LAB_SHARE_SIZE,
			      MEMREMAP_WB) : NULL;
}

/* There is no way back, so there is no exit, and a later failure is fatal. */
static int __init dilate_init(void)
{
	struct lab_share *share;
	int err;

	if (!dmi_match(DMI_PRODUCT_NAME, "lbclab") || num_possible_cpus() != 1 ||
	    !hypervisor_cpuid_base("TCGTCGTCGTCG", 0)) {
		pr_err("this is not a guest of lbclab\n");
		return -ENODEV;
	}
	share = dilate_map_share();
	if (!factor || !share)
		return -EINVAL;
	err = dilate_clock_init(factor, share);
	if (err)
		return err;

	err = dilate_hide_cycles() ?:
	      dilate_replace_idling() ?:
	      dilate_replace_clock() ?:
	      misc_register(&dilate_device);
	if (!err && spin_limit)
		err = dilate_watch_commands(spin_limit) ?: dilate_trap_cycles();
	if (err)
		panic(pr_fmt("cannot take over the clock: error %d\n"), err);
	dilate_replace_timer();
	return 0;
}
module_init(dilate_init);

MODULE_DESCRIPTION("Virtual time for the guests of lbclab");
MODULE_LICENSE("GPL");
