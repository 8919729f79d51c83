/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The requests that process 1 makes of the traffic module, in the order to make
 * them. The device polls as readable once all the flows are over, and as urgent
 * after a fault.
 */
#ifndef _LAB_DEVICE_H
#define _LAB_DEVICE_H

#include <linux/ioctl.h>
#include <linux/types.h>

#define LAB_DEVICE		"lbc-lab"
/* Of their numbers. In a topology's file, 256 switches may come before 1024 hosts. */
#define LAB_MAX_HOSTS		1280
#define LAB_MAX_CONGESTIONS	64

/**
 * struct lab_add_switch - a switch to record
 * @ifindex: its own, in the first network namespace
 * @ports: how many it has
 * @names: the address of its name and then its ports', of IFNAMSIZ bytes each
 */
struct lab_add_switch {
	__u32 ifindex;
	__u32 ports;
	__u64 names;
};

/**
 * struct lab_add_host - a host whose NIC is up
 * @host: its number
 * @netns: a file of its network namespace
 * @ifindex: of its NIC, there
 * @address: its IPv4 address
 * @knows_all: it may talk to any host, and not only to its flows' peers
 */
struct lab_add_host {
	__u32 host;
	__u32 netns;
	__u32 ifindex;
	__be32 address;
	__u32 knows_all;
};

/**
 * struct lab_add_congestion - the next congestion control, counting from 0
 * @name: empty for the host's default
 */
struct lab_add_congestion {
	char name[16];
};

/**
 * struct lab_start - time 0
 * @interval_ns: between the samples of record.csv
 * @doubling_samples: after this many the interval doubles, unless it is 0
 * @origin_ns: gets the time on the monotonic clock
 */
struct lab_start {
	__u64 interval_ns;
	__u64 doubling_samples;
	__u64 origin_ns;
};

/**
 * struct lab_append - a piece of a file for the host
 * @name: of the file
 * @data: its address
 * @length: its bytes
 */
struct lab_append {
	char name[24];
	__u64 data;
	__u64 length;
};

/**
 * struct lab_add_program - what the sockets of the caller's cgroup namespace start with
 * @congestion: TCP's congestion control, or empty for the host's default
 * @tos: of their IP headers
 */
struct lab_add_program {
	char congestion[16];
	__u32 tos;
};

#define LAB_ADD_SWITCH		_IOW('l', 0, struct lab_add_switch)
#define LAB_ADD_HOST		_IOW('l', 1, struct lab_add_host)
#define LAB_ADD_CONGESTION	_IOW('l', 2, struct lab_add_congestion)
/* Introduce the hosts to each other, and have the receivers listen. */
#define LAB_PREPARE		_IO('l', 3)
#define LAB_START		_IOWR('l', 4, struct lab_start)
/* 0, or the errno for which the experiment cannot go on. */
#define LAB_FAULT		_IO('l', 5)
/* Take the last sample, and complete the results. */
#define LAB_STOP		_IO('l', 6)
/* Reset the connections that are left. */
#define LAB_ABORT		_IO('l', 7)
/* At any time. It fails with EFBIG once the shared memory is full. */
#define LAB_APPEND		_IOW('l', 8, struct lab_append)
/* At any time, by a command that is about to start. */
#define LAB_ADD_PROGRAM		_IOW('l', 9, struct lab_add_program)

#endif /* _LAB_DEVICE_H */
