# SPDX-License-Identifier: GPL-2.0
"""What lbcctl top and lbcctl metrics show."""


def start_top(guest, switch="lbc0", columns=80):
    guest.run(f"""
        rm -f top.status
        tmux new-session -d -x {columns} -y 24 bash -c \
            'lbcctl top "$0" interval 300ms 2>top.err; echo $? >top.status' \
            {switch}""")


def screen(guest, wanted):
    """The first screen that matches a pattern of bash's."""
    return guest.run(f"""
        shows() {{
            tmux capture-pane -p >screen
            [[ $(<screen) =~ {wanted} ]]
        }}
        until_ok shows || {{ cat screen; false; }}
        cat screen""").splitlines()


def metrics(guest):
    text = guest.run("""
        lbcctl metrics >metrics.txt
        promtool check metrics <metrics.txt >&2
        cat metrics.txt""")
    pairs = [line.rsplit(" ", 1) for line in text.splitlines()
             if not line.startswith("#")]
    assert len(dict(pairs)) == len(pairs)
    return {series: float(value) for series, value in pairs}
