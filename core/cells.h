/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_CORE_CELLS_H
#define _LBC_CORE_CELLS_H

#include "core/core.h"

struct lbc_core *lbc_cells_create(const struct lbc_settings *s);

#endif /* _LBC_CORE_CELLS_H */
