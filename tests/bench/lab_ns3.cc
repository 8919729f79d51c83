// SPDX-License-Identifier: GPL-2.0
/*
 * The experiments of lab.py in ns-3, with DCTCP on cables of 10 Gbit/s whose
 * switches mark above 65 frames. Prints the bytes that arrived, and the
 * nanoseconds that they took.
 *
 * Usage: lab_ns3 four|fat-tree BYTES_OF_EACH_SENDER
 */

#include <iostream>
#include <map>
#include <random>

#include <ns3/applications-module.h>
#include <ns3/core-module.h>
#include <ns3/internet-module.h>
#include <ns3/point-to-point-module.h>
#include <ns3/traffic-control-module.h>

using namespace ns3;

static const uint16_t PORT = 5001;
static uint64_t received;
static Time last;

static void receive(Ptr<const Packet> packet, const Address &)
{
	received += packet->GetSize();
	last = Simulator::Now();
}

static void configure()
{
	Config::SetDefault("ns3::TcpL4Protocol::SocketType", StringValue("ns3::TcpDctcp"));
	Config::SetDefault("ns3::TcpSocket::SegmentSize", UintegerValue(1448));
	Config::SetDefault("ns3::TcpSocket::SndBufSize", UintegerValue(1 << 20));
	Config::SetDefault("ns3::TcpSocket::RcvBufSize", UintegerValue(1 << 20));
	Config::SetDefault("ns3::RedQueueDisc::UseEcn", BooleanValue(true));
	Config::SetDefault("ns3::RedQueueDisc::UseHardDrop", BooleanValue(false));
	Config::SetDefault("ns3::RedQueueDisc::MaxSize", QueueSizeValue(QueueSize("2000p")));
	Config::SetDefault("ns3::RedQueueDisc::QW", DoubleValue(1));
	Config::SetDefault("ns3::RedQueueDisc::MinTh", DoubleValue(65));
	Config::SetDefault("ns3::RedQueueDisc::MaxTh", DoubleValue(65));
	Config::SetDefault("ns3::RedQueueDisc::Gentle", BooleanValue(false));
}

/* With an address at each end, and marking where it leaves a switch. */
static Ipv4InterfaceContainer connect(Ptr<Node> lower, Ptr<Node> upper, const char *delay,
				      bool is_trunk = false)
{
	static Ipv4AddressHelper addresses("10.0.0.0", "255.255.255.0");
	TrafficControlHelper marking;
	PointToPointHelper cable;

	cable.SetDeviceAttribute("DataRate", StringValue("10Gbps"));
	cable.SetChannelAttribute("Delay", StringValue(delay));
	cable.SetQueue("ns3::DropTailQueue", "MaxSize", StringValue("1p"));
	NetDeviceContainer ends = cable.Install(lower, upper);

	marking.SetRootQueueDisc("ns3::RedQueueDisc");
	marking.Install(is_trunk ? ends : NetDeviceContainer(ends.Get(1)));
	Ipv4InterfaceContainer interfaces = addresses.Assign(ends);

	addresses.NewNetwork();
	return interfaces;
}

static InetSocketAddress listen(Ptr<Node> host)
{
	InetSocketAddress at(host->GetObject<Ipv4>()->GetAddress(1, 0).GetLocal(), PORT);

	PacketSinkHelper("ns3::TcpSocketFactory", at).Install(host).Get(0)
		->TraceConnectWithoutContext("Rx", MakeCallback(receive));
	return at;
}

static void send(Ptr<Node> host, InetSocketAddress to, uint64_t bytes)
{
	BulkSendHelper sender("ns3::TcpSocketFactory", to);

	sender.SetAttribute("MaxBytes", UintegerValue(bytes));
	sender.SetAttribute("SendSize", UintegerValue(65536));
	sender.Install(host);
}

/* Four senders into one port. */
static void four(uint64_t bytes)
{
	NodeContainer hosts(5), hub(1);

	InternetStackHelper().InstallAll();
	for (uint32_t n = 0; n < hosts.GetN(); n++)
		connect(hosts.Get(n), hub.Get(0), "25us");
	Ipv4GlobalRoutingHelper::PopulateRoutingTables();

	InetSocketAddress to = listen(hosts.Get(0));

	for (uint32_t n = 1; n < hosts.GetN(); n++)
		send(hosts.Get(n), to, bytes);
}

/*
 * Each of 128 hosts sends to the one 64 further on. ns-3 cannot hash flows, so each
 * direction gets static routes along a random path. That leaves it the shortest tables.
 */
static void fat_tree(uint64_t bytes)
{
	const uint32_t half = 4, count = 2 * half * half * half;
	NodeContainer hosts(count), edges(count / half), aggs(count / half), cores(half * half);
	std::map<std::pair<Ptr<Node>, Ptr<Node>>, uint32_t> interface_to;
	Ipv4StaticRoutingHelper routing;
	InternetStackHelper stack;
	std::mt19937 random;

	auto join = [&](Ptr<Node> lower, Ptr<Node> upper, bool is_trunk) {
		Ipv4InterfaceContainer ends = connect(lower, upper, "1us", is_trunk);

		interface_to[{ lower, upper }] = ends.Get(0).second;
		interface_to[{ upper, lower }] = ends.Get(1).second;
	};

	stack.SetRoutingHelper(routing);
	stack.InstallAll();
	for (uint32_t n = 0; n < count; n++) {
		uint32_t sw = n / half, up = n % half;

		join(hosts.Get(n), edges.Get(sw), false);
		join(edges.Get(sw), aggs.Get(sw - sw % half + up), true);
		join(aggs.Get(sw), cores.Get(sw % half * half + up), true);
	}

	for (uint32_t src = 0; src < count; src++) {
		uint32_t dst = (src + count / 2) % count, core = random() % cores.GetN();
		auto agg_of = [&](uint32_t host) {
			return aggs.Get(host / (half * half) * half + core / half);
		};
		Ptr<Node> path[] = { hosts.Get(src), edges.Get(src / half), agg_of(src),
				     cores.Get(core), agg_of(dst), edges.Get(dst / half),
				     hosts.Get(dst) };
		InetSocketAddress to = listen(hosts.Get(dst));

		for (size_t n = 0; n + 1 < std::size(path); n++)
			routing.GetStaticRouting(path[n]->GetObject<Ipv4>())
				->AddHostRouteTo(to.GetIpv4(), interface_to[{ path[n], path[n + 1] }]);
		send(hosts.Get(src), to, bytes);
	}
}

int main(int argc, char **argv)
{
	if (argc != 3)
		return 2;
	configure();
	(std::string(argv[1]) == "four" ? four : fat_tree)(std::stoull(argv[2]));

	Simulator::Run();
	std::cout << received << ' ' << last.GetNanoSeconds() << '\n';
	Simulator::Destroy();
}
