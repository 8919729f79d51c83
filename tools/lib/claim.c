// SPDX-License-Identifier: GPL-2.0
/*
 * A port is free if it is beside its switch, down, in no bridge or trunk, and
 * unmarked.
 *
 * The mark is an alternative name, made from the port's permanent MAC address.
 * The kernel gives a name out only once, so of two programs that race for a
 * port exactly one wins, with no lock for either to leave held. The mark moves
 * with the netdev, and ends with it when the port is reset.
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "claim.h"
#include "diagnose.h"
#include "fail.h"

#define MARK_LEN	sizeof("lbc-taken-001122334455")

static const char *mark_of(const struct link_info *link, char mark[MARK_LEN])
{
	const u8 *mac = link->permanent_address;

	snprintf(mark, MARK_LEN, "lbc-taken-%02x%02x%02x%02x%02x%02x", mac[0], mac[1],
		 mac[2], mac[3], mac[4], mac[5]);
	return mark;
}

/* -EBUSY unless the port is free. If it is, and @take, it is so no longer. */
static int try_port(struct nl *rtnl, struct claim *claim, bool take)
{
	const struct port_info *port = &claim->port;
	struct link_info marked;
	char mark[MARK_LEN];
	int err = -ENODEV;

	if (!port->away && port->ifindex)
		err = rtnl_link(rtnl, port->ifindex, NULL, &claim->link);
	if (!err && claim->link.master)
		return fail(-EBUSY, "it belongs to a bridge or a bond");
	if (!err && claim->link.up)
		return fail(-EBUSY, "it is up");

	if (!err && take)
		err = rtnl_add_altname(rtnl, port->ifindex, mark_of(&claim->link, mark));
	else if (!err && !rtnl_link(rtnl, 0, mark_of(&claim->link, mark), &marked))
		err = -EEXIST;

	if (err == -EEXIST)
		return fail(-EBUSY, "another program has taken it");
	if (err == -ENODEV)
		return fail(-EBUSY, "it is in another namespace");
	return err ? diagnose_rights(fail_in(err, "cannot take %s", port->ifname)) : 0;
}

/* -EBUSY if @port is a trunk's. */
int claim_refuse_trunk(const struct port_info *port)
{
	char peer[PEER_TEXT_LEN];

	if (!port_is_trunk(port))
		return 0;
	return fail(-EBUSY,
		    "port %u of %s is a trunk to %s; 'lbcctl set %s port %u peer none' frees it",
		    port->port, port->switch_name, peer_text(&port->peer, peer),
		    port->switch_name, port->port);
}

static int try_given(struct client *client, struct nl *rtnl, const char *switch_name,
		     u32 number, struct claim *claim, bool take)
{
	int err = client_port(client, switch_name, number, &claim->port);

	if (!err)
		err = claim_refuse_trunk(&claim->port);
	if (err)
		return err;
	err = try_port(rtnl, claim, take);
	if (err == -EBUSY)
		return fail(err, "port %u of %s is in use: %s; 'lbcctl detach' frees it",
			    number, switch_name, failure());
	return err;
}

static int try_each(struct client *client, struct nl *rtnl, const char *switch_name,
		    struct claim *claim, bool take)
{
	int count, i, trunks = 0, err = -EBUSY;
	struct port_info *ports;

	count = client_ports(client, switch_name, &ports);
	if (count < 0)
		return count;
	for (i = 0; i < count && err == -EBUSY; i++) {
		claim->port = ports[i];
		if (port_is_trunk(&ports[i]))
			trunks++;
		else
			err = try_port(rtnl, claim, take);
	}
	free(ports);
	if (err == -EBUSY && trunks)
		return fail(err,
			    "all %d ports of %s are in use, %d of them for trunks; free one, or raise 'ports' with 'lbcctl set'",
			    count, switch_name, trunks);
	if (err == -EBUSY)
		return fail(err,
			    "all %d ports of %s are in use; free one with 'lbcctl detach', or raise 'ports' with 'lbcctl set'",
			    count, switch_name);
	return err;
}

static int pick(struct client *client, const char *switch_name, u32 number,
		struct claim *claim, bool take)
{
	struct nl rtnl;
	int err = nl_open(&rtnl, NETLINK_ROUTE);

	if (err)
		return err;
	if (number == PORT_ANY)
		err = try_each(client, &rtnl, switch_name, claim, take);
	else
		err = try_given(client, &rtnl, switch_name, number, claim, take);
	nl_close(&rtnl);
	return err;
}

/* Fails as claim_take() would now, but changes nothing. */
int claim_possible(struct client *client, const char *switch_name, u32 number)
{
	struct claim claim;

	return pick(client, switch_name, number, &claim, false);
}

/* Mark port @number, or with PORT_ANY the first free one. -EBUSY if in use. */
int claim_take(struct client *client, const char *switch_name, u32 number,
	       struct claim *claim)
{
	return pick(client, switch_name, number, claim, true);
}

/* A port needs no mark once it has moved to the namespace of @rtnl. */
int claim_unmark(struct nl *rtnl, const struct claim *claim)
{
	char mark[MARK_LEN];

	return rtnl_del_altname(rtnl, claim->port.ifindex, mark_of(&claim->link, mark));
}

/* 1 if it matches. A netdev that has just gone, or is out of sight, does not. */
static int examine(struct nl *rtnl, struct claim *claim, claim_match_t *match,
		   const void *context)
{
	const struct port_info *port = &claim->port;
	int err;

	if (!port->ifindex || (port->away && port->netnsid < 0))
		return 0;
	if (port->away)
		err = rtnl_link_in(rtnl, port->netnsid, port->ifindex, &claim->link);
	else
		err = rtnl_link(rtnl, port->ifindex, NULL, &claim->link);
	if (err == -ENODEV || err == -EINVAL)
		return 0;
	if (err)
		return diagnose_rights(fail_in(err, "cannot look at port %u", port->port));
	return match(claim, context);
}

/* The first port of the switch that matches, or -ENODEV. */
int claim_find(struct client *client, const char *switch_name,
	       claim_match_t *match, const void *context, struct claim *claim)
{
	struct port_info *ports;
	int count, i, ret;
	struct nl rtnl;

	count = client_ports(client, switch_name, &ports);
	if (count < 0)
		return count;
	ret = nl_open(&rtnl, NETLINK_ROUTE);
	for (i = 0; !ret && i < count; i++) {
		claim->port = ports[i];
		ret = examine(&rtnl, claim, match, context);
	}
	nl_close(&rtnl);
	free(ports);
	if (!ret)
		return fail(-ENODEV, "no such port of %s is attached", switch_name);
	return ret < 0 ? ret : 0;
}

/* A port that cannot be reset does not keep the others from it. */
static int release_in(struct client *client, struct nl *rtnl, const char *switch_name,
		      claim_match_t *match, const void *context)
{
	struct port_info *ports;
	int count, i, err = 0;
	char *cause = NULL;

	count = client_ports(client, switch_name, &ports);
	if (count < 0)
		return count == -ENODEV ? 0 : count;
	for (i = 0; i < count; i++) {
		struct claim claim = { .port = ports[i] };
		int ret = examine(rtnl, &claim, match, context);

		if (ret > 0)
			ret = client_reset_port(client, switch_name, claim.port.port);
		if (ret && !err) {
			err = ret;
			cause = must(strdup(failure()));
		}
	}
	if (err)
		failure_set("%s", cause);
	free(cause);
	free(ports);
	return err;
}

static int release_in_all(struct client *client, struct nl *rtnl,
			  claim_match_t *match, const void *context)
{
	struct switch_info *switches;
	int count, i, err = 0;

	count = client_switches(client, &switches);
	if (count < 0)
		return count;
	for (i = 0; !err && i < count; i++)
		err = release_in(client, rtnl, switches[i].name, match, context);
	free(switches);
	return err;
}

/*
 * Take back every port that matches, of one switch or, with no @switch_name, of
 * all. It is no failure if there is none, or no such switch, or no module.
 */
int claim_release(const char *switch_name, claim_match_t *match,
		  const void *context)
{
	struct client client;
	struct nl rtnl = {};
	int err;

	err = client_open(&client);
	if (!err)
		err = nl_open(&rtnl, NETLINK_ROUTE);
	if (!err && switch_name)
		err = release_in(&client, &rtnl, switch_name, match, context);
	else if (!err)
		err = release_in_all(&client, &rtnl, match, context);
	nl_close(&rtnl);
	client_close(&client);
	return err == -ENOMODULE ? 0 : err;
}

bool claim_has_alias(const struct claim *claim, const void *alias)
{
	return !strcmp(claim->link.alias, alias);
}
