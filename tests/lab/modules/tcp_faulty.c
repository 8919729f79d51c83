// SPDX-License-Identifier: GPL-2.0
/* Congestion controls with a bug each. */

#include <linux/module.h>
#include <net/tcp.h>

static bool faulty_for_ever = true;

static void faulty_crash(struct sock *sk)
{
	WRITE_ONCE(*(int *)ZERO_SIZE_PTR, 1);
}

static void faulty_hang(struct sock *sk)
{
	while (READ_ONCE(faulty_for_ever))
		barrier();
}

static void faulty_warn(struct sock *sk)
{
	WARN_ON_ONCE(faulty_for_ever);
}

static void faulty_hoard(struct sock *sk)
{
	while (alloc_page(GFP_ATOMIC | __GFP_NOWARN))
		;
}

#define FAULTY(kind) {					\
	.name		= #kind,			\
	.init		= faulty_##kind,		\
	.cong_avoid	= tcp_reno_cong_avoid,		\
	.ssthresh	= tcp_reno_ssthresh,		\
	.undo_cwnd	= tcp_reno_undo_cwnd,		\
}

static struct tcp_congestion_ops faulty[] = {
	FAULTY(crash), FAULTY(hang), FAULTY(warn), FAULTY(hoard)
};

static int __init faulty_register(void)
{
	int i, err = 0;

	for (i = 0; i < ARRAY_SIZE(faulty) && !err; i++)
		err = tcp_register_congestion_control(&faulty[i]);
	return err;
}
module_init(faulty_register);

MODULE_DESCRIPTION("Faults for lbclab's tests");
MODULE_LICENSE("GPL");
