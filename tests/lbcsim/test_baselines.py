# SPDX-License-Identifier: GPL-2.0
"""The switches that the paper compares the LBC with."""

from collections import Counter, defaultdict, deque
from itertools import count, product

import pytest


class Link:
    """Serves its queues in turn. One that was empty joins the end."""

    def __init__(self):
        self.turns = deque()

    def push(self, queue, cell):
        if not queue:
            self.turns.append(queue)
        queue.append(cell)

    def serve(self, has_room):
        for _ in range(len(self.turns)):
            queue = self.turns.popleft()
            cell = queue.popleft() if has_room(queue[0]) else None
            if queue:
                self.turns.append(queue)
            if cell:
                return cell
        return None


def model_mmm(arrivals, k, depth, split):
    """The rules in Documentation/lbcsim.md, in the form that replay prints."""
    links, queues = defaultdict(Link), defaultdict(deque)
    last_cm = {u: u % k for u in range(k * k)}
    waiting, sent, rows = deque(arrivals), Counter(), []

    def im_queue(cell, r):
        return queues["im", cell["src"], r, split and cell["dst"]]

    def cm_queue(cell, i, r):
        return queues["cm", i, r, cell["dst"] if split else cell["dst"] // k]

    def om_queue(cell, r):
        return queues["om", r, cell["dst"]]

    def open_cms(cell):
        order = [(last_cm[cell["src"]] + 1 + x) % k for x in range(k)]
        return [r for r in order if len(im_queue(cell, r)) < depth]

    for slot in count():
        for v in range(k * k):
            if cell := links["om", v].serve(lambda cell: True):
                rows.append(cell | {"left_switch": slot})
        for r, j in product(range(k), repeat=2):
            if cell := links["cm", r, j].serve(
                    lambda cell: len(om_queue(cell, r)) < depth):
                cell["left_vomq"] = slot
                links["om", cell["dst"]].push(om_queue(cell, r), cell)
        for i, r in product(range(k), repeat=2):
            if cell := links["im", i, r].serve(
                    lambda cell: len(cm_queue(cell, i, r)) < depth):
                links["cm", r, cell["dst"] // k].push(cm_queue(cell, i, r),
                                                      cell)
        for u in range(k * k):
            if cell := links["voq", u].serve(open_cms):
                cell["left_voq"] = slot
                r = last_cm[u] = open_cms(cell)[0]
                links["im", u // k, r].push(im_queue(cell, r), cell)
        while waiting and waiting[0][0] == slot:
            _, u, v = waiting.popleft()
            links["voq", u].push(queues["voq", u, v], {
                "src": u, "dst": v, "seq": sent[u, v], "arrived": slot})
            sent[u, v] += 1
        if len(rows) == len(arrivals):
            return rows


@pytest.mark.parametrize("switch", ["mmm", "mmem"])
@pytest.mark.parametrize("depth", [1, 3])
def test_mmm_follows_its_rules(sim, crowded, switch, depth):
    rows = sim.replay(crowded, f"--ports 9 --switch {switch} --depth {depth}")
    assert rows == model_mmm(crowded, 3, depth, switch == "mmem")


def test_only_mmm_blocks_at_the_head_of_a_line(sim):
    """Input 0 feeds a hot output in slot 0, and then its idle neighbour."""
    arrivals = [(0, src, 0) for src in range(9) for _ in range(60)]
    arrivals += [(slot, 0, 1) for slot in range(40, 80, 2)]

    def longest_wait(switch):
        return max(row["left_switch"] - row["arrived"] for row in
                   sim.replay(arrivals, "--ports 9 --switch", switch)
                   if row["dst"] == 1)

    assert longest_wait("mmem") <= 6
    assert longest_wait("mmm") > 100


@pytest.mark.parametrize("ports, load", [(2, 0.9), (16, 0.5), (64, 0.9)])
def test_oq_delay_has_its_closed_form(sim, ports, load):
    """Karol, Hluchyj and Morgan's mean wait, and the slot to send the cell."""
    result = sim.run(f"--switch oq --ports {ports} --load {load} "
                     f"--slots {10**7 // ports}")
    exact = 1 + (ports - 1) / ports * load / (2 * (1 - load))
    assert result["delay_ci95"] < 0.03 * exact
    assert abs(result["delay_mean"] - exact) < 2 * result["delay_ci95"]


def test_mmem_runs_at_256_ports(sim):
    result = sim.run("--switch mmem --ports 256 --load 0.9 --slots 2000")
    assert result["carried"] == pytest.approx(1, abs=0.005)
    assert result["peak_central"] == result["peak_output"] == result["depth"]
