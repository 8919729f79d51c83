/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A CNI plugin that gives a container a port of an lbc switch. It keeps no
 * state: an attached port carries an alias that names its attachment.
 *
 * Functions here return 0, or a positive CNI error code with its failure().
 */
#ifndef _LBC_CNI_H
#define _LBC_CNI_H

#include <json.h>

#include "fail.h"
#include "plug.h"

/* Those below 100 are the specification's. */
enum cni_code {
	CNI_BAD_VERSION		= 1,
	CNI_UNKNOWN_KEY		= 2,
	CNI_BAD_ENVIRONMENT	= 4,
	CNI_IO_FAILED		= 5,
	CNI_BAD_JSON		= 6,
	CNI_BAD_CONFIG		= 7,
	CNI_TRY_LATER		= 11,
	CNI_SWITCH_FAILED	= 100,
	CNI_NO_MODULE		= 101,
	CNI_IPAM_FAILED		= 102,
	CNI_CHECK_FAILED	= 103,
};

enum cni_command { CNI_ADD, CNI_DEL, CNI_CHECK, CNI_VERSION };

/**
 * struct request - what the runtime asks for
 * @command: from CNI_COMMAND
 * @container_id: from CNI_CONTAINERID
 * @netns: from CNI_NETNS; DEL may have none
 * @ifname: from CNI_IFNAME
 * @text: the configuration, as it came
 * @config: the same, parsed; it owns the strings and objects below
 * @version: its cniVersion
 * @network: its name
 * @switch_name: its switch
 * @port: its port, or PORT_ANY
 * @mtu: its mtu, or 0
 * @mac: the MAC address to give the port, if @has_mac
 * @has_mac: the runtime asked for one
 * @ipam: the type of its IPAM plugin, or NULL
 * @dns: its dns, or NULL
 * @previous: its prevResult, or NULL
 */
struct request {
	enum cni_command command;
	const char *container_id;
	const char *netns;
	const char *ifname;
	const char *text;
	struct json_object *config;
	const char *version;
	const char *network;
	const char *switch_name;
	u32 port;
	u32 mtu;
	u8 mac[ETH_ALEN];
	bool has_mac;
	const char *ipam;
	struct json_object *dns;
	struct json_object *previous;
};

/* The addresses and routes that a result gives to one interface. */
struct lease {
	struct cidr *addresses;
	struct route *routes;
	size_t address_count;
	size_t route_count;
};

/* field.c */
int json_read(const char *what, const char *text, size_t length,
	      struct json_object **object);
int field_get(struct json_object *object, const char *key, enum json_type type,
	      struct json_object **value);
int field_string(struct json_object *object, const char *key, const char **text);
int field_number(struct json_object *object, const char *key, u32 min, u32 max,
		 u32 *number);
int field_objects(struct json_object *object, const char *key,
		  struct json_object **array, size_t *length);

/* request.c */
extern const char *const cni_commands[];
extern const char *const cni_versions[];
int request_read_command(struct request *request);
int request_read(struct request *request, const char *text, size_t length);

/* result.c */
#define EVERY_INTERFACE	((u32)-1)
int lease_read(struct json_object *result, u32 interface, struct lease *lease);
void lease_free(struct lease *lease);
int result_find(const struct request *request, u32 *interface, const char **mac);
struct json_object *result_build(const struct request *request,
				 const struct port_info *port,
				 struct json_object *ipam_result);

/* ipam.c */
int ipam_run(const struct request *request, enum cni_command command,
	     struct json_object **result);

/* attachment.c */
int cni_add(const struct request *request);
int cni_del(const struct request *request);
int cni_check(const struct request *request);

#endif
