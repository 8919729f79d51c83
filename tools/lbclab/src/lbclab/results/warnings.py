# SPDX-License-Identifier: GPL-2.0
"""What limited a result, when that was not the network that was described.

Each warning is a sentence or two, and names its remedy.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from lbclab.engines.plan import SYSCTLS
from lbclab.engines.share import NONE, PATH_NODES
from lbclab.model.experiment import MOST_TCP_ROWS
from lbclab.readers.demand import CollectiveTable, RequestTable
from lbclab.readers.linux import BUFFER_SYSCTLS, CONGESTION_SYSCTL
from lbclab.results import pauses
from lbclab.results.figures import Results, Row
from lbclab.results.tables import Request, Round, as_text
from lbclab.units import brief_rate, brief_size, brief_time

RTO_SYSCTL = "net.ipv4.tcp_rto_min_us"
ECN_SYSCTL = "net.ipv4.tcp_ecn"

# Of a flow's busy time. TCP counts both in ticks, so it takes a few of those.
LIMITED_SHARE = 0.2
MEASURABLE_US = 20_000


def socket_buffers(results: Results) -> Iterator[str]:
    """As little as half of a buffer is window, and the rest is overhead."""
    network = results.experiment.network
    sysctls = {**SYSCTLS, **network.sysctls}
    limits = [words[2] for name in BUFFER_SYSCTLS
              if (words := sysctls[name].split())[2:] and words[2].isdecimal()]
    most = min(map(int, limits), default=0)
    held = []
    for row, got in zip(results.rows, results.got.values()):
        if row.bytes <= most or not most or row.datagrams:
            continue
        path = network.path(row.src, row.dst)
        trip_ns = 2 * sum(port.delay_ns for port in path)
        pipe = min(port.rate for port in path) * trip_ns / 8e9
        lasted_ns = (row.end_ns or results.duration_ns) - row.start_ns
        if pipe > most / 2 and (
                got.limited_us > LIMITED_SHARE * got.busy_us
                if got.busy_us >= MEASURABLE_US
                else row.bytes * trip_ns / lasted_ns > most / 4):
            held.append((pipe, row, lasted_ns))
    if held:
        pipe, row, lasted_ns = max(held, key=lambda flow: flow[0])
        size = 1 << int(4 * pipe).bit_length()
        yield (f"The socket's buffer, not the network, held the flow from "
               f"h{row.src} to h{row.dst} to "
               f"{brief_rate(row.bytes * 8e9 / lasted_ns)}"
               + f", and {len(held) - 1:,} more" * (len(held) > 1)
               + f": its path holds {brief_size(pipe)}. In [sysctl], raise "
               f"the last number of {' and '.join(BUFFER_SYSCTLS)} to {size}.")


def default_limits(results: Results) -> Iterator[str]:
    """The file sets one limit, and meets another that it does not mention."""
    network = results.experiment.network
    ports = defaultdict(list)
    for port in network.ports:
        ports[port.switch.name].append(port.settings)
    for switch in network.switches:
        given, values = switch.settings.words, switch.settings.values
        asked = [(each.values[name], name)
                 for each in [switch.settings, *ports[switch.name]]
                 for name in ("voq_size", "output_size", "buffer_size")
                 if name in each.words and each.values[name] != "off"]
        stats = results.stats["switches"][switch.name]
        for limit, reason in [("voq_size", "voq_full"),
                              ("input_size", "input_full")]:
            met = stats["drops"][reason] or (
                stats["paused_ns"] and values["mode"] != "ethernet"
                and stats["input_peak"] > 0.9 * values[limit])
            cells, name = max(asked, default=(0, ""))
            if met and limit not in given and cells > values[limit]:
                yield (f"The default {limit} of {values[limit]:,} cells "
                       f"capped a sender's queue below the {name} of "
                       f"{cells:,}. Set {limit} = {cells} too.")


def marking(results: Results) -> Iterator[str]:
    experiment = results.experiment
    sysctls = experiment.network.sysctls
    used = {name or sysctls.get(CONGESTION_SYSCTL)
            for name in experiment.traffic.congestions}
    settings = [port.switch.settings.values | port.settings.values
                for port in experiment.network.ports]
    settings += [each.values for switch in experiment.network.switches
                 for each in switch.classes.settings]
    settings += [event.values for event in experiment.events
                 if "ecn" in event.words]
    marks = [each for each in settings if each["ecn"] != "off"]
    is_known = not (experiment.traffic.commands or experiment.guest.modules
                    or experiment.guest.kernel)
    if "dctcp" in used and not marks:
        yield ("DCTCP got no marks, and so acted as Reno does: 'ecn' is off. "
               "Set it in [switch] to the cells above which to mark.")
    elif not marks or results.stats["ecn_marks"]:
        return
    elif (is_known and "dctcp" not in used
          and sysctls.get(ECN_SYSCTL, "2") in ("0", "2")):
        yield ("'ecn' is set, but no flow asks for ECN, so the switch marked "
               f'nothing. Use congestion = "dctcp", or set {ECN_SYSCTL} = 1 '
               "in [sysctl].")
    elif any(results.stats["drops"][reason] for reason
             in ("voq_full", "input_full", "output_full", "buffer_full")):
        yield ("The switch dropped frames for want of room, and marked none. "
               "Set 'ecn' below the limits of its queues.")


def ties(results: Results) -> Iterator[str]:
    """A workload's flows start at random, which breaks their ties."""
    experiment = results.experiment
    if experiment.traffic.workloads or any(
            settings.values["jitter"] not in (0, "auto")
            for port in experiment.network.ports
            for settings in (port.settings, port.switch.settings)):
        return
    losers = max(sum(port["drops"]["output_full"]
                     + port["drops"]["buffer_full"] > 0
                     for port in switch["ports"])
                 for switch in results.stats["switches"].values())
    if losers > 1:
        yield (f"{losers} senders lost frames at a queue that they share. "
               "With no jitter their frames meet in the same nanosecond, and "
               'a fixed order decides whose are lost. Set jitter = "1us" in '
               "[switch], or as much as its delay allows.")


def idle_classes(results: Results) -> Iterator[str]:
    """A class's number is easily taken for its code point."""
    for switch in results.experiment.network.switches:
        for number, own in enumerate(switch.classes.settings):
            counted = results.stats["classes"][number:number + 1]
            if own.words and own.values["dscp"] != "none" and not any(
                    each["frames_out"] or each["output_drops"]
                    for each in counted):
                yield (f"Class {number} has settings, but no frame was in it. "
                       f"It carries DSCP {own.values['dscp']}: give the "
                       "traffic such a 'dscp'.")


def coarse_timeouts(results: Results) -> Iterator[str]:
    asked = results.experiment.network.sysctls.get(RTO_SYSCTL, "")
    hz = results.experiment.guest.hz
    tick_ns = 10**9 // hz
    if asked.isdecimal() and int(asked) * 1000 < 2 * tick_ns:
        yield (f"{RTO_SYSCTL} asks for {brief_time(int(asked) * 1000)}, but "
               f"at hz = {hz} a timeout takes at least "
               f"{brief_time(2 * tick_ns)} to {brief_time(3 * tick_ns)}. "
               + ("Set hz = 1000 for finer ticks." if hz < 1000 else
                  "No hz is finer, so quote that figure."))


def cut_off(results: Results) -> Iterator[str]:
    if never := len(results.experiment.traffic.flows) - len(results.rows):
        yield (f"The duration ended before {never:,} of the flows could "
               "start, so flows.csv has no row for them. Lengthen 'duration'.")
    left = sum(bool(row.size) and not row.end_ns for row in results.rows)
    if left and any(row.end_ns for row in results.rows):
        yield (f"The duration cut {left:,} of the flows off, so the "
               "completion times leave out the slowest. Lengthen 'duration', "
               "or leave it out and give a workload a 'stop'.")


def cut_off_messages(results: Results) -> Iterator[str]:
    """A closed loop always has one under way, which is no cause for doubt
    until it has outlasted all that ended."""
    kinds: dict[str, Sequence[Request | Round]] = {
        "requests": results.requests, "collectives' rounds": results.rounds}
    for kind, rows in kinds.items():
        longest_ns = max((row.end_ns - row.start_ns for row in rows
                          if row.end_ns), default=0)
        if left := sum(results.duration_ns - row.start_ns > longest_ns
                       for row in rows if not row.end_ns):
            yield (f"The duration cut {left:,} of the {kind} off, so their "
                   "times leave out the slowest. Lengthen 'duration'.")


def never_begun(results: Results) -> Iterator[str]:
    """Those that waited for others, or for their connections."""
    begun = {row.name for row in results.requests} | {
        row.name for row in results.rounds}
    for source in results.experiment.traffic.sources:
        if (isinstance(source, (RequestTable, CollectiveTable))
                and as_text(source.name) not in begun):
            yield (f"The duration ended before '{source.name}' could start. "
                   "Lengthen 'duration'.")


def all_warm_up(results: Results) -> Iterator[str]:
    rows: list[Row | Request | Round] = [*results.rows, *results.requests,
                                         *results.rounds]
    warmup_ns = results.experiment.warmup_ns
    if rows and all(row.start_ns < warmup_ns for row in rows):
        yield (f"All the traffic started within the warm-up of "
               f"{brief_time(warmup_ns)}, so the summary has none of it. "
               "Shorten 'warmup', or leave it out.")


def too_late(results: Results) -> Iterator[str]:
    """Without a duration, nothing waits for these."""
    experiment = results.experiment
    late = [(event.at_ns, "an event") for event in experiment.events
            if event.at_ns > results.duration_ns]
    late += [(command.start_ns, f"the command '{command.name}'") for command
             in experiment.traffic.commands[len(results.commands.ends):]]
    if late:
        at_ns, what = min(late)
        yield (f"The run ended at {brief_time(results.duration_ns)}, before "
               f"{what} at {brief_time(at_ns)}. Make that earlier, or give "
               "the experiment a 'duration'.")


def kernel_warning(results: Results) -> Iterator[str]:
    if results.end["warned"]:
        yield ("The guest's kernel printed a WARNING, which is a bug in it or "
               "in a module. Run with --console to see where.")


def tcp_rows(results: Results) -> Iterator[str]:
    if (results.experiment.records_tcp
            and not results.measured.share.state().tcp_rows):
        yield (f"tcp.csv stops at its limit of {MOST_TCP_ROWS:,} rows. "
               "Lengthen the 'interval' in [record].")


def full_captures(results: Results) -> Iterator[str]:
    if full_ns := results.measured.share.state().captures_full_ns:
        yield (f"The captures stop at {brief_time(full_ns)}, at their limit "
               f"of {brief_size(results.experiment.capture_bytes)} in all. In "
               "[record], set snaplen = 96 to keep only the headers, or "
               "capture fewer cables.")


def unknown_paths(results: Results) -> Iterator[str]:
    if count := sum(got.path == NONE and not got.path_varied
                    for got in results.got.values()):
        yield (f"The 'path' of {count:,} flows is empty, as the frames took "
               f"more ways than the {PATH_NODES:,} that the lab can tell "
               "apart. A capture shows which flows cross a cable.")


def warnings(results: Results) -> list[str]:
    """Each once, however many switches give cause for it."""
    checks = [kernel_warning, pauses.warnings, socket_buffers, default_limits,
              marking, ties, idle_classes, coarse_timeouts, cut_off,
              cut_off_messages, never_begun, all_warm_up, too_late, tcp_rows,
              full_captures, unknown_paths]
    return list(dict.fromkeys(sentence for check in checks
                              for sentence in check(results)))
