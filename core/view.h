/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_CORE_VIEW_H
#define _LBC_CORE_VIEW_H

#include "core/core.h"

struct lbc_fabric;

/* Each does for a fabric what struct lbc_core_ops says under its name. */
u64 lbc_view_backlog(const struct lbc_fabric *f, u32 v);
void lbc_view_count(const struct lbc_fabric *f, u32 port, struct lbc_counters *c);
void lbc_view_depths(const struct lbc_fabric *f, struct lbc_snapshot *whole,
		     struct lbc_snapshot *ports, u32 count);
bool lbc_view_queue(const struct lbc_fabric *f, struct lbc_queue_place *at,
		    bool busy_only, struct lbc_queue_view *view);

#endif /* _LBC_CORE_VIEW_H */
