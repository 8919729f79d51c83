/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * The generic netlink family. Documentation/netlink/lbc.yaml describes each
 * command and attribute. Numbers are never reused: add at the end.
 */
#ifndef _LBC_UAPI_H
#define _LBC_UAPI_H

#define LBC_KIND		"lbc"	/* of the link, and of its driver */
#define LBC_FAMILY_NAME		"lbc"
#define LBC_FAMILY_VERSION	1
#define LBC_MCGRP_MONITOR	"monitor"

#define LBC_SIZE_AUTO		0
#define LBC_OFF			0xffffffff
#define LBC_ECN_OFF		LBC_OFF
#define LBC_CPU_AUTO		0xffffffff
#define LBC_RATE_AUTO		0
#define LBC_DELAY_AUTO		0xffffffff
/* For a port's other settings, some of which may be LBC_OFF too. */
#define LBC_PORT_AUTO		0xfffffffe

/* The buffer_alpha that stands for 1. */
#define LBC_ALPHA_ONE		128

/* The loss that stands for every frame. */
#define LBC_CHANCE_ONE		1000000000

enum lbc_mode {
	LBC_MODE_PAPER,
	LBC_MODE_ORDERED,
	LBC_MODE_BALANCED,
	LBC_MODE_GATED,
	LBC_MODE_OQ,
	LBC_MODE_ETHERNET,
};

enum lbc_central {
	LBC_CENTRAL_VOMQ,
	LBC_CENTRAL_VOPQ,
};

enum lbc_overflow {
	LBC_OVERFLOW_DROP,
	LBC_OVERFLOW_PAUSE,
};

enum lbc_multicast {
	LBC_MULTICAST_FLOOD,
	LBC_MULTICAST_MEMBERS,
};

enum lbc_receivers {
	LBC_RECEIVERS_SPREAD,
	LBC_RECEIVERS_SWITCH,
};

enum lbc_carrier {
	LBC_CARRIER_OFF,
	LBC_CARRIER_ON,
};

enum lbc_balance {
	LBC_BALANCE_ECMP,
	LBC_BALANCE_FLOWLET,
	LBC_BALANCE_SPRAY,
	LBC_BALANCE_ADAPTIVE,
};

enum lbc_queue_type {
	LBC_QUEUE_TYPE_VOQ,
	LBC_QUEUE_TYPE_VOMQ,
	LBC_QUEUE_TYPE_CB,
	LBC_QUEUE_TYPE_RESEQUENCER,
};

enum {
	LBC_CMD_SWITCH_GET = 1,
	LBC_CMD_SWITCH_NEW,
	LBC_CMD_SWITCH_SET,
	LBC_CMD_SWITCH_DEL,
	LBC_CMD_SWITCH_NEW_NTF,
	LBC_CMD_SWITCH_CHANGE_NTF,
	LBC_CMD_SWITCH_DEL_NTF,
	LBC_CMD_STATS_GET,
	LBC_CMD_PORT_GET,
	LBC_CMD_PORT_RESET,
	LBC_CMD_PORT_CHANGE_NTF,
	LBC_CMD_QUEUE_GET,
	LBC_CMD_FDB_GET,
	LBC_CMD_PORT_SET,

	__LBC_CMD_MAX,
	LBC_CMD_MAX = (__LBC_CMD_MAX - 1)
};

enum {
	LBC_A_IFINDEX = 1,		/* u32, of the switch */
	LBC_A_IFNAME,			/* string, of the switch */
	LBC_A_SETTINGS,			/* nest, LBC_A_SETTINGS_* */
	LBC_A_PORT,			/* u32 */
	LBC_A_BUSY,			/* flag: leave out empty queues */
	LBC_A_DEVICE,			/* nest, LBC_A_DEVICE_* */
	LBC_A_STATS,			/* nest, LBC_A_STATS_* */
	LBC_A_QUEUE,			/* nest, LBC_A_QUEUE_* */
	LBC_A_FDB,			/* nest, LBC_A_FDB_* */
	LBC_A_PORT_SETTINGS,		/* nest, LBC_A_PORT_SETTINGS_* */
	LBC_A_PEER,			/* nest, LBC_A_PEER_* */

	__LBC_A_MAX,
	LBC_A_MAX = (__LBC_A_MAX - 1)
};

/* All are u32 but those marked. */
enum {
	LBC_A_SETTINGS_PAD = 1,
	LBC_A_SETTINGS_PORTS,
	LBC_A_SETTINGS_RATE,		/* u64, bits a second */
	LBC_A_SETTINGS_CELL,
	LBC_A_SETTINGS_MODE,
	LBC_A_SETTINGS_CENTRAL,
	LBC_A_SETTINGS_VOQ_SIZE,
	LBC_A_SETTINGS_INPUT_SIZE,
	LBC_A_SETTINGS_VOMQ_PAUSE,
	LBC_A_SETTINGS_VOMQ_RESUME,
	LBC_A_SETTINGS_CB_PAUSE,
	LBC_A_SETTINGS_CB_RESUME,
	LBC_A_SETTINGS_VOMQ_SIZE,
	LBC_A_SETTINGS_CB_SIZE,
	LBC_A_SETTINGS_FC_DELAY,
	LBC_A_SETTINGS_ECN,
	LBC_A_SETTINGS_MEMORY_LIMIT,	/* u64, bytes */
	LBC_A_SETTINGS_FDB_SIZE,
	LBC_A_SETTINGS_AGEING_TIME,
	LBC_A_SETTINGS_TICK_US,
	LBC_A_SETTINGS_CPU,
	LBC_A_SETTINGS_DELAY,		/* nanoseconds */
	LBC_A_SETTINGS_OUTPUT_SIZE,
	LBC_A_SETTINGS_BUFFER_SIZE,
	LBC_A_SETTINGS_BUFFER_ALPHA,	/* in units of 1 / LBC_ALPHA_ONE */
	LBC_A_SETTINGS_ECN_MAX,
	LBC_A_SETTINGS_ECN_PERCENT,
	LBC_A_SETTINGS_SEED,
	LBC_A_SETTINGS_OVERFLOW,
	LBC_A_SETTINGS_CABLE_MEMORY,	/* u64, bytes */
	LBC_A_SETTINGS_MULTICAST,
	LBC_A_SETTINGS_RECEIVERS,
	LBC_A_SETTINGS_LOSS,		/* in units of 1 / LBC_CHANCE_ONE */
	LBC_A_SETTINGS_JITTER,		/* nanoseconds */
	LBC_A_SETTINGS_BALANCE,
	LBC_A_SETTINGS_FLOWLET_GAP,	/* nanoseconds */
	LBC_A_SETTINGS_REROUTE_DELAY,	/* u64, nanoseconds */

	__LBC_A_SETTINGS_MAX,
	LBC_A_SETTINGS_MAX = (__LBC_A_SETTINGS_MAX - 1)
};

/* The switch's side of a port's cable. */
enum {
	LBC_A_PORT_SETTINGS_PAD = 1,
	LBC_A_PORT_SETTINGS_RATE,	/* u64, bits a second */
	LBC_A_PORT_SETTINGS_DELAY,	/* u32, nanoseconds */
	LBC_A_PORT_SETTINGS_CARRIER,	/* u32, enum lbc_carrier */
	LBC_A_PORT_SETTINGS_LOSS,	/* u32, as the switch's, like the rest */
	LBC_A_PORT_SETTINGS_JITTER,
	LBC_A_PORT_SETTINGS_ECN,
	LBC_A_PORT_SETTINGS_ECN_MAX,
	LBC_A_PORT_SETTINGS_OUTPUT_SIZE,

	__LBC_A_PORT_SETTINGS_MAX,
	LBC_A_PORT_SETTINGS_MAX = (__LBC_A_PORT_SETTINGS_MAX - 1)
};

/*
 * The far end of a trunk. A request names its switch by either attribute, and
 * parts a trunk with an empty nest. A reply has all three.
 */
enum {
	LBC_A_PEER_IFINDEX = 1,		/* u32, of the switch */
	LBC_A_PEER_IFNAME,		/* string, of the switch */
	LBC_A_PEER_PORT,		/* u32 */

	__LBC_A_PEER_MAX,
	LBC_A_PEER_MAX = (__LBC_A_PEER_MAX - 1)
};

/* A port's netdev. */
enum {
	LBC_A_DEVICE_IFINDEX = 1,	/* u32, in the netdev's namespace */
	LBC_A_DEVICE_IFNAME,		/* string */
	LBC_A_DEVICE_ADDRESS,		/* 6 bytes */
	LBC_A_DEVICE_MTU,		/* u32 */
	LBC_A_DEVICE_UP,		/* flag */
	LBC_A_DEVICE_NETNSID,		/* s32, only outside the switch's namespace */

	__LBC_A_DEVICE_MAX,
	LBC_A_DEVICE_MAX = (__LBC_A_DEVICE_MAX - 1)
};

/* All are u64 but the two nests. */
enum {
	LBC_A_STATS_PAD = 1,
	LBC_A_STATS_DROPS,		/* nest, LBC_A_DROPS_* */
	LBC_A_STATS_LATENCY,		/* nests, LBC_A_BUCKET_*, in rising order */
	LBC_A_STATS_FRAMES_IN,
	LBC_A_STATS_BYTES_IN,
	LBC_A_STATS_FRAMES_OUT,
	LBC_A_STATS_BYTES_OUT,
	LBC_A_STATS_FRAMES_QUEUED,
	LBC_A_STATS_FLOODS,
	LBC_A_STATS_OUTPUT_DROPS,
	LBC_A_STATS_CELLS_OUT,
	LBC_A_STATS_OUTPUT_CELLS,
	LBC_A_STATS_INPUT_CELLS,
	LBC_A_STATS_INPUT_PEAK,
	LBC_A_STATS_HOLD_SLOTS,
	LBC_A_STATS_CB_PAUSE_SLOTS,
	LBC_A_STATS_REORDERED_CELLS,
	LBC_A_STATS_ECN_MARKS,
	LBC_A_STATS_LATENCY_SUM_NS,
	LBC_A_STATS_MEMORY_BYTES,
	LBC_A_STATS_FDB_ENTRIES,
	LBC_A_STATS_FDB_REFUSED,
	LBC_A_STATS_VOMQ_PAUSE_SLOTS,
	LBC_A_STATS_MEMORY_STALLS,
	LBC_A_STATS_SLOTS,
	LBC_A_STATS_SLIPPED_SLOTS,
	LBC_A_STATS_TIMER_FIRES,
	LBC_A_STATS_QDISC_DROPS,
	LBC_A_STATS_PAUSED_NS,
	LBC_A_STATS_CABLE_BYTES,
	LBC_A_STATS_LATENCY_P50_NS,	/* these four only once a frame is out */
	LBC_A_STATS_LATENCY_P99_NS,
	LBC_A_STATS_LATENCY_P999_NS,
	LBC_A_STATS_LATENCY_MAX_NS,

	__LBC_A_STATS_MAX,
	LBC_A_STATS_MAX = (__LBC_A_STATS_MAX - 1)
};

/* Why a frame was lost. Each is a u64 count of frames. */
enum lbc_drop {
	LBC_A_DROPS_PAD = 1,
	LBC_A_DROPS_VOQ_FULL,
	LBC_A_DROPS_INPUT_FULL,
	LBC_A_DROPS_MEMORY_LIMIT,
	LBC_A_DROPS_NO_MEMORY,
	LBC_A_DROPS_RUNT,
	LBC_A_DROPS_BAD_SOURCE,
	LBC_A_DROPS_SAME_PORT,
	LBC_A_DROPS_NO_PORT,
	LBC_A_DROPS_PORT_DOWN,
	LBC_A_DROPS_TOO_BIG,
	LBC_A_DROPS_OUTPUT_FULL,
	LBC_A_DROPS_BUFFER_FULL,
	LBC_A_DROPS_NO_CARRIER,
	LBC_A_DROPS_CABLE_FULL,
	LBC_A_DROPS_RING_FULL,
	LBC_A_DROPS_LOSS,
	LBC_A_DROPS_NO_ROUTE,

	__LBC_A_DROPS_MAX,
	LBC_A_DROPS_MAX = (__LBC_A_DROPS_MAX - 1)
};

/* A bucket of the latency histogram. Empty ones are left out. */
enum {
	LBC_A_BUCKET_PAD = 1,
	LBC_A_BUCKET_LE_NS,		/* u64, 2^n: holds (2^(n-1), 2^n] ns */
	LBC_A_BUCKET_FRAMES,		/* u64 */

	__LBC_A_BUCKET_MAX,
	LBC_A_BUCKET_MAX = (__LBC_A_BUCKET_MAX - 1)
};

enum {
	LBC_A_QUEUE_PAD = 1,
	LBC_A_QUEUE_TYPE,		/* u32, enum lbc_queue_type */
	LBC_A_QUEUE_INPUT,		/* u32: VOQ */
	LBC_A_QUEUE_OUTPUT,		/* u32: VOQ, CB, resequencer */
	LBC_A_QUEUE_COM,		/* u32, r: VOMQ, CB */
	LBC_A_QUEUE_LINK,		/* u32, p: VOMQ */
	LBC_A_QUEUE_OM,			/* u32, j: VOMQ */
	LBC_A_QUEUE_DEPTH,		/* u32 */
	LBC_A_QUEUE_PEAK,		/* u32 */
	LBC_A_QUEUE_PAUSED,		/* flag: VOMQ, CB */
	LBC_A_QUEUE_PAUSE_SLOTS,	/* u64: VOMQ, CB */
	LBC_A_QUEUE_HOLD_SLOTS,		/* u64: VOQ */
	LBC_A_QUEUE_REORDERED_CELLS,	/* u64: VOQ */
	LBC_A_QUEUE_DROPS,		/* nest, LBC_A_DROPS_*: VOQ */

	__LBC_A_QUEUE_MAX,
	LBC_A_QUEUE_MAX = (__LBC_A_QUEUE_MAX - 1)
};

enum {
	LBC_A_FDB_ADDRESS = 1,		/* 6 bytes */
	LBC_A_FDB_PORT,			/* u32 */
	LBC_A_FDB_AGE,			/* u32, seconds since it was last seen */

	__LBC_A_FDB_MAX,
	LBC_A_FDB_MAX = (__LBC_A_FDB_MAX - 1)
};

#endif /* _LBC_UAPI_H */
