/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_CTYPE_H
#define _LBC_STAND_IN_LINUX_CTYPE_H

#include <ctype.h>

#endif
