# SPDX-License-Identifier: GPL-2.0

obj-m := lbc.o
lbc-y := lbc_main.o lbc_params.o lbc_switch.o lbc_change.o lbc_port.o \
	 lbc_ethtool.o lbc_link.o lbc_fdb.o lbc_forward.o lbc_fabric.o \
	 lbc_fabric_mem.o lbc_express.o lbc_clock.o lbc_stats.o lbc_netlink.o \
	 lbc_netlink_get.o lbc_netlink_put.o lbc_netlink_notify.o \
	 lbc_settings.o lbc_counters.o

ccflags-y := -I$(src)

# Stable kernels backport API changes, so ask the headers, not the version.
# lbc_compat.h uses the answers. $(call lbc-probe,NAME,header,word)
lbc-probe = $(shell grep -qw '$(3)' $(srctree)/include/$(2) && echo -DLBC_HAVE_$(1))

ccflags-y += $(call lbc-probe,GENL_INFO_DUMP,net/genetlink.h,genl_info_dump)
ccflags-y += $(call lbc-probe,HRTIMER_SETUP,linux/hrtimer.h,hrtimer_setup)
ccflags-y += $(call lbc-probe,NETNS_IMMUTABLE,linux/netdevice.h,netns_immutable)
ccflags-y += $(call lbc-probe,NETNS_LOCAL,linux/netdevice.h,netns_local)
ccflags-y += $(call lbc-probe,NEWLINK_PARAMS,net/rtnetlink.h,rtnl_newlink_params)

# LBC_KUNIT=y links the KUnit suites into the module.
ifeq ($(LBC_KUNIT),y)
include $(src)/tests/kunit/Kbuild.include
endif
