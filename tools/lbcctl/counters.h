/* SPDX-License-Identifier: GPL-2.0 */
/* Figures derived from a set of counters. */
#ifndef _LBCCTL_COUNTERS_H
#define _LBCCTL_COUNTERS_H

#include <json.h>

#include "lbc_counters.h"

u64 drops_total(const u64 *drops);
struct json_object *drops_json(const u64 *drops);
u64 latency_frames(const u64 *latency);
double latency_percentile(const u64 *latency, double percent);

#endif
