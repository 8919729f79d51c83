// SPDX-License-Identifier: GPL-2.0
/*
 * Which class a frame is in. A host's NIC chooses its queue by this, and each switch
 * on the way asks afresh.
 */

#include <linux/if_vlan.h>

#include "datapath/classify.h"

/* As many as the stack looks through. */
#define LBC_MAX_VLAN_TAGS	8

/* Give the classes from number @from on their defaults. */
void lbc_classes_reset(struct lbc_classes *classes, u32 from)
{
	for (; from < LBC_MAX_CLASSES; from++)
		lbc_class_settings_init(&classes->settings[from]);
}

/* Follow their own settings, and the switch's. */
void lbc_classes_configure(struct lbc_classes *classes, const struct lbc_settings *s)
{
	u32 i;

	for (i = 0; i < LBC_DSCPS; i++)
		WRITE_ONCE(classes->by_dscp[i], lbc_class_of_dscp(classes->settings, s, i));
	classes->lossless = 0;
	for (i = 0; i < s->classes; i++)
		if (classes->settings[i].pfc)
			classes->lossless |= BIT(i);
	classes->in_use = s->classes > 1 || classes->lossless;
}

/* By the DSCP of IPv4 or IPv6. All else is in class 0. skb->data is at the Ethernet header. */
u32 lbc_classify(const struct lbc_classes *classes, const struct sk_buff *skb)
{
	const __be16 *words;
	__be16 buf[2];
	u32 tags;

	/* A type, and the 16 bits that follow it. */
	for (tags = 0; tags <= LBC_MAX_VLAN_TAGS; tags++) {
		words = skb_header_pointer(skb, 2 * ETH_ALEN + tags * VLAN_HLEN, sizeof(buf), buf);
		if (!words)
			break;
		if (words[0] == htons(ETH_P_IP))
			return READ_ONCE(classes->by_dscp[(ntohs(words[1]) >> 2) % LBC_DSCPS]);
		if (words[0] == htons(ETH_P_IPV6))
			return READ_ONCE(classes->by_dscp[(ntohs(words[1]) >> 6) % LBC_DSCPS]);
		if (!eth_type_vlan(words[0]))
			break;
	}
	return 0;
}
