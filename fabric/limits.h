/* SPDX-License-Identifier: GPL-2.0 */
/* Whether there is room for a frame. */
#ifndef _LBC_FABRIC_LIMITS_H
#define _LBC_FABRIC_LIMITS_H

#include "fabric/types.h"
#include "lbc_settings.h"

void lbc_fabric_set_limits(struct lbc_fabric *f, const struct lbc_settings *s);
void lbc_fabric_set_output_size(struct lbc_fabric *f, u32 v, u32 size);
void lbc_fabric_set_pace(struct lbc_fabric *f, u32 v, u64 switch_rate, u64 rate);

/* Return 0, or the enum lbc_drop for which a frame's input has no room. */
static __always_inline int lbc_input_refusal(const struct lbc_fabric *f,
					     const struct lbc_input *in,
					     u32 voq_len, u32 cells)
{
	if (lbc_overflows(&f->pool, voq_len, cells, f->voq_size))
		return LBC_A_DROPS_VOQ_FULL;
	if (lbc_overflows(&f->pool, in->len, cells, f->input_size))
		return LBC_A_DROPS_INPUT_FULL;
	return 0;
}

/* The same, for the limits that output @v shares among the inputs. */
static inline int lbc_shared_refusal(const struct lbc_fabric *f, u32 v, u32 cells)
{
	return lbc_pool_refusal(&f->pool, lbc_fabric_backlog(f, v), f->outputs[v].size,
				cells);
}

#endif /* _LBC_FABRIC_LIMITS_H */
