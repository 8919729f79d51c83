/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The settings of a switch: their names, defaults, ranges and spellings. The module
 * and every tool parse, check and print them from the table here.
 */
#ifndef _LBC_SETTINGS_H
#define _LBC_SETTINGS_H

#include "lbc_table.h"

/* lbcsim raises this. The fabric's bit masks stop at 4096. */
#ifndef LBC_MAX_PORTS
#define LBC_MAX_PORTS		1024
#endif

/* The most that trunks may join. */
#define LBC_MAX_SWITCHES	256

#define LBC_MAX_MTU		9216

/* The FCS, the preamble and the gap that Ethernet adds to a frame. */
#define LBC_FRAMING_BYTES	(4 + 8 + 12)

/* Mode ethernet's output_size, while neither that nor buffer_size is set. */
#define LBC_ETHERNET_OUTPUT_SIZE	4096

struct lbc_settings {
	u64 ports;
	u64 rate;
	u64 cell;
	u64 mode;
	u64 central;
	u64 voq_size;
	u64 input_size;
	u64 vomq_pause;
	u64 vomq_resume;
	u64 cb_pause;
	u64 cb_resume;
	u64 vomq_size;
	u64 cb_size;
	u64 fc_delay;
	u64 ecn;
	u64 memory_limit;
	u64 fdb_size;
	u64 ageing_time;
	u64 tick_us;
	u64 cpu;
	u64 delay;
	u64 output_size;
	u64 buffer_size;
	u64 buffer_alpha;
	u64 ecn_max;
	u64 ecn_percent;
	u64 seed;
	u64 overflow;
	u64 cable_memory;
	u64 multicast;
	u64 receivers;
	u64 loss;
	u64 jitter;
	u64 balance;
	u64 flowlet_gap;
	u64 reroute_delay;
	u64 classes;
};

/* The names of the modes, by enum lbc_mode. */
extern const char *const lbc_modes[LBC_MODE_ETHERNET + 1];

extern const struct lbc_setting lbc_setting_table[];

const struct lbc_setting *lbc_setting_find(const char *name);
void lbc_settings_init(struct lbc_settings *s);
void lbc_settings_copy(struct lbc_settings *to, const struct lbc_settings *from);
bool lbc_settings_check(const struct lbc_settings *s,
			struct lbc_settings_fault *fault);
bool lbc_settings_need_drain(const struct lbc_settings *from,
			     const struct lbc_settings *to);
u32 lbc_settings_k(const struct lbc_settings *s);
u32 lbc_settings_vomq_size(const struct lbc_settings *s);
u32 lbc_settings_cb_size(const struct lbc_settings *s);
u32 lbc_settings_output_size(const struct lbc_settings *s);

#endif /* _LBC_SETTINGS_H */
