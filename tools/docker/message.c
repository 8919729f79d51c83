// SPDX-License-Identifier: GPL-2.0

#include <string.h>

#include "fail.h"
#include "message.h"

#define DOCKER_PREFIX	"com.docker."
#define DOCKER_MTU	"com.docker.network.driver.mtu"
#define DOCKER_INTERNAL	"com.docker.network.internal"
#define DOCKER_IFNAME	"com.docker.network.endpoint.ifname"
#define DOCKER_GENERIC	"com.docker.network.generic"

static const struct {
	u8 family;
	const char *pools;
	const char *address;
} versions[IP_VERSIONS] = {
	[IPV4] = { AF_INET, "IPv4Data", "Address" },
	[IPV6] = { AF_INET6, "IPv6Data", "AddressIPv6" },
};

/* Docker's own options are mixed in with the user's. */
static int read_options(struct json_object *options, struct plug *plug)
{
	struct json_object_iter option;

	if (!options)
		return 0;
	json_object_object_foreachC(options, option) {
		const char *name = strcmp(option.key, DOCKER_MTU) != 0 ? option.key : "mtu";
		const char *text = "";

		if (!strcmp(name, DOCKER_IFNAME))
			return fail(-EINVAL,
				    "lbc cannot name the interface, which Docker calls ethN; leave out interface_name, or the option %s",
				    name);
		if (!strncmp(name, DOCKER_PREFIX, strlen(DOCKER_PREFIX)))
			continue;
		if (field_string(options, option.key, &text) || plug_set_option(plug, name, text))
			return -EINVAL;
	}
	return 0;
}

/* One that is absent or empty has the family 0. */
static int read_cidr(struct json_object *object, const char *key, int version,
		     struct cidr *cidr)
{
	const char *text = "";

	*cidr = (struct cidr){};
	if (field_string(object, key, &text) || (*text && parse_cidr(key, text, cidr)))
		return -EINVAL;
	if (*text && cidr->family != versions[version].family)
		return fail(-EINVAL, "%s %s is of the wrong IP version", key, text);
	return 0;
}

/* Check the pools of one IP version, and find the gateway for @address. */
static int read_pools(struct json_object *network, int version, const struct cidr *address,
		      struct cidr *gateway)
{
	struct json_object *pools;
	size_t count, i;

	if (field_objects(network, versions[version].pools, &pools, &count))
		return -EINVAL;
	for (i = 0; i < count; i++) {
		struct json_object *entry = json_object_array_get_idx(pools, i);
		struct cidr pool, its_gateway;

		if (read_cidr(entry, "Pool", version, &pool) ||
		    read_cidr(entry, "Gateway", version, &its_gateway))
			return -EINVAL;
		if (address->family && subnet_holds(&pool, address))
			*gateway = its_gateway;
	}
	return 0;
}

/* @endpoint has its addresses, if any. */
static int read_network(struct json_object *network, struct endpoint *endpoint)
{
	struct json_object *options, *generic;
	bool internal = false;
	int version;

	if (field_get(network, "Options", json_type_object, &options) ||
	    field_bool(options, DOCKER_INTERNAL, &internal) ||
	    field_get(options, DOCKER_GENERIC, json_type_object, &generic) ||
	    read_options(generic, &endpoint->plug))
		return -EINVAL;
	for (version = 0; version < IP_VERSIONS; version++)
		if (read_pools(network, version, &endpoint->addresses[version],
			       &endpoint->gateways[version]))
			return -EINVAL;
	if (internal)
		memset(endpoint->gateways, 0, sizeof(endpoint->gateways));
	return 0;
}

/* @network is a request of CreateNetwork. */
int message_read_network(struct json_object *network, struct plug *plug)
{
	struct endpoint endpoint = { .plug = PLUG_DEFAULTS };
	int err = read_network(network, &endpoint);

	*plug = endpoint.plug;
	return err;
}

/* @request is one of CreateEndpoint. Its options override the network's. */
int message_read_endpoint(struct json_object *network, struct json_object *request,
			  struct endpoint *endpoint)
{
	struct json_object *interface, *options;
	const char *mac = "";
	u8 address[ETH_ALEN];
	int version;

	*endpoint = (struct endpoint){ .plug = PLUG_DEFAULTS };
	if (field_get(request, "Interface", json_type_object, &interface) ||
	    field_string(interface, "MacAddress", &mac) ||
	    (*mac && parse_mac("the MAC address", mac, address)))
		return -EINVAL;
	endpoint->has_mac = *mac;
	for (version = 0; version < IP_VERSIONS; version++)
		if (read_cidr(interface, versions[version].address, version,
			      &endpoint->addresses[version]))
			return -EINVAL;

	if (read_network(network, endpoint) ||
	    field_get(request, "Options", json_type_object, &options))
		return -EINVAL;
	return read_options(options, &endpoint->plug);
}
