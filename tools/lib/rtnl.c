// SPDX-License-Identifier: GPL-2.0

#include <linux/net_namespace.h>
#include <linux/rtnetlink.h>
#include <string.h>

#include "fail.h"
#include "rtnl.h"

static bool decode_netnsid(const struct nlmsghdr *message, void *item)
{
	const struct nlattr *attr;

	nl_for_each(attr, message, sizeof(struct rtgenmsg)) {
		if (mnl_attr_get_type(attr) == NETNSA_NSID) {
			nl_bytes(attr, item, sizeof(s32));
			return true;
		}
	}
	return false;
}

/* The number by which @nl's namespace knows @netns, or -1. */
int rtnl_netnsid(struct nl *nl, int netns, s32 *netnsid)
{
	struct nlmsghdr *request = nl_start(nl, RTM_GETNSID);

	mnl_nlmsg_put_extra_header(request, sizeof(struct rtgenmsg));
	mnl_attr_put_u32(request, NETNSA_FD, netns);
	return nl_get(nl, decode_netnsid, netnsid, sizeof(*netnsid));
}

static struct nlmsghdr *start_link(struct nl *nl, u16 type, u32 ifindex,
				   u32 raise_flags)
{
	struct nlmsghdr *request = nl_start(nl, type);
	struct ifinfomsg *header;

	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->ifi_index = (int)ifindex;
	header->ifi_flags = raise_flags;
	header->ifi_change = raise_flags;
	return request;
}

static bool decode_link(const struct nlmsghdr *message, void *item)
{
	const struct ifinfomsg *header = mnl_nlmsg_get_payload(message);
	struct link_info *link = item;
	const struct nlattr *attr;

	link->up = header->ifi_flags & IFF_UP;
	nl_for_each(attr, message, sizeof(*header)) {
		switch (mnl_attr_get_type(attr)) {
		case IFLA_IFNAME:
			nl_string(attr, link->name, sizeof(link->name));
			break;
		case IFLA_IFALIAS:
			nl_string(attr, link->alias, sizeof(link->alias));
			break;
		case IFLA_PERM_ADDRESS:
			nl_bytes(attr, link->permanent_address, ETH_ALEN);
			break;
		case IFLA_MASTER:
			link->master = nl_uint(attr);
			break;
		}
	}
	return true;
}

/* Look a link up by @name if there is one, or else by @ifindex. */
int rtnl_link(struct nl *nl, u32 ifindex, const char *name,
	      struct link_info *link)
{
	struct nlmsghdr *request = start_link(nl, RTM_GETLINK, ifindex, 0);

	if (name)
		mnl_attr_put_strz(request, strlen(name) < IFNAMSIZ ? IFLA_IFNAME : IFLA_ALT_IFNAME,
				  name);
	return nl_get(nl, decode_link, link, sizeof(*link));
}

/* A link of another namespace. -EINVAL if that has gone. */
int rtnl_link_in(struct nl *nl, s32 netnsid, u32 ifindex, struct link_info *link)
{
	mnl_attr_put_u32(start_link(nl, RTM_GETLINK, ifindex, 0), IFLA_TARGET_NETNSID,
			 netnsid);
	return nl_get(nl, decode_link, link, sizeof(*link));
}

static int change_altname(struct nl *nl, u16 type, u32 ifindex, const char *name)
{
	struct nlmsghdr *request = start_link(nl, type, ifindex, 0);
	struct nlattr *list = mnl_attr_nest_start(request, IFLA_PROP_LIST);

	mnl_attr_put_strz(request, IFLA_ALT_IFNAME, name);
	mnl_attr_nest_end(request, list);
	return nl_do(nl);
}

/* -EEXIST if any link has the name, even this one. */
int rtnl_add_altname(struct nl *nl, u32 ifindex, const char *name)
{
	return change_altname(nl, RTM_NEWLINKPROP, ifindex, name);
}

int rtnl_del_altname(struct nl *nl, u32 ifindex, const char *name)
{
	return change_altname(nl, RTM_DELLINKPROP, ifindex, name);
}

/* Have the link make up no IPv6 address. This fails if it has no IPv6 at all. */
int rtnl_forgo_link_local(struct nl *nl, u32 ifindex)
{
	struct nlmsghdr *request = start_link(nl, RTM_SETLINK, ifindex, 0);
	struct nlattr *families = mnl_attr_nest_start(request, IFLA_AF_SPEC);
	struct nlattr *ipv6 = mnl_attr_nest_start(request, AF_INET6);

	mnl_attr_put_u8(request, IFLA_INET6_ADDR_GEN_MODE, IN6_ADDR_GEN_MODE_NONE);
	mnl_attr_nest_end(request, ipv6);
	mnl_attr_nest_end(request, families);
	return nl_do(nl);
}

int rtnl_move_link(struct nl *nl, u32 ifindex, int netns)
{
	mnl_attr_put_u32(start_link(nl, RTM_SETLINK, ifindex, 0), IFLA_NET_NS_FD,
			 netns);
	return nl_do(nl);
}

int rtnl_set_link(struct nl *nl, u32 ifindex, const struct link_changes *changes)
{
	struct nlmsghdr *request;

	request = start_link(nl, RTM_SETLINK, ifindex, changes->up ? IFF_UP : 0);
	if (changes->name)
		mnl_attr_put_strz(request, IFLA_IFNAME, changes->name);
	if (changes->alias)
		mnl_attr_put_str(request, IFLA_IFALIAS, changes->alias);
	if (changes->address)
		mnl_attr_put(request, IFLA_ADDRESS, ETH_ALEN, changes->address);
	if (changes->mtu)
		mnl_attr_put_u32(request, IFLA_MTU, changes->mtu);
	return nl_do(nl);
}

/* Subnets of one or two addresses have none. */
static void put_broadcast(struct nlmsghdr *request, const struct cidr *cidr)
{
	u32 address;

	if (cidr->family != AF_INET || cidr->prefix >= 31)
		return;
	memcpy(&address, cidr->bytes, sizeof(address));
	mnl_attr_put_u32(request, IFA_BROADCAST, address | htonl(~0U >> cidr->prefix));
}

/* IPv6 skips duplicate address detection, so that the address works at once. */
int rtnl_add_address(struct nl *nl, u32 ifindex, const struct cidr *cidr)
{
	struct nlmsghdr *request = nl_start(nl, RTM_NEWADDR);
	char text[CIDR_TEXT_LEN];
	struct ifaddrmsg *header;
	int err;

	request->nlmsg_flags |= NLM_F_CREATE | NLM_F_EXCL;
	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->ifa_family = cidr->family;
	header->ifa_prefixlen = cidr->prefix;
	header->ifa_flags = cidr->family == AF_INET6 ? IFA_F_NODAD : 0;
	header->ifa_index = ifindex;
	mnl_attr_put(request, IFA_LOCAL, cidr_size(cidr), cidr->bytes);
	put_broadcast(request, cidr);
	err = nl_do(nl);
	if (err)
		return fail_in(err, "cannot add the address %s", cidr_text(cidr, text));
	return 0;
}

static bool decode_address(const struct nlmsghdr *message, void *item)
{
	const struct ifaddrmsg *header = mnl_nlmsg_get_payload(message);
	struct address_info *address = item;
	struct cidr *cidr = &address->cidr;
	const struct nlattr *attr;

	address->ifindex = header->ifa_index;
	cidr->family = header->ifa_family;
	cidr->prefix = header->ifa_prefixlen;
	nl_for_each(attr, message, sizeof(*header))
		if (mnl_attr_get_type(attr) == IFA_ADDRESS)
			nl_bytes(attr, cidr->bytes, cidr_size(cidr));
	return true;
}

int rtnl_addresses(struct nl *nl, struct address_info **addresses)
{
	mnl_nlmsg_put_extra_header(nl_start(nl, RTM_GETADDR), sizeof(struct ifaddrmsg));
	return nl_dump(nl, decode_address, (void **)addresses, sizeof(**addresses));
}

static void put_metrics(struct nlmsghdr *request, const struct route *route)
{
	struct nlattr *metrics;

	if (!route->mtu && !route->advmss)
		return;
	metrics = mnl_attr_nest_start(request, RTA_METRICS);
	if (route->mtu)
		mnl_attr_put_u32(request, RTAX_MTU, route->mtu);
	if (route->advmss)
		mnl_attr_put_u32(request, RTAX_ADVMSS, route->advmss);
	mnl_attr_nest_end(request, metrics);
}

/* Any route that another link has to the same destination stays. */
int rtnl_add_route(struct nl *nl, u32 ifindex, const struct route *route)
{
	const struct cidr *to = &route->destination, *via = &route->gateway;
	struct nlmsghdr *request = nl_start(nl, RTM_NEWROUTE);
	char text[CIDR_TEXT_LEN];
	struct rtmsg *header;
	int err;

	request->nlmsg_flags |= NLM_F_CREATE | NLM_F_APPEND;
	header = mnl_nlmsg_put_extra_header(request, sizeof(*header));
	header->rtm_family = to->family;
	header->rtm_dst_len = to->prefix;
	header->rtm_table = RT_TABLE_MAIN;
	header->rtm_protocol = RTPROT_BOOT;
	header->rtm_scope = route->scope || via->family ? route->scope : RT_SCOPE_LINK;
	header->rtm_type = RTN_UNICAST;
	mnl_attr_put(request, RTA_DST, cidr_size(to), to->bytes);
	mnl_attr_put_u32(request, RTA_OIF, ifindex);
	if (via->family)
		mnl_attr_put(request, RTA_GATEWAY, cidr_size(via), via->bytes);
	if (route->priority)
		mnl_attr_put_u32(request, RTA_PRIORITY, route->priority);
	if (route->table)
		mnl_attr_put_u32(request, RTA_TABLE, route->table);
	put_metrics(request, route);
	err = nl_do(nl);
	if (err && err != -EEXIST)
		return fail_in(err, "cannot add the route to %s", cidr_text(to, text));
	return 0;
}

static bool decode_route(const struct nlmsghdr *message, void *item)
{
	const struct rtmsg *header = mnl_nlmsg_get_payload(message);
	struct route *route = item;
	struct cidr *to = &route->destination;
	const struct nlattr *attr;

	to->family = header->rtm_family;
	to->prefix = header->rtm_dst_len;
	nl_for_each(attr, message, sizeof(*header)) {
		if (mnl_attr_get_type(attr) == RTA_DST)
			nl_bytes(attr, to->bytes, cidr_size(to));
		if (mnl_attr_get_type(attr) == RTA_TABLE)
			route->table = nl_uint(attr);
	}
	return header->rtm_type == RTN_UNICAST;
}

/* The routes of every table, with only their destinations and tables. */
int rtnl_routes(struct nl *nl, struct route **routes)
{
	mnl_nlmsg_put_extra_header(nl_start(nl, RTM_GETROUTE), sizeof(struct rtmsg));
	return nl_dump(nl, decode_route, (void **)routes, sizeof(**routes));
}
