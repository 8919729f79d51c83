/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DEVICE_STATS_H
#define _LBC_DEVICE_STATS_H

#include "datapath/state.h"

void lbc_stats_get(struct lbc_switch *sw, struct lbc_port *port, struct lbc_counters *c);

/* These need lan->lock. */
void lbc_stats_read(struct lbc_switch *sw, struct lbc_port *port, struct lbc_counters *c);
void lbc_stats_read_class(const struct lbc_switch *sw, const struct lbc_port *port, u32 class,
			  struct lbc_class_counters *c);
void lbc_stats_add_class(const struct lbc_port *port, u32 class, struct lbc_class_counters *c);
void lbc_stats_add_port(struct lbc_port *port, struct lbc_counters *c);
void lbc_stats_add_switch(struct lbc_switch *sw, struct lbc_counters *c);
void lbc_stats_retire_core(struct lbc_switch *sw);

#endif /* _LBC_DEVICE_STATS_H */
