/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory that a guest shares with lbclab, which is its only way out. Using
 * it takes the guest no time, whatever the host is doing.
 *
 *   0                      struct lab_share
 *   LAB_MESSAGE            a command's request for the host's files, or the reply
 *   LAB_FLOWS              a struct lab_flow for each flow, in the order of their
 *                          starts; and then a struct lab_result for each
 *   lab_share.files        the files that the guest writes, in pieces
 *
 * engines/share.py reads its layout from this file. So a constant is a plain
 * number, and a struct has one field on a line, and no padding.
 */
#ifndef _LAB_SHARE_H
#define _LAB_SHARE_H

#include <linux/types.h>

#define LAB_SHARE_SIZE		0x40000000
#define LAB_MESSAGE		0x1000
#define LAB_FLOWS		0x100000

#define LAB_NEVER		0xffffffffffffffff

/* The emulator has this memory in a PCI slot, and a bell at an I/O port. */
#define LAB_SHARE_SLOT		4
#define LAB_BELL_PORT		0xe9
#define LAB_BELL_BYTES		16

/**
 * struct lab_share - the start of the memory
 * @flows: how many there are (from the host)
 * @files: the offset of the first piece (from the host)
 * @mark_ns: the time at which to note each flow's bytes (from the host)
 * @used: the length of the pieces
 * @clock_ns: the guest's clock, when it last idled
 * @origin_ns: the same at the experiment's start, or 0 before that
 * @pulse: rises when the guest gets on in some other way
 * @started: the flows that have started
 * @delivered: their bytes
 */
struct lab_share {
	__u64 flows;
	__u64 files;
	__u64 mark_ns;
	__u64 used;
	__u64 clock_ns;
	__u64 origin_ns;
	__u64 pulse;
	__u64 started;
	__u64 delivered;
};

/**
 * struct lab_flow - a TCP flow that is to be
 * @start_ns: since the experiment's start
 * @size: its bytes, or %LAB_NEVER
 * @src: the host that sends
 * @dst: the host that receives
 * @congestion: the number that %LAB_ADD_CONGESTION gave its congestion control
 */
struct lab_flow {
	__u64 start_ns;
	__u64 size;
	__u16 src;
	__u16 dst;
	__u32 congestion;
};

/**
 * struct lab_result - what has become of a flow
 * @start_ns: when it connected
 * @end_ns: when the receiver had the last byte, or %LAB_NEVER
 * @bytes: that the receiver has read
 * @bytes_by_mark: those of them that it had by lab_share.mark_ns
 * @retransmits: segments
 * @error: the errno with which it failed, or 0
 * @busy_us: the time for which its sender had data to send
 * @rwnd_limited_us: the part of that in which the receiver's window was full
 * @sndbuf_limited_us: the part in which the sender's buffer had run dry
 */
struct lab_result {
	__u64 start_ns;
	__u64 end_ns;
	__u64 bytes;
	__u64 bytes_by_mark;
	__u64 retransmits;
	__u32 error;
	__u32 busy_us;
	__u32 rwnd_limited_us;
	__u32 sndbuf_limited_us;
};

/**
 * struct lab_piece - a part of a file. Its data follows, padded to 8 bytes.
 * @name: of the file
 * @length: of the data
 */
struct lab_piece {
	char name[24];
	__u64 length;
};

#endif /* _LAB_SHARE_H */
