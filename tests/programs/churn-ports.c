// SPDX-License-Identifier: GPL-2.0
/* What nl-churn's hosts do to their ports, and send through them. */

#include <linux/ethtool.h>
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/rtnetlink.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "churn.h"
#include "nl.h"

/* Enter a namespace and name one of the ports there, if it has any. */
static bool find_port(struct ifreq *request)
{
	struct if_nameindex *links;
	uint32_t found = 0;

	enter(below(NAMESPACES));
	links = if_nameindex();
	*request = (struct ifreq) {};
	for (struct if_nameindex *link = links; link && link->if_name; link++) {
		/* Ports have a p and a number, before and after a rename. */
		const char *p = strchr(link->if_name, 'p');

		if (p && p != link->if_name && p[1] - '0' >= HOST_PORTS && below(16))
			continue;
		if (p && !below(++found)) {
			snprintf(request->ifr_name, IFNAMSIZ, "%s", link->if_name);
			request->ifr_ifindex = (int)link->if_index;
		}
	}
	if (links)
		if_freenameindex(links);
	return found;
}

static bool control(unsigned long what, struct ifreq *request)
{
	int fd = socket(AF_INET, SOCK_DGRAM, 0);
	bool done = !ioctl(fd, what, request);

	close(fd);
	return done;
}

static bool set_flags(struct ifreq request, short flags)
{
	request.ifr_flags = flags;
	return control(SIOCSIFFLAGS, &request);
}

static bool up(void)
{
	struct ifreq request;

	return find_port(&request) && set_flags(request, IFF_UP | IFF_MULTICAST);
}

static bool down_and_rename(void)
{
	struct ifreq request;

	if (!find_port(&request) || !set_flags(request, 0))
		return false;
	snprintf(request.ifr_newname, IFNAMSIZ, "p%u", below(1000));
	return control(SIOCSIFNAME, &request);
}

static bool mtu(void)
{
	static const int mtus[] = { 68, 1500, 1500, 9216 };
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_mtu = PICK(mtus);
	return control(SIOCSIFMTU, &request);
}

static bool address(void)
{
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_hwaddr = (struct sockaddr) {
		ARPHRD_ETHER, { 2, 0, 0, 0, 0, (char)below(8) }
	};
	return control(SIOCSIFHWADDR, &request);
}

static bool join_or_leave(void)
{
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_hwaddr = (struct sockaddr) {
		AF_UNSPEC, { 0x33, 0x33, 0, 0, 0, (char)below(8) }
	};
	return control(below(3) ? SIOCADDMULTI : SIOCDELMULTI, &request);
}

static bool gro(void)
{
	struct ethtool_value value = { ETHTOOL_SGRO, below(2) };
	struct ifreq request;

	if (!find_port(&request))
		return false;
	request.ifr_data = (char *)&value;
	return control(SIOCETHTOOL, &request);
}

static bool move(void)
{
	_Alignas(struct nlmsghdr) char buf[NL_REQUEST_SIZE];
	struct nlmsghdr *request = mnl_nlmsg_put_header(buf);
	struct ifinfomsg *link = mnl_nlmsg_put_extra_header(request, sizeof(*link));
	struct mnl_socket *nl;
	struct ifreq port;
	int error;

	if (!find_port(&port))
		return false;
	request->nlmsg_type = RTM_SETLINK;
	request->nlmsg_flags = NLM_F_REQUEST | NLM_F_ACK;
	*link = (struct ifinfomsg) {
		.ifi_index = port.ifr_ifindex,
		.ifi_flags = IFF_UP, .ifi_change = IFF_UP,
	};
	mnl_attr_put_u32(request, IFLA_NET_NS_FD, PICK(namespaces));

	nl = nl_open(NETLINK_ROUTE);
	error = nl_ask(nl, request, NULL).error;
	mnl_socket_close(nl);
	return !error;
}

/* Headers of chance, but for the first bytes, for the switch to hash and classify. */
static void fill_headers(unsigned char *frame)
{
	static const unsigned char starts[][7] = {
		{ 0x88, 0xb5 }, { 0x08, 0x00, 0x45 }, { 0x86, 0xdd, 0x60 },
		{ 0x81, 0x00, 0, 1, 0x08, 0x00, 0x45 },
	};
	const unsigned char *start = PICK(starts);

	for (int i = 2 * ETH_ALEN; i < ETH_ZLEN; i++)
		frame[i] = below(256);
	memcpy(frame + 2 * (size_t)ETH_ALEN, start, start[0] == 0x81 ? sizeof(starts[0]) : 3);
}

static int send_burst(int fd, const struct sockaddr_ll *to)
{
	unsigned char frame[ETH_FRAME_LEN] = { 2, 0, 0, 0, 0, below(8), 2, 0, 0, 0, 0, below(8) };
	int sent = 0;

	if (!below(4))
		memset(frame, 0x33, 2);
	fill_headers(frame);
	while (sent < 40 && sendto(fd, frame, ETH_ZLEN + below(1400), 0,
				   (const struct sockaddr *)to, sizeof(*to)) > 0)
		sent++;
	return sent;
}

/*
 * Finding a port waits for RTNL, as the changes do, so only the later bursts can meet one.
 * The socket is closed at once, so the last frames outlive it and may outlive more.
 */
static bool send_frames(void)
{
	struct sockaddr_ll to = { .sll_family = AF_PACKET };
	int fd, sent = 0, bypass = !below(4);
	struct ifreq port;

	if (!find_port(&port) || !set_flags(port, IFF_UP | IFF_MULTICAST))
		return false;
	to.sll_ifindex = port.ifr_ifindex;
	fd = socket(AF_PACKET, SOCK_RAW | SOCK_NONBLOCK, 0);
	setsockopt(fd, SOL_PACKET, PACKET_QDISC_BYPASS, &bypass, sizeof(bypass));
	for (uint32_t bursts = 1 + below(16); bursts; bursts--) {
		usleep(below(60000));
		sent += send_burst(fd, &to);
	}
	close(fd);
	return sent;
}

struct step port_steps[] = {
	STEP(HOST, 2, up), STEP(HOST, 3, move), STEP(HOST, 1, down_and_rename),
	STEP(HOST, 1, mtu), STEP(HOST, 1, address), STEP(HOST, 1, gro),
	STEP(HOST, 2, join_or_leave), STEP(SENDER, 1, send_frames),
	{}
};
