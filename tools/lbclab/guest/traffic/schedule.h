/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LAB_SCHEDULE_H
#define _LAB_SCHEDULE_H

int lab_schedule_prepare(void);
void lab_schedule_start(void);

#endif /* _LAB_SCHEDULE_H */
