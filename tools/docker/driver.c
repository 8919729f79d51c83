// SPDX-License-Identifier: GPL-2.0
/*
 * The methods of Docker's remote network driver protocol.
 *
 * Unlike other engines, Docker moves the interface itself. An endpoint's life:
 *
 *   CreateEndpoint  the request is stored
 *   Join            a port is taken, and waits here under the endpoint's name
 *                   Docker moves it, and sets its name, MAC and IP addresses
 *   Leave           Docker then moves it back, under the endpoint's name
 *   DeleteEndpoint  it is reset, and so is free
 *
 * Who has a port is written only on the port, in its alias, so a restart of
 * the driver changes nothing.
 */

#include <linux/kernel.h>
#include <linux/rtnetlink.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>

#include "arrival.h"
#include "claim.h"
#include "driver.h"
#include "fail.h"
#include "message.h"
#include "store.h"
#include "text.h"

#define ALIAS_PREFIX	"docker "

/* The endpoint that a request is about, and how its port is known. */
struct ids {
	const char *network;
	const char *endpoint;
	char alias[LINK_ALIAS_LEN];
	char ifname[IFNAMSIZ];
};

/* FNV-1a. */
static u64 hash(const char *text)
{
	u64 sum = 0xcbf29ce484222325;

	while (*text)
		sum = (sum ^ (u8)*text++) * 0x100000001b3;
	return sum;
}

/* Under its usual name, Docker might move a port that was by then another's. */
static int read_ids(struct json_object *request, struct ids *ids)
{
	if (field_id(request, "NetworkID", &ids->network) ||
	    field_id(request, "EndpointID", &ids->endpoint))
		return -EINVAL;
	snprintf(ids->alias, sizeof(ids->alias), ALIAS_PREFIX "%s %s", ids->network,
		 ids->endpoint);
	snprintf(ids->ifname, sizeof(ids->ifname), "lbc%012llx", hash(ids->alias) % (1ULL << 48));
	return 0;
}

/* A container may have changed the alias, but Docker restores the name. */
static bool is_endpoints(const struct claim *claim, const void *context)
{
	const struct ids *ids = context;

	return claim_has_alias(claim, ids->alias) ||
	       (!claim->port.away && !strcmp(claim->link.name, ids->ifname));
}

static bool has_prefix(const struct claim *claim, const void *prefix)
{
	return !strncmp(claim->link.alias, prefix, strlen(prefix));
}

/* A port waits with its permanent MAC address, and comes back with Docker's. */
static bool has_come_back(const struct claim *claim, const void *prefix)
{
	return !claim->port.away && has_prefix(claim, prefix) &&
	       memcmp(claim->port.address, claim->link.permanent_address, ETH_ALEN) != 0;
}

/* Free the ports that Docker gave back while the driver was not there to hear. */
int driver_sweep(void)
{
	return claim_release(NULL, has_come_back, ALIAS_PREFIX);
}

static int activate(struct json_object *request __maybe_unused, struct json_object *reply)
{
	struct json_object *list = must(json_object_new_array());

	json_append(list, json_text("NetworkDriver"));
	json_set(reply, "Implements", list);
	return 0;
}

static int get_capabilities(struct json_object *request __maybe_unused, struct json_object *reply)
{
	json_set(reply, "Scope", json_text("local"));
	json_set(reply, "ConnectivityScope", json_text("local"));
	return 0;
}

static int create_network(struct json_object *request, struct json_object *reply __maybe_unused)
{
	struct plug plug;
	const char *id;

	if (field_id(request, "NetworkID", &id) || message_read_network(request, &plug) ||
	    plug_check(&plug))
		return -EINVAL;
	return store_put(id, NULL, request);
}

static int delete_network(struct json_object *request, struct json_object *reply __maybe_unused)
{
	char prefix[LINK_ALIAS_LEN];
	const char *id;
	int err;

	err = field_id(request, "NetworkID", &id);
	if (err)
		return err;
	snprintf(prefix, sizeof(prefix), ALIAS_PREFIX "%s ", id);
	err = claim_release(NULL, has_prefix, prefix);
	return err ? err : store_remove(id, NULL);
}

/* Docker refuses an answer that repeats anything which it has chosen itself. */
static int choose_mac(struct json_object *reply)
{
	struct json_object *interface;
	char text[MAC_TEXT_LEN];
	u8 mac[ETH_ALEN];

	if (getrandom(mac, sizeof(mac), 0) < 0)
		return fail_errno("cannot make up a MAC address");
	mac[0] = (mac[0] & 0xfc) | 0x02;	/* unicast, and locally administered */
	interface = must(json_object_new_object());
	json_set(interface, "MacAddress", json_text(text_mac(mac, text)));
	json_set(reply, "Interface", interface);
	return 0;
}

static int create_endpoint(struct json_object *request, struct json_object *reply)
{
	struct json_object *network = NULL;
	struct endpoint endpoint;
	struct ids ids;
	int err;

	err = read_ids(request, &ids);
	if (!err)
		err = store_get(ids.network, NULL, &network);
	if (!err)
		err = message_read_endpoint(network, request, &endpoint);
	if (!err && !endpoint.has_mac)
		err = choose_mac(reply);
	json_object_put(network);
	return err ? err : store_put(ids.network, ids.endpoint, request);
}

static int delete_endpoint(struct json_object *request, struct json_object *reply __maybe_unused)
{
	struct ids ids;
	int err;

	err = read_ids(request, &ids);
	if (err)
		return err;
	arrival_forget(ids.alias);
	err = claim_release(NULL, is_endpoints, &ids);
	return err ? err : store_remove(ids.network, ids.endpoint);
}

static int take_port(struct client *client, const struct ids *ids, struct plug *plug,
		     struct port_info *port)
{
	struct netns here;
	int err;

	err = netns_open_own(&here);
	if (err)
		return err;
	plug->link.name = ids->ifname;
	plug->link.alias = ids->alias;
	plug->permanent_address = true;
	err = plug_in(client, &here, plug, port);
	netns_close(&here);
	return err;
}

/* A Join that comes twice gets the same port. */
static int provide_port(const struct ids *ids, struct plug *plug, const char *sandbox)
{
	struct client client;
	struct claim claim;
	int err;

	err = driver_sweep();
	if (!err)
		err = client_open(&client);
	if (err)
		return err;
	err = claim_find(&client, plug->switch_name, is_endpoints, ids, &claim);
	if (err == -ENODEV)
		err = take_port(&client, ids, plug, &claim.port);
	if (!err)
		arrival_expect(&claim.port, ids->alias, sandbox);
	client_close(&client);
	return err;
}

/*
 * Docker gives the default route to the first network by name that has a gateway,
 * and at ours there may be nobody. So a running container's route is left as it is.
 * One that is starting has no namespace yet, or no routes.
 */
static void spare_default_routes(const char *sandbox, struct endpoint *endpoint)
{
	struct route *routes;
	struct netns netns;
	int count, i, version;

	if (netns_open(&netns, sandbox))
		return;
	count = rtnl_routes(&netns.rtnl, &routes);
	for (i = 0; i < count; i++)
		for (version = 0; version < IP_VERSIONS; version++)
			if (routes[i].table == RT_TABLE_MAIN && !routes[i].destination.prefix &&
			    routes[i].destination.family == endpoint->gateways[version].family)
				endpoint->gateways[version] = (struct cidr){};
	free(routes);
	netns_close(&netns);
}

/* Without the last key, Docker would add a second interface for want of a gateway. */
static void describe_join(const struct ids *ids, const struct endpoint *endpoint,
			  struct json_object *reply)
{
	static const char *const keys[] = { [IPV4] = "Gateway", [IPV6] = "GatewayIPv6" };
	struct json_object *name = must(json_object_new_object());
	char text[CIDR_TEXT_LEN];
	int version;

	json_set(name, "SrcName", json_text(ids->ifname));
	json_set(name, "DstPrefix", json_text("eth"));
	json_set(reply, "InterfaceName", name);
	for (version = 0; version < IP_VERSIONS; version++)
		if (endpoint->gateways[version].family)
			json_set(reply, keys[version],
				 json_text(ip_text(&endpoint->gateways[version], text)));
	json_set(reply, "DisableGatewayService", json_object_new_boolean(true));
}

static int join(struct json_object *request, struct json_object *reply)
{
	struct json_object *network = NULL, *created = NULL;
	const char *sandbox = "";
	struct endpoint endpoint;
	struct ids ids;
	int err;

	if (read_ids(request, &ids) || field_string(request, "SandboxKey", &sandbox))
		return -EINVAL;
	err = store_get(ids.network, NULL, &network);
	if (!err)
		err = store_get(ids.network, ids.endpoint, &created);
	if (!err)
		err = message_read_endpoint(network, created, &endpoint);
	if (!err)
		err = provide_port(&ids, &endpoint.plug, sandbox);
	if (!err) {
		spare_default_routes(sandbox, &endpoint);
		describe_join(&ids, &endpoint, reply);
	}
	json_object_put(created);
	json_object_put(network);
	return err;
}

/* The port must stay, for Docker is about to take it out of the container. */
static int leave(struct json_object *request, struct json_object *reply __maybe_unused)
{
	struct ids ids;
	int err = read_ids(request, &ids);

	if (!err)
		arrival_forget(ids.alias);
	return err;
}

static int endpoint_info(struct json_object *request __maybe_unused, struct json_object *reply)
{
	json_set(reply, "Value", json_object_new_object());
	return 0;
}

static int ignore(struct json_object *request __maybe_unused, struct json_object *reply __maybe_unused)
{
	return 0;
}

static const struct {
	const char *url;
	method_t *method;
} methods[] = {
	{ "/Plugin.Activate", activate },
	{ "/NetworkDriver.GetCapabilities", get_capabilities },
	{ "/NetworkDriver.CreateNetwork", create_network },
	{ "/NetworkDriver.DeleteNetwork", delete_network },
	{ "/NetworkDriver.CreateEndpoint", create_endpoint },
	{ "/NetworkDriver.DeleteEndpoint", delete_endpoint },
	{ "/NetworkDriver.EndpointOperInfo", endpoint_info },
	{ "/NetworkDriver.Join", join },
	{ "/NetworkDriver.Leave", leave },
	{ "/NetworkDriver.DiscoverNew", ignore },
	{ "/NetworkDriver.DiscoverDelete", ignore },
	{ "/NetworkDriver.ProgramExternalConnectivity", ignore },
	{ "/NetworkDriver.RevokeExternalConnectivity", ignore },
};

/* NULL if there is none. */
method_t *driver_method(const char *url)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(methods); i++)
		if (!strcmp(methods[i].url, url))
			return methods[i].method;
	return NULL;
}
