/* SPDX-License-Identifier: GPL-2.0 */
/* The experiment's commands: a shell each, in a session of its own. */
#ifndef _LBCLAB_SHELLS_H
#define _LBCLAB_SHELLS_H

#include <json.h>
#include <linux/types.h>

void shells_prepare(void);
bool shells_start_setup(void);
bool shells_last_is_running(void);
u64 shells_next_start(void);
void shells_start(u64 now);
bool shells_reap(void);
bool shells_are_over(void);
struct json_object *shells_report(int spinner);
void shells_stop(void);

#endif
