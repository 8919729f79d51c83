// SPDX-License-Identifier: GPL-2.0
/* attach and detach. */

#include <limits.h>
#include <string.h>

#include "claim.h"
#include "commands.h"
#include "container.h"
#include "describe.h"
#include "plug.h"
#include "print.h"
#include "text.h"

static int open_target(const struct args *args, struct netns *netns)
{
	bool named = args->netns && !strchr(args->netns, '/');
	char path[PATH_MAX];
	u64 pid = args->pid;
	int err;

	if (args->netns && !strcmp(args->netns, "."))
		return netns_open_own(netns);
	if (args->container) {
		err = container_pid(args->engine, args->container, &pid);
		if (err)
			return err;
	}
	if (args->netns)
		snprintf(path, sizeof(path), "%s%s", named ? "/run/netns/" : "", args->netns);
	else
		snprintf(path, sizeof(path), "/proc/%llu/ns/net", pid);

	err = netns_open(netns, path);
	if (err == -ENOENT && named)
		return fail(err, "no network namespace '%s'; 'ip netns add' makes one",
			    args->netns);
	if (err == -ENOENT && pid)
		return fail(err, "no process %llu", pid);
	return err;
}

int cmd_attach(struct client *client, const struct args *args)
{
	struct plug plug = {
		.switch_name = args->name,
		.port = args->port,
		.link = { .name = args->ifname, .up = true },
	};
	struct port_info port;
	struct netns netns;
	size_t i;
	int err;

	err = open_target(args, &netns);
	if (err)
		return err;

	for (i = 0; i < args->address_count; i++)
		lease_add_address(&plug.lease, &args->addresses[i]);
	err = plug_in(client, &netns, &plug, &port);
	lease_free(&plug.lease);
	netns_close(&netns);
	if (err)
		return err;

	if (args->json)
		json_print(device_json(must(json_object_new_object()), &port));
	else
		print_line(stdout, "%s port %u attached as %s", args->name, port.port,
			   port.ifname);
	return 0;
}

/* A trunk has nothing to take back, unless its netdev is away or missing. */
int cmd_detach(struct client *client, const struct args *args)
{
	struct port_info port;
	int err = client_port(client, args->name, args->port, &port);

	if (!err && port.ifindex && !port.away)
		err = claim_refuse_trunk(&port);
	return err ? err : client_reset_port(client, args->name, args->port);
}
