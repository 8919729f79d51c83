#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# In a guest: have the Docker driver store a network and an endpoint, and print
# its folder as a tar file in base64.
post() {
	printf 'POST /NetworkDriver.%s HTTP/1.0\r\nContent-Length: %d\r\n\r\n%s' "$1" "${#2}" "$2" |
		socat -,ignoreeof UNIX:/run/docker/plugins/lbc.sock >&2
}

modprobe lbc
"$LBC_TOP/tools/docker/lbc-docker" --state /run/state >&2 &
until socat -u /dev/null UNIX:/run/docker/plugins/lbc.sock; do sleep 1; done
post CreateNetwork '{"NetworkID": "net",
	"Options": {"com.docker.network.generic": {"switch": "lbc0", "mtu": "9000"}},
	"IPv4Data": [{"Pool": "10.1.0.0/24", "Gateway": "10.1.0.1/24"}],
	"IPv6Data": [{"Pool": "fd00::/64", "Gateway": "fd00::1/64"}]}'
post CreateEndpoint '{"NetworkID": "net", "EndpointID": "end", "Options": {"port": "5"},
	"Interface": {"Address": "10.1.0.2/24", "AddressIPv6": "fd00::2/64"}}'
kill $!
tar -C /run/state -c . | base64
