/* SPDX-License-Identifier: GPL-2.0 */
/* The settings of a switch's traffic classes. Documentation/classes.md explains them. */
#ifndef _LBC_CLASSES_H
#define _LBC_CLASSES_H

#include "lbc_ports.h"

#define LBC_DSCPS	64

struct lbc_class_settings {
	u64 dscp;
	u64 weight;
	u64 ecn;
	u64 ecn_max;
	u64 output_size;
	u64 buffer_alpha;
	u64 pfc;
	u64 xoff;
	u64 xon;
	u64 headroom;
};

extern const struct lbc_setting lbc_class_setting_table[];

const struct lbc_setting *lbc_class_setting_find(const char *name);
void lbc_class_settings_init(struct lbc_class_settings *c);

/* @classes are all of the switch's, and @s its own settings. @class is below s->classes. */
bool lbc_class_settings_check(const struct lbc_class_settings *classes, u32 class,
			      const struct lbc_settings *s, struct lbc_settings_fault *fault);
u32 lbc_class_of_dscp(const struct lbc_class_settings *classes, const struct lbc_settings *s,
		      u32 dscp);
struct lbc_class_settings
lbc_class_settings_in_effect(const struct lbc_class_settings *classes, u32 class,
			     const struct lbc_settings *s);

struct lbc_class_settings
lbc_class_settings_at_port(const struct lbc_class_settings *c,
			   const struct lbc_port_settings *p, const struct lbc_settings *s);

#endif /* _LBC_CLASSES_H */
