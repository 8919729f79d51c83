/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBC_STAND_IN_LINUX_STRING_H
#define _LBC_STAND_IN_LINUX_STRING_H

#include <string.h>
#include <strings.h>

#endif
