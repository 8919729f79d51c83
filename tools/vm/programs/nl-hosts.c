// SPDX-License-Identifier: GPL-2.0
/*
 * Put each given port of a switch in a new namespace hN, as eth0, up, and with
 * the address 10.0.0.(N + 1)/16. It gets no IPv6 address unless IPV6 is set in
 * the environment, and thus sends nothing unasked. ip would need several slow
 * starts for each.
 *
 * Usage: nl-hosts SWITCH N...
 */

#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/rtnetlink.h>
#include <net/if.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "nl.h"

#define OWN_NAMESPACE	"/proc/self/ns/net"

static _Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];

static struct nlmsghdr *start(uint16_t type, uint16_t flags)
{
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);

	request->nlmsg_type = type;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK | flags;
	return request;
}

static struct nlmsghdr *start_link(const char *name, unsigned int flags)
{
	struct nlmsghdr *request = start(RTM_SETLINK, 0);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(request, sizeof(*link));

	link->ifi_index = (int)if_nametoindex(name);
	if (!link->ifi_index)
		err(1, "%s", name);
	link->ifi_flags = flags;
	link->ifi_change = flags;
	return request;
}

/* In the namespace that we are in. */
static void submit(const struct nlmsghdr *request)
{
	struct mnl_socket *nl = nl_open(NETLINK_ROUTE);

	errno = nl_ask(nl, request, NULL).error;
	if (errno)
		err(1, "request %u", request->nlmsg_type);
	mnl_socket_close(nl);
}

static void enter(int namespace)
{
	if (setns(namespace, CLONE_NEWNET))
		err(1, "setns");
}

static int make_namespace(const char *n)
{
	char path[64];

	snprintf(path, sizeof(path), "/run/netns/h%s", n);
	mkdir("/run/netns", 0755);
	if (mknod(path, S_IFREG | 0444, 0) || unshare(CLONE_NEWNET) ||
	    mount(OWN_NAMESPACE, path, NULL, MS_BIND, NULL))
		err(1, "%s", path);
	return open(path, O_RDONLY);
}

static void configure(unsigned long n)
{
	struct nlattr *families, *inet6;
	struct nlmsghdr *request;
	struct ifaddrmsg *address;

	if (!getenv("IPV6")) {
		request = start_link("eth0", 0);
		families = mnl_attr_nest_start(request, IFLA_AF_SPEC);
		inet6 = mnl_attr_nest_start(request, AF_INET6);
		mnl_attr_put_u8(request, IFLA_INET6_ADDR_GEN_MODE,
				IN6_ADDR_GEN_MODE_NONE);
		mnl_attr_nest_end(request, inet6);
		mnl_attr_nest_end(request, families);
		submit(request);
	}

	request = start(RTM_NEWADDR, NLM_F_CREATE);
	address = mnl_nlmsg_put_extra_header(request, sizeof(*address));
	address->ifa_family = AF_INET;
	address->ifa_prefixlen = 16;
	address->ifa_index = if_nametoindex("eth0");
	mnl_attr_put_u32(request, IFA_LOCAL, htonl((10U << 24) + n + 1));
	submit(request);

	submit(start_link("eth0", IFF_UP));
}

int main(int argc, char **argv)
{
	int home = open(OWN_NAMESPACE, O_RDONLY);

	for (int i = 2; i < argc; i++) {
		int host = make_namespace(argv[i]);
		struct nlmsghdr *request;
		char name[64];

		enter(home);
		snprintf(name, sizeof(name), "%sp%s", argv[1], argv[i]);
		request = start_link(name, 0);
		mnl_attr_put_u32(request, IFLA_NET_NS_FD, host);
		mnl_attr_put_strz(request, IFLA_IFNAME, "eth0");
		submit(request);

		enter(host);
		configure(strtoul(argv[i], NULL, 10));
		close(host);
	}
	return 0;
}
