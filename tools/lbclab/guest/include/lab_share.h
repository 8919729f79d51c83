/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The memory that a guest shares with lbclab, which is its only way out. Using
 * it takes the guest no time, whatever the host is doing.
 *
 *   0                      struct lab_share
 *   LAB_MESSAGE            a command's request for the host's files, or the reply
 *   LAB_TRAFFIC            arrays of struct lab_channel, lab_message, lab_alarm,
 *                          lab_result and followers, in that order
 *   lab_share.taps_at      an array of struct lab_tap
 *   lab_share.paths_at     the nodes of the trie of paths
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
#define LAB_TRAFFIC		0x100000

#define LAB_NEVER		0xffffffffffffffff
#define LAB_NONE		0xffffffff

/* The kinds of channel. */
#define LAB_ONCE		0	/* a TCP connection that closes after its one message */
#define LAB_OPEN		1	/* one that stays open, for messages both ways */
#define LAB_POOL		2	/* as many open ones as have been needed at once */
#define LAB_UDP			3	/* one message, as datagrams at a rate */

/*
 * A node of the trie is a __u32: 0 if it is free, or else its parent's number times
 * LAB_PATH_SWITCHES, plus its switch's number, plus 1. They are numbered from 1.
 */
#define LAB_PATH_NODES		0x100000
#define LAB_PATH_SWITCHES	256

/* The emulator has this memory in a PCI slot, and a bell at an I/O port. */
#define LAB_SHARE_SLOT		4
#define LAB_BELL_PORT		0xe9
#define LAB_BELL_BYTES		16

/**
 * struct lab_share - the start of the memory
 * @channels: the length of that array (from the host)
 * @messages: of those and of their results (from the host)
 * @alarms: likewise (from the host)
 * @flows: the first so many messages are flows (from the host)
 * @tcp_rows: the most samples to take of those, or 0 for none (from the host)
 * @files: the offset of the first piece (from the host)
 * @mark_ns: the time at which to note each message's bytes (from the host)
 * @linger_ns: how long a UDP flow waits for a missing datagram (from the host)
 * @taps: the length of that array (from the host)
 * @taps_at: its offset (from the host)
 * @paths_at: the offset of the trie, or 0 if there is one switch (from the host)
 * @snaplen: the most bytes to capture of a frame (from the host)
 * @capture_room: the bytes that the file "frames" may yet grow by (from the host)
 * @captures_full_ns: the time of the first frame that had no room there, or 0
 * @capture_lag_ns: the most by which a frame there is older than one before it
 * @used: the length of the pieces
 * @clock_ns: the guest's clock, when it last idled
 * @origin_ns: the same at the experiment's start, or 0 before that
 * @pulse: rises when the guest gets on in some other way
 * @delivered: the bytes of all messages
 * @worst_start_ns: the most by which an alarm was late
 * @failed: the message that ended the experiment, counting from 1, or 0
 */
struct lab_share {
	__u64 channels;
	__u64 messages;
	__u64 alarms;
	__u64 flows;
	__u64 tcp_rows;
	__u64 files;
	__u64 mark_ns;
	__u64 linger_ns;
	__u64 taps;
	__u64 taps_at;
	__u64 paths_at;
	__u64 snaplen;
	__u64 capture_room;
	__u64 captures_full_ns;
	__u64 capture_lag_ns;
	__u64 used;
	__u64 clock_ns;
	__u64 origin_ns;
	__u64 pulse;
	__u64 delivered;
	__u64 worst_start_ns;
	__u64 failed;
};

/**
 * struct lab_channel - a way for messages between two hosts
 * @rate: of a UDP channel's payload, in bits a second
 * @closed: a message that follows its sender's hearing of the close, or %LAB_NONE
 * @length: of a UDP channel's datagrams
 * @src: the host that connects
 * @dst: the host that listens
 * @kind: %LAB_ONCE and so on
 * @congestion: the number that %LAB_ADD_CONGESTION gave its congestion control
 * @tos: of its IP headers
 */
struct lab_channel {
	__u64 rate;
	__u32 closed;
	__u32 length;
	__u16 src;
	__u16 dst;
	__u16 kind;
	__u8 congestion;
	__u8 tos;
};

/**
 * struct lab_message - bytes to send, once all that it needs has happened
 * @size: its bytes, or %LAB_NEVER. With none, it ends once its channel is open.
 * @channel: its number. With %LAB_NONE, the message ends as soon as it starts.
 * @needs: how many ends of other messages, and alarms, it has yet to wait for
 * @followers: where those that need it start in the array of followers; they end
 *	where the next message's start. The array of messages has one more for that.
 * @is_reply: it goes from the channel's @dst to its @src
 */
struct lab_message {
	__u64 size;
	__u32 channel;
	__u32 needs;
	__u32 followers;
	__u32 is_reply;
};

/**
 * struct lab_alarm - they are in the order of their times
 * @at_ns: since the experiment's start
 * @message: one that needs this, or else is to stop
 * @stops: which of the two
 */
struct lab_alarm {
	__u64 at_ns;
	__u32 message;
	__u32 stops;
};

/**
 * struct lab_result - what has become of a message. All is 0 until it starts.
 * @start_ns: when it was given to its channel
 * @end_ns: when the receiver had the last byte, or %LAB_NEVER
 * @bytes: that the receiver has read
 * @bytes_by_mark: those of them that it had by lab_share.mark_ns
 * @retransmits: TCP's segments
 * @timeouts: TCP's retransmission timeouts
 * @error: the errno with which it failed, or 0
 * @busy_us: the time for which its sender had data to send
 * @limited_us: the part of that in which a socket's buffer held it back
 * @next: the message behind it, in whichever queue of the guest's it is
 * @path: of a flow's last data to arrive, the node for all its switches but the last;
 *	0 if none has arrived by a trunk, and %LAB_NONE if the trie had no room
 * @path_varied: some of its data has come another way
 */
struct lab_result {
	__u64 start_ns;
	__u64 end_ns;
	__u64 bytes;
	__u64 bytes_by_mark;
	__u32 retransmits;
	__u32 timeouts;
	__u32 error;
	__u32 busy_us;
	__u32 limited_us;
	__u32 next;
	__u32 path;
	__u32 path_varied;
};

/**
 * struct lab_tap - a switch's end of a cable
 * @sw: the switch's number, in the order of %LAB_ADD_SWITCH
 * @port: the port's
 * @host: the one at the other end, or %LAB_NONE for a trunk
 * @capture: the number of the cable's capture, or %LAB_NONE
 */
struct lab_tap {
	__u32 sw;
	__u32 port;
	__u32 host;
	__u32 capture;
};

/**
 * struct lab_frame - a record of the file "frames". Up to lab_share.snaplen bytes follow.
 * @time_ns: when its last bit left the sender, since the experiment's start
 * @length: of the whole frame
 * @capture: see &struct lab_tap
 */
struct lab_frame {
	__u64 time_ns;
	__u32 length;
	__u32 capture;
};

/**
 * struct lab_udp_result - a record of the file "udp", for each that has started
 * @message: its number
 * @sent: datagrams
 * @received: datagrams
 * @delay_sum_ns: of those, from their sending to their arrival
 * @delay_max_ns: the longest
 */
struct lab_udp_result {
	__u64 message;
	__u64 sent;
	__u64 received;
	__u64 delay_sum_ns;
	__u64 delay_max_ns;
};

/**
 * struct lab_tcp_sample - a record of the file "tcp": a flow's sender, at a time
 * @time_ns: since the experiment's start
 * @bytes: delivered
 * @rtt_ns: TCP's smoothed round trip
 * @message: the flow's number
 * @cwnd: in segments
 * @ssthresh: likewise, or 0 while there is none
 * @retransmits: so far
 */
struct lab_tcp_sample {
	__u64 time_ns;
	__u64 bytes;
	__u64 rtt_ns;
	__u32 message;
	__u32 cwnd;
	__u32 ssthresh;
	__u32 retransmits;
};

/**
 * struct lab_piece - a part of a file. Its data follows, padded to 8 bytes.
 * @name: of the file. Its first byte is 0 until the data is there.
 * @length: of the data. That of the last piece may yet grow.
 *
 * The host takes the other pieces while the guest runs, and frees their memory.
 */
struct lab_piece {
	char name[24];
	__u64 length;
};

#endif /* _LAB_SHARE_H */
