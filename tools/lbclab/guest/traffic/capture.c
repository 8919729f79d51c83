// SPDX-License-Identifier: GPL-2.0
/*
 * The file "frames": what the captured cables carry, as a tap on the wire would
 * have it. So the work that the stack leaves to a NIC is done here, on the copy:
 * checksums are finished, and a TSO frame is cut into its segments.
 *
 * Nothing here allocates, reads the clock or changes the frame.
 */

#include <linux/math64.h>
#include <net/ip.h>
#include <net/ipv6.h>
#include <net/tcp.h>

#include "capture.h"
#include "files.h"
#include "lbc_watch.h"
#include "messages.h"

/* More than Ethernet with its tags, IP with its options and TCP have together. */
#define LAB_MAX_HEADERS		512
#define LAB_JUMBO_OPTION	8

static ktime_t lab_captures_origin = KTIME_MAX;
static u64 lab_newest_ns;

void lab_captures_start(u64 origin_ns)
{
	lab_captures_origin = origin_ns;
}

void lab_captures_stop(void)
{
	lab_captures_origin = KTIME_MAX;
}

static u32 lab_kept(u32 length)
{
	return min_t(u64, length, lab_share->snaplen);
}

/* Return the room for what is kept of a frame, or NULL if it is not to be captured. */
static u8 *lab_frame_begin(u32 capture, ktime_t time, u32 length)
{
	struct lab_frame frame = { time - lab_captures_origin, length, capture };
	u32 size = sizeof(frame) + lab_kept(length);
	u8 *start = NULL;

	if (time < lab_captures_origin)
		return NULL;
	if (size <= lab_share->capture_room)
		start = lab_files_begin("frames", size);
	if (!start) {
		lab_share->captures_full_ns = frame.time_ns ?: 1;
		lab_captures_stop();
		return NULL;
	}
	lab_share->capture_room -= size;
	lab_newest_ns = max(lab_newest_ns, frame.time_ns);
	lab_share->capture_lag_ns = max(lab_share->capture_lag_ns, lab_newest_ns - frame.time_ns);
	memcpy(start, &frame, sizeof(frame));
	return start + sizeof(frame);
}

static void lab_frame_end(u8 *data, u32 length)
{
	lab_files_end(data - sizeof(struct lab_frame), data + lab_kept(length));
}

/* As skb_checksum_help(), but that only UDP has 0xffff for 0. */
static void lab_finish_checksum(const struct sk_buff *skb, u8 *data, u32 kept)
{
	u32 start = skb_checksum_start_offset(skb), at = start + skb->csum_offset;
	__sum16 sum;

	if (at >= kept)
		return;
	sum = csum_fold(skb_checksum(skb, start, skb->len - start, 0));
	if (!sum && skb->csum_offset == offsetof(struct udphdr, check))
		sum = CSUM_MANGLED_0;
	memcpy(data + at, &sum, min_t(u32, sizeof(sum), kept - at));
}

static void lab_capture_whole(const struct lbc_sighting *seen, u32 capture)
{
	const struct sk_buff *skb = seen->skb;
	u8 *data = lab_frame_begin(capture, seen->time, skb->len);

	if (!data)
		return;
	skb_copy_bits(skb, 0, data, lab_kept(skb->len));
	if (skb->ip_summed == CHECKSUM_PARTIAL)
		lab_finish_checksum(skb, data, lab_kept(skb->len));
	lab_frame_end(data, skb->len);
}

/**
 * struct lab_headers - those of one segment of a TSO frame
 * @bytes: from Ethernet's to TCP's
 * @length: of @bytes
 * @ip: IPv4's or IPv6's, in @bytes
 * @tcp: likewise
 */
struct lab_headers {
	u8 bytes[LAB_MAX_HEADERS];
	u32 length;
	void *ip;
	struct tcphdr *tcp;
};

/* BIG TCP may give an IPv6 packet a jumbo option, which its segments lose. */
static void lab_headers_copy(struct lab_headers *h, const struct sk_buff *skb)
{
	const struct ipv6hdr *ip6 = ipv6_hdr(skb);
	u32 jumbo = 0;

	if (skb_is_gso_v6(skb) && !ip6->payload_len && ip6->nexthdr == NEXTHDR_HOP &&
	    skb_network_header_len(skb) == sizeof(*ip6) + LAB_JUMBO_OPTION)
		jumbo = LAB_JUMBO_OPTION;
	skb_copy_bits(skb, 0, h->bytes, skb_tcp_all_headers(skb));
	h->length = skb_tcp_all_headers(skb) - jumbo;
	h->ip = h->bytes + skb_network_offset(skb);
	h->tcp = (void *)h->bytes + skb_transport_offset(skb) - jumbo;
	if (jumbo) {
		((struct ipv6hdr *)h->ip)->nexthdr = IPPROTO_TCP;
		memmove(h->tcp, (void *)h->tcp + jumbo, tcp_hdrlen(skb));
	}
}

/* Make the headers of the segment that has @size bytes of the payload, from @offset. */
static void lab_headers_make(struct lab_headers *h, const struct sk_buff *skb, u32 offset,
			     u32 size)
{
	u32 payload_at = skb_tcp_all_headers(skb), tcp_length = tcp_hdrlen(skb);
	u32 ip_length;
	__wsum sum;

	lab_headers_copy(h, skb);
	ip_length = h->bytes + h->length - (u8 *)h->ip + size;
	if (skb_is_gso_v6(skb)) {
		((struct ipv6hdr *)h->ip)->payload_len = htons(ip_length - sizeof(struct ipv6hdr));
	} else {
		struct iphdr *ip = h->ip;

		ip->tot_len = htons(ip_length);
		if (!(skb_shinfo(skb)->gso_type & SKB_GSO_TCP_FIXEDID))
			be16_add_cpu(&ip->id, offset / skb_shinfo(skb)->gso_size);
		ip_send_check(ip);
	}

	be32_add_cpu(&h->tcp->seq, offset);
	if (offset)
		h->tcp->cwr = 0;
	if (payload_at + offset + size < skb->len)
		tcp_flag_word(h->tcp) &= ~(TCP_FLAG_FIN | TCP_FLAG_PSH);

	/* The field has the sum of the whole frame's pseudo-header, with its length. */
	sum = csum_sub((__force __wsum)htonl(size), (__force __wsum)htonl(skb->len - payload_at));
	sum = csum_add(sum, skb_checksum(skb, payload_at + offset, size, 0));
	h->tcp->check = csum_fold(csum_partial(h->tcp, tcp_length, sum));
}

/* The segments go back to back in whole cells, and the last ends when the frame does. */
static void lab_capture_segments(const struct lbc_sighting *seen, u32 capture)
{
	const struct sk_buff *skb = seen->skb;
	u32 payload_at = skb_tcp_all_headers(skb), payload = skb->len - payload_at;
	u32 mss = skb_shinfo(skb)->gso_size, offset, size, kept;
	struct lab_headers h;
	u64 to_come = 0;
	ktime_t time;
	u8 *data;

	lab_headers_copy(&h, skb);
	for (offset = 0; offset < payload; offset += mss)
		to_come += roundup(h.length + min(mss, payload - offset), seen->cell);

	for (offset = 0; offset < payload; offset += mss) {
		size = min(mss, payload - offset);
		to_come -= roundup(h.length + size, seen->cell);
		time = seen->time - div64_u64(to_come * 8 * NSEC_PER_SEC, seen->rate);
		data = lab_frame_begin(capture, time, h.length + size);
		if (!data)
			continue;
		lab_headers_make(&h, skb, offset, size);
		kept = lab_kept(h.length + size);
		memcpy(data, h.bytes, min(kept, h.length));
		if (kept > h.length)
			skb_copy_bits(skb, payload_at + offset, data + h.length, kept - h.length);
		lab_frame_end(data, h.length + size);
	}
}

/* A port lets no other kind of GSO frame through than plain TCP's. */
void lab_capture(void *capturing)
{
	const struct lab_capturing *c = capturing;
	const struct sk_buff *skb = c->seen->skb;

	if (skb_is_gso(skb) && skb_tcp_all_headers(skb) < min_t(u32, skb->len, LAB_MAX_HEADERS))
		lab_capture_segments(c->seen, c->capture);
	else
		lab_capture_whole(c->seen, c->capture);
}
