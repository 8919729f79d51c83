# SPDX-License-Identifier: GPL-2.0

# Only lbclab's native kernel has it built in.
CONFIG_LBC ?= m
obj-$(CONFIG_LBC) := lbc.o
# From the top layer to the bottom one. See Documentation/layers.md.
lbc-y := lbc_main.o lbc_netlink.o
lbc-y += $(addprefix netlink/,family.o get.o link_ops.o notify.o put.o request.o set.o)
lbc-y += $(addprefix device/,change.o ethtool.o lan.o params.o port.o ports.o \
	 queues.o registry.o snapshot.o stats.o switch.o trunks.o watch.o)
lbc-$(CONFIG_DCB) += device/dcb.o
lbc-y += $(addprefix datapath/,advance.o balance.o cable.o classify.o clock.o \
	 count.o deadlock.o deliver.o fdb.o forward.o frame.o groups.o latency.o \
	 link.o nic.o pfc.o qdisc.o receive.o ring.o room.o route.o sender.o \
	 transmit.o trunk.o tune.o waker.o)
lbc-y += $(addprefix core/,cells.o core.o ethernet.o scheduler.o timebase.o view.o)
lbc-y += lbc_fabric.o
lbc-y += $(addprefix fabric/,express.o flow_control.o limits.o memory.o still.o \
	 trace.o)
lbc-y += $(addprefix include/,lbc_classes.o lbc_counters.o lbc_ports.o \
	 lbc_settings.o lbc_table.o)

ccflags-y := -I$(src) -I$(src)/include

# Stable kernels backport API changes, so ask the headers, not the version.
# lbc_compat.h uses the answers. $(call lbc-probe,NAME,header,word)
lbc-probe = $(shell grep -qsw '$(3)' $(srctree)/include/$(2) && echo -DLBC_HAVE_$(1))

ccflags-y += $(call lbc-probe,CPU_IS_ISOLATED,linux/cpuset.h,cpuset_cpu_is_isolated)
ccflags-y += $(call lbc-probe,DEACTIVATE_RESET,net/sch_generic.h,reset_needed)
ccflags-y += $(call lbc-probe,GENL_INFO_DUMP,net/genetlink.h,genl_info_dump)
ccflags-y += $(call lbc-probe,HRTIMER_SETUP,linux/hrtimer.h,hrtimer_setup)
ccflags-y += $(call lbc-probe,NETNS_IMMUTABLE,linux/netdevice.h,netns_immutable)
ccflags-y += $(call lbc-probe,NETNS_LOCAL,linux/netdevice.h,netns_local)
ccflags-y += $(call lbc-probe,NEWLINK_PARAMS,net/rtnetlink.h,rtnl_newlink_params)
ccflags-y += $(call lbc-probe,NO_TX_TARGET,net/dropreason-core.h,NO_TX_TARGET)

# LBC_KUNIT=y links the KUnit suites into the module.
ifeq ($(LBC_KUNIT),y)
include $(src)/tests/kunit/Kbuild.include
endif
