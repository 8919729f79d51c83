// SPDX-License-Identifier: GPL-2.0
/* The least congestion control there is: its window never changes. */

#include <linux/module.h>
#include <net/tcp.h>

#define FIXED_SEGMENTS	37

static void fixed_init(struct sock *sk)
{
	tcp_snd_cwnd_set(tcp_sk(sk), FIXED_SEGMENTS);
}

static void fixed_cong_avoid(struct sock *sk, u32 ack, u32 acked)
{
	fixed_init(sk);
}

static u32 fixed_window(struct sock *sk)
{
	return FIXED_SEGMENTS;
}

static struct tcp_congestion_ops fixed = {
	.name		= "fixed",
	.owner		= THIS_MODULE,
	.init		= fixed_init,
	.cong_avoid	= fixed_cong_avoid,
	.ssthresh	= fixed_window,
	.undo_cwnd	= fixed_window,
};

static int __init fixed_register(void)
{
	return tcp_register_congestion_control(&fixed);
}
module_init(fixed_register);

MODULE_DESCRIPTION("TCP with a fixed window");
MODULE_LICENSE("GPL");
