# SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note

name: lbc
protocol: genetlink-c
uapi-header: lbc_uapi.h
doc: >-
  Load-Balancing Clos-network switches. A request names its switch by either
  ifname or ifindex, and finds only the switches of its own network namespace.
  Reading is refused outside the initial user namespace. A dump sets
  NLM_F_DUMP_INTR if what it lists changed meanwhile.

definitions:
  -
    name: mode
    type: enum
    entries: [ paper, ordered, balanced, gated, oq, ethernet ]
  -
    name: central
    type: enum
    entries: [ vomq, vopq ]
  -
    name: overflow
    type: enum
    entries: [ drop, pause ]
  -
    name: multicast
    type: enum
    entries: [ flood, members ]
  -
    name: receivers
    type: enum
    entries: [ spread, switch ]
  -
    name: carrier
    type: enum
    entries: [ "off", "on" ]
  -
    name: balance
    type: enum
    entries: [ ecmp, flowlet, spray, adaptive ]
  -
    name: pfc
    type: enum
    entries: [ "off", "on" ]
  -
    name: queue-type
    type: enum
    entries: [ voq, vomq, cb, resequencer ]

attribute-sets:
  -
    name: lbc
    name-prefix: lbc-a-
    doc: The top level of every message.
    attributes:
      -
        name: ifindex
        type: u32
        doc: The switch's interface index.
      -
        name: ifname
        type: string
        doc: The switch's name.
      -
        name: settings
        type: nest
        nested-attributes: settings
        doc: In a request, the settings to change. In a reply, all.
      -
        name: port
        type: u32
        doc: A port's number, from 0.
      -
        name: busy
        type: flag
        doc: Leave out the queues that are empty.
      -
        name: device
        type: nest
        nested-attributes: device
        doc: The port's netdev. Absent if it could not be replaced.
      -
        name: stats
        type: nest
        nested-attributes: stats
        doc: One consistent snapshot of counters.
      -
        name: queue
        type: nest
        nested-attributes: queue
        doc: One queue.
      -
        name: fdb
        type: nest
        nested-attributes: fdb
        doc: One learned address.
      -
        name: port-settings
        type: nest
        nested-attributes: port-settings
        doc: In a request, the port's settings to change. In a reply, all.
      -
        name: peer
        type: nest
        nested-attributes: peer
        doc: >-
          The far end of the port's trunk. A reply has it only for a trunk. In a
          request, an empty nest parts the trunk.
      -
        name: class
        type: u32
        doc: A traffic class's number, from 0.
      -
        name: class-settings
        type: nest
        nested-attributes: class-settings
        doc: In a request, the class's settings to change. In a reply, all.
      -
        name: class-stats
        type: nest
        nested-attributes: class-stats
        multi-attr: true
        doc: The counters of each class, from class 0 up.
  -
    name: settings
    name-prefix: lbc-a-settings-
    doc: See Documentation/settings.md for the defaults and ranges.
    attributes:
      -
        name: pad
        type: pad
      -
        name: ports
        type: u32
        doc: Number of ports.
      -
        name: rate
        type: u64
        doc: Each port's rate, in bits a second.
      -
        name: cell
        type: u32
        doc: Bytes in a cell.
      -
        name: mode
        type: u32
        enum: mode
        doc: The schedule, and how order is kept.
      -
        name: central
        type: u32
        enum: central
        doc: Central queues by output module or by output port.
      -
        name: voq-size
        type: u32
        doc: Most cells in one VOQ.
      -
        name: input-size
        type: u32
        doc: Most cells in all the VOQs of one input.
      -
        name: vomq-pause
        type: u32
        doc: A VOMQ longer than this pauses its inputs.
      -
        name: vomq-resume
        type: u32
        doc: A VOMQ shorter than this resumes its inputs.
      -
        name: cb-pause
        type: u32
        doc: A CB longer than this pauses its inputs.
      -
        name: cb-resume
        type: u32
        doc: A CB shorter than this resumes its inputs.
      -
        name: vomq-size
        type: u32
        doc: >-
          Most cells in a VOMQ. 0 sets it to the least that never blocks, which
          a reply then gives.
      -
        name: cb-size
        type: u32
        doc: >-
          Most cells in a CB. 0 sets it to the least that never blocks, which a
          reply then gives.
      -
        name: fc-delay
        type: u32
        doc: Slots that a pause or resume takes to reach the inputs.
      -
        name: ecn
        type: u32
        doc: >-
          Mark packets that find more cells than this queued for their output.
          0xffffffff is off.
      -
        name: memory-limit
        type: u64
        doc: Most memory that frames in the fabric may hold, in bytes.
      -
        name: fdb-size
        type: u32
        doc: Most addresses learned on one port.
      -
        name: ageing-time
        type: u32
        doc: Seconds until a silent address is forgotten.
      -
        name: tick-us
        type: u32
        doc: >-
          Microseconds between timer expiries under load. With 0, each frame is
          delivered when it is due.
      -
        name: cpu
        type: u32
        doc: >-
          The CPU that runs the fabric. 0xffffffff lets the module choose, and
          a reply gives its choice.
      -
        name: delay
        type: u32
        doc: Nanoseconds on a port's cable, each way.
      -
        name: output-size
        type: u32
        doc: >-
          Most cells bound for one output, in all stages. 0xffffffff is off; in
          mode ethernet without a buffer-size it is 4096, which a reply gives.
      -
        name: buffer-size
        type: u32
        doc: Most cells in the whole switch. 0xffffffff is off.
      -
        name: buffer-alpha
        type: u32
        doc: >-
          An output may hold this many 128ths of what is free of buffer-size. A
          power of two. 0xffffffff is off.
      -
        name: ecn-max
        type: u32
        doc: >-
          The chance of a mark rises from ecn up to this many cells. 0xffffffff
          is off.
      -
        name: ecn-percent
        type: u32
        doc: The chance of a mark at ecn-max.
      -
        name: seed
        type: u32
        doc: Where the random numbers for marking, loss, jitter and balance start.
      -
        name: overflow
        type: u32
        enum: overflow
        doc: A frame that finds no room is lost, or holds its sender back.
      -
        name: cable-memory
        type: u64
        doc: Most memory that frames on cables may hold, in bytes.
      -
        name: multicast
        type: u32
        enum: multicast
        doc: IP multicast goes to all ports, or to the group's members.
      -
        name: receivers
        type: u32
        enum: receivers
        doc: Receivers' stacks run on other CPUs, or on the switch's.
      -
        name: loss
        type: u32
        doc: The frames in a billion that a cable loses, each way.
      -
        name: jitter
        type: u32
        doc: Nanoseconds by which a cable's delay varies either way.
      -
        name: balance
        type: u32
        enum: balance
        doc: How a frame chooses among the shortest paths.
      -
        name: flowlet-gap
        type: u32
        doc: Nanoseconds of silence after which a flow may change its path.
      -
        name: reroute-delay
        type: u64
        doc: >-
          Nanoseconds for which the paths stay as they were after a trunk fails
          or returns.
      -
        name: classes
        type: u32
        doc: Traffic classes. Only mode ethernet may have more than one.
  -
    name: port-settings
    name-prefix: lbc-a-port-settings-
    doc: The switch's side of a port's cable.
    attributes:
      -
        name: pad
        type: pad
      -
        name: rate
        type: u64
        doc: >-
          Bits a second, in both directions. 0 follows the switch's rate, which
          a reply then gives.
      -
        name: delay
        type: u32
        doc: >-
          Nanoseconds on the cable, each way. 0xffffffff follows the switch's
          delay, which a reply then gives.
      -
        name: carrier
        type: u32
        enum: carrier
        doc: Whether the cable is plugged in.
      -
        name: loss
        type: u32
        doc: >-
          This port's, in place of the switch's loss. 0xfffffffe follows
          that, and a reply then gives it.
      -
        name: jitter
        type: u32
        doc: >-
          This port's, in place of the switch's jitter. 0xfffffffe follows
          that, and a reply then gives it.
      -
        name: ecn
        type: u32
        doc: >-
          This port's, in place of the switch's ecn. 0xfffffffe follows
          that, and a reply then gives it.
      -
        name: ecn-max
        type: u32
        doc: >-
          This port's, in place of the switch's ecn-max. 0xfffffffe follows
          that, and a reply then gives it.
      -
        name: output-size
        type: u32
        doc: >-
          This port's, in place of the switch's output-size. 0xfffffffe follows
          that, and a reply then gives it.
  -
    name: class-settings
    name-prefix: lbc-a-class-settings-
    doc: A traffic class. See Documentation/classes.md.
    attributes:
      -
        name: pad
        type: pad
      -
        name: dscp
        type: u64
        doc: >-
          A bit for each code point that the class carries. In a request, 0 goes
          back to the default; a reply gives those that it does carry.
      -
        name: weight
        type: u32
        doc: Its share of what strict classes leave, in bytes. 0 is strict.
      -
        name: ecn
        type: u32
        doc: >-
          As the switch's ecn, for the class's queues. 0xfffffffe follows the
          switch's, which a reply then gives.
      -
        name: ecn-max
        type: u32
        doc: >-
          As the switch's ecn-max, for the class's queues. 0xfffffffe follows
          the switch's, which a reply then gives.
      -
        name: output-size
        type: u32
        doc: >-
          As the switch's output-size, for the class's queues. 0xfffffffe
          follows the switch's, which a reply then gives.
      -
        name: buffer-alpha
        type: u32
        doc: >-
          As the switch's buffer-alpha, for the class's queues. 0xfffffffe
          follows the switch's, which a reply then gives.
      -
        name: pfc
        type: u32
        enum: pfc
        doc: Whether the class is lossless, as under 802.1Qbb.
      -
        name: xoff
        type: u32
        doc: >-
          A sender is paused above this many cells from its port. 0xfffffffe has
          it worked out for each port.
      -
        name: xon
        type: u32
        doc: >-
          It is resumed below this many. 0xfffffffe has it worked out for each
          port.
      -
        name: headroom
        type: u32
        doc: >-
          Cells that a port may bring beyond xoff. 0xfffffffe has it worked out
          for each port.
  -
    name: class-stats
    name-prefix: lbc-a-class-stats-
    doc: The counters of a class at a port, or over all the ports of a switch.
    attributes:
      -
        name: pad
        type: pad
      -
        name: class
        type: u32
        doc: The class's number.
      -
        name: frames-out
        type: u64
        doc: Frames of the class delivered.
      -
        name: bytes-out
        type: u64
        doc: Bytes of those frames.
      -
        name: output-cells
        type: u64
        doc: Cells in the class's queue at the output.
      -
        name: output-drops
        type: u64
        doc: Frames of the class dropped on their way to this output.
      -
        name: ecn-marks
        type: u64
        doc: Packets of the class marked Congestion Experienced.
      -
        name: paused-ns
        type: u64
        doc: Time for which the port kept the class paused at its sender.
      -
        name: pauses
        type: u64
        doc: Pauses that the port sent for the class.
      -
        name: output-paused-ns
        type: u64
        doc: >-
          Time for which the far end of a trunk kept the class paused at this
          output.
      -
        name: input-cells
        type: u64
        doc: Cells of the class that came in by the port.
      -
        name: input-peak
        type: u64
        doc: Most cells of the class ever held that came in by one port.
      -
        name: deadlocks
        type: u64
        doc: Times that a circle of pauses stopped the class at an output.
      -
        name: deadlocked
        type: u64
        doc: Outputs at which a circle of pauses has stopped the class for good.
      -
        name: xoff-cells
        type: u64
        doc: The xoff in effect at the port, or 0 without pfc.
      -
        name: xon-cells
        type: u64
        doc: The xon in effect at the port, or 0 without pfc.
      -
        name: headroom-cells
        type: u64
        doc: The headroom in effect at the port, or 0 without pfc.
  -
    name: peer
    name-prefix: lbc-a-peer-
    doc: >-
      A port of another switch in the same network namespace. A request names
      the switch by either ifindex or ifname; a reply has both.
    attributes:
      -
        name: ifindex
        type: u32
        doc: The switch's interface index.
      -
        name: ifname
        type: string
        doc: The switch's name.
      -
        name: port
        type: u32
        doc: The port's number.
  -
    name: device
    name-prefix: lbc-a-device-
    doc: A port's netdev.
    attributes:
      -
        name: ifindex
        type: u32
        doc: Its index, in its own namespace.
      -
        name: ifname
        type: string
        doc: Its name.
      -
        name: address
        type: binary
        display-hint: mac
        doc: Its MAC address.
      -
        name: mtu
        type: u32
        doc: Its MTU.
      -
        name: up
        type: flag
        doc: It is up.
      -
        name: netnsid
        type: s32
        doc: >-
          Its namespace, as the switch's knows it. Absent if they are the same.
  -
    name: stats
    name-prefix: lbc-a-stats-
    doc: The counters of a switch or a port.
    attributes:
      -
        name: pad
        type: pad
      -
        name: drops
        type: nest
        nested-attributes: drops
        doc: Frames lost, by reason.
      -
        name: latency
        type: nest
        nested-attributes: bucket
        multi-attr: true
        doc: >-
          The buckets of the latency histogram that are not empty, in rising
          order.
      -
        name: frames-in
        type: u64
        doc: Frames that entered the switch, a flood once for each copy.
      -
        name: bytes-in
        type: u64
        doc: Bytes of the frames that entered.
      -
        name: frames-out
        type: u64
        doc: Frames delivered.
      -
        name: bytes-out
        type: u64
        doc: Bytes of the frames delivered.
      -
        name: frames-queued
        type: u64
        doc: Frames that entered and are still inside.
      -
        name: floods
        type: u64
        doc: Frames copied to every other port.
      -
        name: output-drops
        type: u64
        doc: Frames dropped on their way to this output.
      -
        name: cells-out
        type: u64
        doc: Cells sent by the output.
      -
        name: output-cells
        type: u64
        doc: Cells anywhere in the fabric that are bound for the output.
      -
        name: input-cells
        type: u64
        doc: Cells in the input's VOQs.
      -
        name: input-peak
        type: u64
        doc: Most cells ever in the VOQs of one input.
      -
        name: hold-slots
        type: u64
        doc: Slots for which the hold-down barred a VOQ that had cells.
      -
        name: cb-pause-slots
        type: u64
        doc: Slots spent paused, summed over the output's CBs.
      -
        name: reordered-cells
        type: u64
        doc: Cells that left after a later cell of their flow.
      -
        name: ecn-marks
        type: u64
        doc: Packets for the output marked Congestion Experienced.
      -
        name: latency-sum-ns
        type: u64
        doc: Time that the delivered frames spent in the fabric.
      -
        name: memory-bytes
        type: u64
        doc: Memory charged to the frames in the fabric.
      -
        name: fdb-entries
        type: u64
        doc: Addresses held, counting aged ones not yet reused.
      -
        name: fdb-refused
        type: u64
        doc: Frames whose source was not learned for want of room.
      -
        name: vomq-pause-slots
        type: u64
        doc: Slots spent paused, summed over the VOMQs. Not for a port.
      -
        name: memory-stalls
        type: u64
        doc: >-
          Turns that an input lost for want of memory for a cell. Not for a
          port.
      -
        name: slots
        type: u64
        doc: Slots gone by, idle ones included. Not for a port.
      -
        name: slipped-slots
        type: u64
        doc: >-
          Slots of real time lost because the CPU did not keep up. Not for a
          port.
      -
        name: timer-fires
        type: u64
        doc: Expiries of the slot timer. Not for a port.
      -
        name: qdisc-drops
        type: u64
        doc: Frames that the port's qdisc dropped before the switch saw them.
      -
        name: paused-ns
        type: u64
        doc: Time for which a frame waited on the port's link for room.
      -
        name: cable-bytes
        type: u64
        doc: Memory charged to the frames on the port's cable, both ways.
      -
        name: latency-p50-ns
        type: u64
        doc: >-
          Median latency of the delivered frames. This and the next three are
          absent until there is one.
      -
        name: latency-p99-ns
        type: u64
        doc: Latency that 99 in 100 delivered frames did not exceed.
      -
        name: latency-p999-ns
        type: u64
        doc: Latency that 999 in 1000 delivered frames did not exceed.
      -
        name: latency-max-ns
        type: u64
        doc: Greatest latency of a delivered frame.
      -
        name: output-peak
        type: u64
        doc: Most cells ever bound for one output, in mode ethernet.
  -
    name: drops
    name-prefix: lbc-a-drops-
    doc: Counts of frames, by why each was lost.
    attributes:
      -
        name: pad
        type: pad
      -
        name: voq-full
        type: u64
        doc: Its VOQ would have passed voq_size.
      -
        name: input-full
        type: u64
        doc: Its input would have passed input_size.
      -
        name: memory-limit
        type: u64
        doc: Its input had used its share of memory_limit.
      -
        name: no-memory
        type: u64
        doc: An allocation failed.
      -
        name: runt
        type: u64
        doc: It was shorter than an Ethernet header.
      -
        name: bad-source
        type: u64
        doc: Its source was zero or a group address.
      -
        name: same-port
        type: u64
        doc: Its destination is on the port it came from.
      -
        name: no-port
        type: u64
        doc: It needed flooding, and no other port was up and wanted it.
      -
        name: port-down
        type: u64
        doc: Its input or output went down.
      -
        name: too-big
        type: u64
        doc: It was too large for the output's MTU.
      -
        name: output-full
        type: u64
        doc: Its output would have passed output_size.
      -
        name: buffer-full
        type: u64
        doc: The switch would have passed buffer_size, or its output its share.
      -
        name: no-carrier
        type: u64
        doc: The cable of its input or output was pulled.
      -
        name: cable-full
        type: u64
        doc: Its cable had used its share of cable_memory.
      -
        name: ring-full
        type: u64
        doc: >-
          Its port's transmit ring was full, and there was no qdisc to wait in.
      -
        name: loss
        type: u64
        doc: A cable lost it, by the chance that loss gives.
      -
        name: no-route
        type: u64
        doc: No trunks led to its destination, or the paths changed on its way.
      -
        name: headroom-full
        type: u64
        doc: >-
          Its class is lossless, and its input would have passed xoff and
          headroom.
  -
    name: bucket
    name-prefix: lbc-a-bucket-
    doc: A bucket of the latency histogram.
    attributes:
      -
        name: pad
        type: pad
      -
        name: le-ns
        type: u64
        doc: Its upper bound, a power of two. The lower is half that.
      -
        name: frames
        type: u64
        doc: Frames delivered with such a latency.
  -
    name: queue
    name-prefix: lbc-a-queue-
    doc: A queue. Which attributes it has depends on its type.
    attributes:
      -
        name: pad
        type: pad
      -
        name: type
        type: u32
        enum: queue-type
        doc: The kind of queue.
      -
        name: input
        type: u32
        doc: The input u of a VOQ.
      -
        name: output
        type: u32
        doc: The output v of a VOQ, CB or resequencer.
      -
        name: com
        type: u32
        doc: The COM r of a VOMQ or CB.
      -
        name: link
        type: u32
        doc: The input p of a VOMQ's COM.
      -
        name: om
        type: u32
        doc: The output module j of a VOMQ.
      -
        name: depth
        type: u32
        doc: Cells in it now.
      -
        name: peak
        type: u32
        doc: The most cells that it has held.
      -
        name: paused
        type: flag
        doc: A VOMQ or CB is paused now.
      -
        name: pause-slots
        type: u64
        doc: Slots that a VOMQ or CB has spent paused.
      -
        name: hold-slots
        type: u64
        doc: Slots for which the hold-down barred a VOQ that had cells.
      -
        name: reordered-cells
        type: u64
        doc: Cells of a VOQ's flow that left after a later one.
      -
        name: drops
        type: nest
        nested-attributes: drops
        doc: Frames that a VOQ refused.
  -
    name: fdb
    name-prefix: lbc-a-fdb-
    doc: An entry of the forwarding table.
    attributes:
      -
        name: address
        type: binary
        display-hint: mac
        doc: The MAC address.
      -
        name: port
        type: u32
        doc: The port that it was last seen on.
      -
        name: age
        type: u32
        doc: Seconds since then.

operations:
  list:
    -
      name: switch-get
      doc: Get a switch's settings, or dump those of all switches.
      attribute-set: lbc
      do:
        request: &switch
          attributes: [ ifindex, ifname ]
        reply: &settings
          attributes: [ ifindex, ifname, settings ]
      dump:
        reply: *settings
    -
      name: switch-new
      doc: >-
        Make a switch. Settings that are left out come from the module's
        parameters and the defaults.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ ifname, settings ]
    -
      name: switch-set
      doc: >-
        Change all the given settings, or none. This may wait up to five
        seconds for the fabric to drain, and then fail with EBUSY.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request: *settings
    -
      name: switch-del
      doc: Delete a switch with its ports, wherever they are, and its trunks.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request: *switch
    -
      name: switch-new-ntf
      doc: A switch was made.
      notify: switch-get
      mcgrp: monitor
    -
      name: switch-change-ntf
      doc: A switch's settings or name changed.
      notify: switch-get
      mcgrp: monitor
    -
      name: switch-del-ntf
      doc: A switch is being deleted.
      notify: switch-get
      mcgrp: monitor
    -
      name: stats-get
      doc: Get the counters of a switch as a whole.
      attribute-set: lbc
      do:
        request: *switch
        reply:
          attributes: [ ifindex, ifname, stats, class-stats ]
    -
      name: port-get
      doc: Get a port's settings, netdev and counters, or dump all ports.
      attribute-set: lbc
      do:
        request: &port
          attributes: [ ifindex, ifname, port ]
        reply: &port-reply
          attributes: [ ifindex, ifname, port, port-settings, peer, device,
                        stats, class-stats ]
      dump:
        request: *switch
        reply: *port-reply
    -
      name: port-reset
      doc: >-
        Replace a port's netdev, wherever it is, with a new one that is down,
        in the switch's namespace, with the port's first name, address and MTU.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request: *port
    -
      name: port-change-ntf
      doc: >-
        A port's netdev was replaced or moved, went up or down, or got another
        name, address or MTU; or the port's settings or peer changed. The
        message has no stats.
      notify: port-get
      mcgrp: monitor
    -
      name: queue-get
      doc: >-
        Dump the queues that have been offered a cell since the fabric was
        last replaced.
      attribute-set: lbc
      dump:
        request:
          attributes: [ ifindex, ifname, busy ]
        reply:
          attributes: [ ifindex, ifname, queue ]
    -
      name: fdb-get
      doc: Dump the addresses that a switch has learned and that have not aged.
      attribute-set: lbc
      dump:
        request: *switch
        reply:
          attributes: [ ifindex, ifname, fdb ]
    -
      name: port-set
      doc: >-
        Change a port's peer and all the given settings, or nothing. Both ports
        of a new trunk must be down, beside their switches, and in no other
        trunk. A trunk's rate, delay, jitter, loss and carrier change at both
        ends.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request:
          attributes: [ ifindex, ifname, port, port-settings, peer ]
    -
      name: class-get
      doc: >-
        Get the settings in effect of a class, or dump those of all a switch's
        classes. Outside mode ethernet there is just class 0.
      attribute-set: lbc
      do:
        request:
          attributes: [ ifindex, ifname, class ]
        reply: &class
          attributes: [ ifindex, ifname, class, class-settings ]
      dump:
        request: *switch
        reply: *class
    -
      name: class-set
      doc: Change all the given settings of a class, or none.
      attribute-set: lbc
      flags: [ admin-perm ]
      do:
        request: *class
    -
      name: class-change-ntf
      doc: A class's settings changed.
      notify: class-get
      mcgrp: monitor

mcast-groups:
  list:
    -
      name: monitor
