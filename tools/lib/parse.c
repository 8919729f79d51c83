// SPDX-License-Identifier: GPL-2.0

#include <arpa/inet.h>
#include <ctype.h>
#include <net/if.h>
#include <netinet/ether.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fail.h"
#include "parse.h"

int parse_number(const char *what, const char *text, u64 min, u64 max,
		 u64 *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, 10);
	if (!isdigit((u8)*text) || *end || errno || *value < min || *value > max)
		return fail(-EINVAL, "%s must be %llu to %llu, not '%s'", what,
			    min, max, text);
	return 0;
}

/* The kernel takes byte 0xa0 for a space, and % for a template. */
int parse_ifname(const char *what, const char *text)
{
	if (!*text || strlen(text) >= IFNAMSIZ || !strcmp(text, ".") ||
	    !strcmp(text, "..") || strpbrk(text, "/:% \t\n\v\f\r\xa0"))
		return fail(-EINVAL,
			    "%s must be an interface name, 1 to %d bytes with no space, '/', ':' or '%%', not '%s'",
			    what, IFNAMSIZ - 1, text);
	return 0;
}

int parse_ip(const char *what, const char *text, struct cidr *ip)
{
	*ip = (struct cidr){ .family = strchr(text, ':') ? AF_INET6 : AF_INET };
	ip->prefix = 8 * cidr_size(ip);
	if (inet_pton(ip->family, text, ip->bytes) != 1)
		return fail(-EINVAL, "%s must be an IPv4 or IPv6 address, not '%s'",
			    what, text);
	return 0;
}

int parse_cidr(const char *what, const char *text, struct cidr *cidr)
{
	char *address = must(strdup(text)), *slash = strchr(address, '/');
	u64 prefix = 0;
	bool valid;

	if (slash)
		*slash = '\0';
	valid = slash && !parse_ip(what, address, cidr) &&
		!parse_number(what, slash + 1, 0, cidr->prefix, &prefix);
	free(address);
	if (!valid)
		return fail(-EINVAL,
			    "%s must be an IP address with a prefix length, such as 10.0.0.1/24 or fd00::1/64, not '%s'",
			    what, text);
	cidr->prefix = prefix;
	return 0;
}

int parse_mac(const char *what, const char *text, u8 *address)
{
	static const struct ether_addr zero;
	struct ether_addr mac;

	if (strlen(text) != strlen("00:00:00:00:00:00") ||
	    strspn(text, "0123456789abcdefABCDEF:") != strlen(text) ||
	    !ether_aton_r(text, &mac) || mac.ether_addr_octet[0] & 1 ||
	    !memcmp(&mac, &zero, sizeof(mac)))
		return fail(-EINVAL,
			    "%s must be a unicast MAC address, such as 02:00:00:00:00:01, not '%s'",
			    what, text);
	memcpy(address, &mac, sizeof(mac));
	return 0;
}

const char *cidr_text(const struct cidr *cidr, char text[CIDR_TEXT_LEN])
{
	char address[INET6_ADDRSTRLEN];

	inet_ntop(cidr->family, cidr->bytes, address, sizeof(address));
	snprintf(text, CIDR_TEXT_LEN, "%s/%u", address, cidr->prefix);
	return text;
}
