/* SPDX-License-Identifier: GPL-2.0 */
/* The experiment's switches. */
#ifndef _LBCLAB_SWITCHES_H
#define _LBCLAB_SWITCHES_H

#include <json.h>
#include <linux/types.h>

void switches_make(void);
u32 switches_claim_port(struct json_object *host, const char *name);
void switches_configure_ports(void);
u64 switches_play_events(u64 now);
void switches_record(void);
void switches_save_stats(const char *name);
u64 switches_frames_in(void);

#endif
