/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_FLOWS_H
#define _LAB_FLOWS_H

#include <linux/types.h>

int lab_flows_prepare(void);
void lab_flows_start(void);
bool lab_flows_are_over(void);

#endif /* _LAB_FLOWS_H */
