/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _LBCCTL_COMMANDS_H
#define _LBCCTL_COMMANDS_H

#include "args.h"

int cmd_add(struct client *client, const struct args *args);
int cmd_set(struct client *client, const struct args *args);
int cmd_del(struct client *client, const struct args *args);
int cmd_show(struct client *client, const struct args *args);
int cmd_stats(struct client *client, const struct args *args);
int cmd_queues(struct client *client, const struct args *args);
int cmd_fdb(struct client *client, const struct args *args);
int cmd_attach(struct client *client, const struct args *args);
int cmd_detach(struct client *client, const struct args *args);
int cmd_monitor(struct client *client, const struct args *args);
int cmd_top(struct client *client, const struct args *args);
int cmd_record(struct client *client, const struct args *args);
int cmd_metrics(struct client *client, const struct args *args);

#endif
