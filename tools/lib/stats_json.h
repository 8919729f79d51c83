/* SPDX-License-Identifier: GPL-2.0 */
/* Counters as JSON, for "lbcctl -j stats" and the lab's stats.json. */
#ifndef _LBC_TOOLS_STATS_JSON_H
#define _LBC_TOOLS_STATS_JSON_H

#include <json.h>

#include "decode.h"

#define for_each_present(counter, c)						\
	for ((counter) = lbc_counter_table; (counter)->name; (counter)++)	\
		if (counter_is_present(counter, c))

struct json_object *drops_json(const u64 *drops);
struct json_object *port_stats_json(const struct port_info *port);
struct json_object *stats_json(const char *name, const struct totals *totals,
			       const struct port_info *ports, int count);

#endif
