/* SPDX-License-Identifier: GPL-2.0 */
#ifndef SOFTIRQS_H
#define SOFTIRQS_H

void softirqs_flush(void);

#endif
