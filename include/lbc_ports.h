/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a port: its cable, and its output's limit and marking. */
#ifndef _LBC_PORTS_H
#define _LBC_PORTS_H

#include "lbc_settings.h"

struct lbc_port_settings {
	u64 rate;
	u64 delay;
	u64 carrier;
	u64 loss;
	u64 jitter;
	u64 ecn;
	u64 ecn_max;
	u64 output_size;
};

extern const struct lbc_setting lbc_port_setting_table[];

const struct lbc_setting *lbc_port_setting_find(const char *name);
void lbc_port_settings_init(struct lbc_port_settings *p);
bool lbc_port_settings_check(const struct lbc_port_settings *p,
			     const struct lbc_settings *s,
			     struct lbc_settings_fault *fault);
struct lbc_port_settings
lbc_port_settings_in_effect(const struct lbc_port_settings *p,
			    const struct lbc_settings *s);

#endif /* _LBC_PORTS_H */
