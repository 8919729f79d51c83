/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_CORE_ETHERNET_H
#define _LBC_CORE_ETHERNET_H

#include "core/core.h"

struct lbc_core *lbc_ethernet_create(const struct lbc_settings *s);

#endif /* _LBC_CORE_ETHERNET_H */
