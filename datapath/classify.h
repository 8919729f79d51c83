/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_DATAPATH_CLASSIFY_H
#define _LBC_DATAPATH_CLASSIFY_H

#include "lbc_classes.h"

struct sk_buff;

/**
 * struct lbc_classes - the traffic classes of a switch (both)
 * @in_use: there are several, or one that is lossless. Without, frames take a shorter way.
 * @lossless: a bit for each that has pfc
 * @by_dscp: the class of each code point, which senders read unlocked
 * @settings: of each
 */
struct lbc_classes {
	bool in_use;
	u32 lossless;
	u8 by_dscp[LBC_DSCPS];
	struct lbc_class_settings settings[LBC_MAX_CLASSES];
};

void lbc_classes_reset(struct lbc_classes *classes, u32 from);
void lbc_classes_configure(struct lbc_classes *classes, const struct lbc_settings *s);
u32 lbc_classify(const struct lbc_classes *classes, const struct sk_buff *skb);

#endif /* _LBC_DATAPATH_CLASSIFY_H */
