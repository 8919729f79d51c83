# SPDX-License-Identifier: GPL-2.0
"""Whether a run came to its end, and whether its result can be trusted."""

import errno
import os
from dataclasses import dataclass

from lbclab.engines.handover import OUT_OF_MEMORY
from lbclab.engines.share import SIZE
from lbclab.model.experiment import LONGEST_NS, MOST_ROWS, QUIET_NS
from lbclab.results import pauses
from lbclab.results.figures import Results
from lbclab.units import brief_time

# A few crowded events are commands that are starting.
CROWDED_SHARE = 0.02
CROWDED_EVENTS = 20
LATE_START_NS = 1000


@dataclass(frozen=True)
class Clock:
    """How well the guest's CPU kept up."""

    busy_share: float
    timer_events: int
    crowded_events: int
    worst_lateness_ns: int
    worst_start_ns: int
    slipped_slots: int

    @classmethod
    def of(cls, results: Results) -> "Clock":
        end = results.end
        return cls(round(end["busy_ns"] / max(results.duration_ns, 1), 4),
                   end["events"], end["crowded"], end["worst_ns"],
                   results.measured.share.state().worst_start_ns,
                   results.stats["slipped_slots"])

    def distortions(self) -> list[str]:
        found = []
        if self.slipped_slots:
            found.append(
                f"The switch's clock slipped by {self.slipped_slots:,} slots, "
                "so the switch was slower than its rate.")
        if self.crowded_events > max(CROWDED_EVENTS,
                                     CROWDED_SHARE * self.timer_events):
            found.append(
                "The guest's CPU was too busy: it held up "
                f"{self.crowded_events / self.timer_events:.0%} of the "
                "timer's events, and worked for "
                f"{self.busy_share:.0%} of the time.")
        if self.worst_start_ns > LATE_START_NS:
            found.append(f"A flow started {brief_time(self.worst_start_ns)} "
                         "late, as the guest's CPU was busy.")
        return found


def unfinished(results: Results) -> str:
    waiting = results.commands.unfinished()
    waiting += [f"the flow from h{row.src} to h{row.dst}"
                for row in results.rows if row.end_ns is None]
    waiting += [f"'{name}'" for name in sorted({
        *(row.name for row in results.requests if not row.end_ns),
        *(row.name for row in results.rounds if not row.end_ns)})]
    return (", ".join(waiting[:3]) or "the experiment") + (
        f" and {len(waiting) - 3} more" if waiting[3:] else "")


def fault(results: Results) -> str:
    """Why the traffic module could not go on."""
    number = results.end["fault"]
    if number in (errno.ENOMEM, errno.ENOBUFS):
        return OUT_OF_MEMORY
    if number == errno.EFBIG:
        return (f"the results are larger than the limit of {SIZE >> 20} MB; "
                "record less often")
    graph = results.experiment.messages.graph
    message = results.measured.share.state().failed - 1
    if message < 0:
        return ("an idle connection has failed, or the switch was deleted or "
                f"its ports changed: {os.strerror(number)}")
    channel = graph.channels[graph.channel_of[message]]
    src, dst = [channel.src, channel.dst][::-1 if graph.is_reply[message]
                                          else 1]
    if number in (errno.EADDRNOTAVAIL, errno.EADDRINUSE):
        return (f"h{src} cannot start another flow to h{dst}: it has no free "
                f"{'UDP' if channel.udp else 'TCP'} port; widen "
                "net.ipv4.ip_local_port_range in [sysctl], or lower the load")
    got, = results.measured.share.results(message, 1)
    return (f"TCP gave up the flow from h{src} to h{dst} after {got.bytes:,} "
            f"bytes ({os.strerror(number)}); see the drops in stats.json for "
            "what stopped its frames")


def failure(results: Results) -> str | None:
    """Why the experiment did not run to its end."""
    experiment, ending = results.experiment, results.end["ending"]
    advice = ("give the experiment a 'duration', or put a command that "
              "never ends in the background")
    if (ending == "memory" or results.stats["drops"]["no_memory"]
            or results.stats["memory_stalls"]):
        killed = [f", and killed {who}" for who in results.commands.killed()]
        return OUT_OF_MEMORY.replace(";", "".join(killed[:1]) + ";")
    gave_up = results.end["fault"] == errno.ETIMEDOUT
    waited = ending == "quiet" or (ending == "time"
                                   and not experiment.duration_ns)
    if (gave_up or waited) and (circles := pauses.lasting(results)):
        return (f"{circles[0]}, and {unfinished(results)} never ended"
                + "; give the experiment a 'duration' to study that" * waited)
    if results.end["fault"]:
        return fault(results)
    if ending == "failure":
        return results.commands.failure()
    if ending == "spin":
        return results.commands.spin()
    if ending == "quiet":
        return (f"{unfinished(results)} hangs: no frame has moved for "
                f"{brief_time(QUIET_NS)} of virtual time; {advice}")
    if ending == "time" and not experiment.duration_ns:
        if experiment.end_ns < LONGEST_NS:
            advice = (f"record.csv is at its limit of {MOST_ROWS:,} rows, "
                      f"so record less often, or {advice}")
        return (f"{unfinished(results)} had not ended after "
                f"{brief_time(results.duration_ns)} of virtual time; "
                + advice)
    return None
