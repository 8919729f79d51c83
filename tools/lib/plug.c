// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <linux/nsfs.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "diagnose.h"
#include "fail.h"
#include "plug.h"

static bool is_own_netns(int fd)
{
	struct stat ours, theirs;

	return !stat("/proc/self/ns/net", &ours) && !fstat(fd, &theirs) &&
	       ours.st_dev == theirs.st_dev && ours.st_ino == theirs.st_ino;
}

/* -ENOENT or -EINVAL means that there is no other network namespace at @path. */
int netns_open(struct netns *netns, const char *path)
{
	int err;

	*netns = (struct netns){ .fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK) };
	if (netns->fd < 0)
		err = fail_errno("cannot open %s", path);
	else if (ioctl(netns->fd, NS_GET_NSTYPE) != CLONE_NEWNET)
		err = fail(-EINVAL, "%s is not a network namespace", path);
	else if (is_own_netns(netns->fd))
		err = fail(-EINVAL,
			   "%s is the switch's own network namespace, where its free ports already are",
			   path);
	else
		err = rtnl_open_in(&netns->inside, netns->fd);
	if (!err)
		err = nl_open(&netns->home, NETLINK_ROUTE);
	if (err)
		netns_close(netns);
	if (err == -EPERM || err == -EACCES)
		return fail(err, "%s: this needs root on the host; run it with sudo",
			    failure());
	return err;
}

void netns_close(struct netns *netns)
{
	nl_close(&netns->inside);
	nl_close(&netns->home);
	if (netns->fd >= 0)
		close(netns->fd);
	netns->fd = -1;
}

/*
 * Move a port if it is free, or else return -EBUSY. The move names the netdev
 * by its ifindex, so of two processes that race for it only one can win.
 */
static int take(struct netns *netns, const struct port_info *port)
{
	struct link_info link;
	int err = -ENODEV;

	if (!port->away && port->ifindex)
		err = rtnl_link(&netns->home, port->ifindex, NULL, &link);
	if (!err && link.master)
		return fail(-EBUSY, "it belongs to a bridge or a bond");
	if (!err && link.up)
		return fail(-EBUSY, "it is up");
	if (!err)
		err = rtnl_move_link(&netns->home, port->ifindex, netns->fd);
	if (err == -ENODEV)
		return fail(-EBUSY, "it is in another namespace");
	if (err)
		return diagnose_rights(fail_in(err, "cannot move %s", port->ifname));
	return 0;
}

static int take_given(struct client *client, struct netns *netns,
		      const struct plug *plug, struct port_info *port)
{
	int err = client_port(client, plug->switch_name, plug->port, port);

	if (!err)
		err = take(netns, port);
	if (err == -EBUSY)
		return fail(err, "port %u of %s is in use: %s; 'lbcctl detach' frees it",
			    plug->port, plug->switch_name, failure());
	return err;
}

static int take_any(struct client *client, struct netns *netns,
		    const struct plug *plug, struct port_info *port)
{
	int count, i, err = -EBUSY;
	struct port_info *ports;

	count = client_ports(client, plug->switch_name, &ports);
	if (count < 0)
		return count;
	for (i = 0; i < count && err == -EBUSY; i++) {
		*port = ports[i];
		err = take(netns, port);
	}
	free(ports);
	if (err == -EBUSY)
		return fail(err,
			    "all %d ports of %s are in use; free one with 'lbcctl detach', or raise 'ports' with 'lbcctl set'",
			    count, plug->switch_name);
	return err;
}

/* Its ifindex may have changed in the move. */
static int configure(struct client *client, struct netns *netns,
		     const struct plug *plug, struct port_info *port)
{
	u32 number = port->port;
	size_t i;
	int err;

	err = client_port(client, plug->switch_name, number, port);
	if (err)
		return err;
	err = rtnl_set_link(&netns->inside, port->ifindex, &plug->link);
	if (err)
		return fail_in(err, "cannot set up port %u", number);
	for (i = 0; !err && i < plug->address_count; i++)
		err = rtnl_add_address(&netns->inside, port->ifindex, &plug->addresses[i]);
	return err ? err : client_port(client, plug->switch_name, number, port);
}

/* On success, *@port is the port as it now stands. */
int plug_in(struct client *client, struct netns *netns, const struct plug *plug,
	    struct port_info *port)
{
	const char *name = plug->link.name;
	struct link_info link;
	int err;

	if (name && !rtnl_link(&netns->inside, 0, name, &link))
		return fail(-EEXIST,
			    "the namespace already has an interface '%s'; choose another name",
			    name);

	if (plug->port == PORT_ANY)
		err = take_any(client, netns, plug, port);
	else
		err = take_given(client, netns, plug, port);
	if (err)
		return err;

	err = configure(client, netns, plug, port);
	return err ? plug_undo(client, port, err) : 0;
}

/* Take a port back after the failure @err, which is kept and handed back. */
int plug_undo(struct client *client, const struct port_info *port, int err)
{
	char *cause = must(strdup(failure()));

	if (client_reset_port(client, port->switch_name, port->port))
		failure_set("%s; and port %u could not be taken back: %s", cause,
			    port->port, failure());
	else
		failure_set("%s", cause);
	free(cause);
	return err;
}
