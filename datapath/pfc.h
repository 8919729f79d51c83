/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_PFC_H
#define _LBC_DATAPATH_PFC_H

#include "core/agenda.h"
#include "lbc_counters.h"

struct lbc_lan;
struct lbc_port;
struct lbc_switch;
struct sk_buff;

/* The most pauses and resumes that a cable holds. A further one replaces the last. */
#define LBC_PAUSES_IN_FLIGHT	32

/* A set of classes that are paused, with a bit for each, and when it last changed. */
struct lbc_pfc_set {
	u32 classes;
	ktime_t since;
};

/**
 * struct lbc_port_pfc - priority flow control at a port (lan->lock)
 * @told: what its input last told its sender
 * @teller: the input that it listens to: the trunk's other end, or its own for its host
 * @heard: the classes that the last word to arrive from that has paused
 * @obeyed: for a trunk, those of them that its output must not send
 * @deadlocked: those of these that would never be resumed
 * @suspects: deadlock.c's guess at them
 * @suspect_node: while that is not empty, in its switch's list
 * @head: words that @teller has sent
 * @tail: words that have arrived
 * @event: while some have not, when the first does
 * @arrives: the time of each word
 * @classes: the set of classes that each pauses, which resumes the others
 */
struct lbc_port_pfc {
	struct lbc_pfc_set told;
	const struct lbc_port *teller;
	u32 heard;
	struct lbc_pfc_set obeyed;
	u32 deadlocked;
	u32 suspects;
	struct list_head suspect_node;
	u32 head;
	u32 tail;
	struct lbc_event event;
	ktime_t arrives[LBC_PAUSES_IN_FLIGHT];
	u8 classes[LBC_PAUSES_IN_FLIGHT];
};

/**
 * struct lbc_switch_pfc - priority flow control in a switch (lan->lock)
 * @agenda: its ports' events, and @watchdog
 * @watchdog: when to look for deadlock
 * @watching: that is on @agenda
 * @suspects: during the search, the ports that may be deadlocked
 * @memory: what the lossless frames in its core are charged
 * @starved: a NIC waits for the LAN to have memory again
 */
struct lbc_switch_pfc {
	struct lbc_agenda agenda;
	struct lbc_event watchdog;
	bool watching;
	struct list_head suspects;
	u64 memory;
	bool starved;
};

/* These need lan->lock. */
void lbc_pfc_configure(struct lbc_port *port);
void lbc_pfc_follow_hold(struct lbc_switch *sw);
void lbc_pfc_signal(struct lbc_switch *sw);
void lbc_pfc_admitted(struct lbc_port *to, u32 class, u64 charge);
struct lbc_port *lbc_pfc_work(struct lbc_switch *sw, int *effort);
u32 lbc_pfc_stopped(struct lbc_port *port);
bool lbc_pfc_overdraws(struct lbc_switch *sw, const struct sk_buff *skb);
bool lbc_pfc_overdraws_trunk(struct lbc_port *to, const struct sk_buff *skb);
bool lbc_pfc_repay(struct lbc_lan *lan);
void lbc_pfc_count(const struct lbc_port *port, u32 class, ktime_t now,
		   struct lbc_class_counters *c);

#endif /* _LBC_DATAPATH_PFC_H */
