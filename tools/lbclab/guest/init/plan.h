/* SPDX-License-Identifier: GPL-2.0 */
/* What the host asks of the guest, in /plan.json. engines/plan.py writes it. */
#ifndef _LBCLAB_PLAN_H
#define _LBCLAB_PLAN_H

#include <json.h>
#include <linux/types.h>

extern struct json_object *plan;

/*
 * /sampling has what depends on the recording's interval. Reading it takes the
 * same instructions whatever it says, so that the experiment cannot tell.
 */
extern struct sampling {
	u64 interval_ns;
	u64 doubling_samples;
	u64 end_ns;
} sampling;

void plan_read(void);

struct json_object *member(struct json_object *object, const char *key);
u64 number(struct json_object *object, const char *key);
const char *string(struct json_object *object, const char *key);
char **strings(struct json_object *array);

#define for_each_item(item, object, key)					\
	for (size_t item##_index = 0;						\
	     ((item) = json_object_array_get_idx(member(object, key), item##_index)); \
	     item##_index++)

#endif
