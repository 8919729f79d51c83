// SPDX-License-Identifier: GPL-2.0

#include <fcntl.h>
#include <netinet/in.h>
#include <netpacket/packet.h>
#include <sched.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "clock.h"
#include "hosts.h"
#include "lab.h"
#include "plan.h"
#include "rtnl.h"
#include "switches.h"
#include "system.h"

#define OWN_NAMESPACE	"/proc/self/ns/net"
#define NETWORK		0x0a000000
#define PREFIX		16
#define NIC		"eth0"

#define LOOPBACK_IFINDEX	1

/* Longer than the kernel takes to notice a carrier, or a frame to arrive. */
#define SETTLE_NS	(1100 * NSEC_PER_MSEC)

static struct host {
	int namespace;
	u32 ifindex;
} hosts[LAB_MAX_HOSTS];

static int home;

void host_enter(u32 host)
{
	sys(setns(host == HOME ? home : hosts[host].namespace, CLONE_NEWNET), "setns");
}

static struct ether_addr host_mac(u32 host)
{
	return (struct ether_addr){ { 2, 0, 0, 0, (host + 1) >> 8, host + 1 } };
}

/* The other engine's kernel may have it. */
static _Noreturn void lacks(const char *name)
{
	FILE *file = lab_file("lacks");

	fputs(name, file);
	fclose(file);
	die("[sysctl]: the guest's kernel has no %s", name);
}

/* Those that the kernel has only once are missing in a host, or read-only. */
static void set_sysctls(u32 host)
{
	struct json_object *sysctl;

	for_each_item(sysctl, plan, "sysctls") {
		const char *name = string(sysctl, "name");
		const char *value = string(sysctl, "value");
		bool of_host = number(sysctl, "of_host");

		if ((host == HOME && of_host) || system_write(string(sysctl, "path"), value))
			continue;
		if (host != HOME && !of_host && (errno == ENOENT || errno == EACCES))
			continue;
		if (errno == ENOENT && access(string(sysctl, "path"), F_OK))
			lacks(name);
		die("[sysctl]: the guest's kernel refuses '%s' for %s: %m", value, name);
	}
}

/* Make the namespace, and stay in it. */
static void make_namespace(u32 host)
{
	sys(unshare(CLONE_NEWNET), "unshare");
	hosts[host].namespace = sys(open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC), OWN_NAMESPACE);
	/* With IPv6, eth0 would send frames that nobody asked for. */
	system_write("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1");
}

static void make_host(struct nl *at_home, struct json_object *wanted)
{
	u32 host = number(wanted, "host"), ifindex = switches_claim_port(wanted, NIC);
	struct cidr address = { .family = AF_INET, .prefix = PREFIX };
	struct ether_addr mac = host_mac(host);
	struct link_changes nic = {
		.name = NIC,
		.address = mac.ether_addr_octet,
		.mtu = number(plan, "mtu"),
		.up = true,
	};
	struct lab_add_host add = {
		.host = host,
		.ifindex = ifindex,
		.address = htonl(NETWORK + host + 1),
		.knows_all = number(wanted, "has_commands"),
	};
	struct nl rtnl;

	make_namespace(host);
	/* The port keeps its ifindex: a new namespace has only devices that were here before it. */
	hosts[host].ifindex = ifindex;
	add.netns = hosts[host].namespace;
	memcpy(address.bytes, &add.address, sizeof(add.address));

	lib(rtnl_move_link(at_home, ifindex, hosts[host].namespace));
	lib(nl_open(&rtnl, NETLINK_ROUTE));
	lib(rtnl_set_link(&rtnl, ifindex, &nic));
	lib(rtnl_add_address(&rtnl, ifindex, &address));
	lib(rtnl_set_link(&rtnl, LOOPBACK_IFINDEX, &(struct link_changes){ .up = true }));
	nl_close(&rtnl);
	set_sysctls(host);
	lab_request(LAB_ADD_HOST, &add);
}

/* The switch learns from a frame to its own sender, and passes it to nobody. */
static void teach_switch(u32 host)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET, .sll_ifindex = hosts[host].ifindex };
	struct ether_addr frame[ETH_ZLEN / ETH_ALEN] = { host_mac(host), host_mac(host) };
	int fd;

	host_enter(host);
	fd = sys(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0), "socket");
	sys(sendto(fd, frame, sizeof(frame), 0, (struct sockaddr *)&to, sizeof(to)), "sendto");
	close(fd);
}

void hosts_make(void)
{
	struct json_object *host;
	struct nl rtnl;

	home = sys(open(OWN_NAMESPACE, O_RDONLY | O_CLOEXEC), OWN_NAMESPACE);
	set_sysctls(HOME);
	lib(nl_open(&rtnl, NETLINK_ROUTE));
	for_each_item(host, plan, "hosts")
		make_host(&rtnl, host);
	nl_close(&rtnl);
	clock_sleep(SETTLE_NS);
	for_each_item(host, plan, "hosts")
		teach_switch(number(host, "host"));
	host_enter(HOME);
	clock_sleep(SETTLE_NS);
}
