/* SPDX-License-Identifier: GPL-2.0 */
/* Each names @what, and the valid values, in its failure. */
#ifndef _LBC_TOOLS_PARSE_H
#define _LBC_TOOLS_PARSE_H

#include <linux/types.h>
#include <netinet/in.h>

/* An IP address and a prefix length. The family is 0 if there is none. */
struct cidr {
	u8 family;
	u8 prefix;
	u8 bytes[sizeof(struct in6_addr)];
};

static inline size_t cidr_size(const struct cidr *cidr)
{
	return cidr->family == AF_INET ? sizeof(struct in_addr) :
					 sizeof(struct in6_addr);
}

int parse_number(const char *what, const char *text, u64 min, u64 max,
		 u64 *value);
int parse_ifname(const char *what, const char *text);
int parse_ip(const char *what, const char *text, struct cidr *ip);
int parse_cidr(const char *what, const char *text, struct cidr *cidr);
int parse_mac(const char *what, const char *text, u8 *address);

#define CIDR_TEXT_LEN	(INET6_ADDRSTRLEN + sizeof("/128"))

const char *cidr_text(const struct cidr *cidr, char text[CIDR_TEXT_LEN]);

#endif
