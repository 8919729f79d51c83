# SPDX-License-Identifier: GPL-2.0
"""The command line."""

import argparse
import signal
import sys
import textwrap
from contextlib import closing
from pathlib import Path

from lbclab import report as page
from lbclab import units
from lbclab.api.calls import Result
from lbclab.api.plot import plot as save_plot
from lbclab.api.plot import plots
from lbclab.api.run import Run
from lbclab.api.sweep import Sweep
from lbclab.cli import screen
from lbclab.cli.lists import split_values
from lbclab.engines.engine import Debugging
from lbclab.errors import BadInput, LabError
from lbclab.progress import printable, say
from lbclab.readers import settings
from lbclab.readers.document import Document
from lbclab.results import folder

EXIT_FAILURE, EXIT_USAGE = 1, 2
# Of a menu, in the list of plots.
MOST_CHOICES = 12


def timeout(text: str) -> int:
    ns = units.parse(text, units.TIME | {"": 10**9})
    if not ns:
        raise argparse.ArgumentTypeError(f"must be a time such as 600s, not "
                                         f"'{text}'")
    return ns


def seconds(text: str) -> float:
    ns = 0 if text == "0" else units.parse(text, units.TIME)
    if ns is None:
        raise argparse.ArgumentTypeError(
            f"must be a time such as 20ms, not '{text}': "
            + units.fault(text, units.TIME))
    return ns / 1e9


def jobs(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError(f"must be 1 to 1024, not '{text}'")
    return int(text)


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="lbclab", allow_abbrev=False, description="Run Linux's TCP and "
        "this machine's programs through an lbc switch, in virtual time.",
        epilog="lbclab(1) describes the experiment's file.")
    parser.add_argument("--version", action="store_true",
                        help="print the version")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    run, sweep, report, plot = (
        commands.add_parser(name, help=text, description=text,
                            allow_abbrev=False) for name, text in [
            ("run", "run an experiment"),
            ("sweep", "run an experiment with every combination of values"),
            ("report", "draw runs, sweeps or recordings in one page"),
            ("plot", "save one of the report's plots, or list them")])

    run.add_argument("--out", type=Path, metavar="DIR",
                     help="the results' folder (default: FILE's name with "
                     "-results, here)")
    sweep.add_argument("--out", type=Path, metavar="DIR", required=True,
                       help="gets summary.csv, and a folder for each point")
    for command, value in (run, "VALUE"), (sweep, "VALUE,VALUE..."):
        command.add_argument("file", type=Path, metavar="FILE",
                             help="the experiment, in TOML")
        command.add_argument("--set", action="append", default=[],
                             metavar=f"KEY={value}",
                             help="replace a value, such as switch.mode")
        command.add_argument("--seed", metavar="N",
                             help="the same as --set seed=N (default 1)")
        command.add_argument("--timeout", type=timeout, metavar="TIME",
                             help="give a run up after this much real time")
    run.add_argument("--console", action="store_true",
                     help="show the guest's console, and keep it")
    run.add_argument("--gdb", action="store_true",
                     help="run the guest's kernel under gdb")
    sweep.add_argument("--jobs", type=jobs, metavar="N",
                       help="points at a time (default: one for each core)")
    sweep.add_argument("--force", action="store_true",
                       help="run the points that are done again too")
    for command in report, plot:
        command.add_argument("runs", type=Path, nargs="+", metavar="RUN",
                             help="a folder of results, or a recording of "
                             "lbcctl's")
    report.add_argument("--out", type=Path, metavar="FILE.html", required=True,
                        help="the page to write")
    plot.add_argument("--list", action="store_true",
                      help="list the plots, with their menus")
    plot.add_argument("--plot", metavar="NAME", help="the plot to save")
    plot.add_argument("--out", type=Path, metavar="FILE",
                      help="a .svg or .png, or a .csv of the plot's points")
    plot.add_argument("--choose", action="append", default=[],
                      metavar="MENU=VALUE", help="as port=0 or colour=drops")
    plot.add_argument("--hide", action="append", default=[], metavar="LABEL",
                      help="leave out the line with this label in the legend")
    plot.add_argument("--from", type=seconds, metavar="TIME", dest="start",
                      help="where the axis of time starts")
    plot.add_argument("--to", type=seconds, metavar="TIME", dest="stop",
                      help="where it ends")
    return parser


def pairs_of(option: str, words: list[str], form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, equals, value = word.partition("=")
        if not key or not equals:
            raise BadInput(f"{option} {word}: write {form}")
        if key in pairs:
            raise BadInput(f"{option} {key}: it is given twice")
        pairs[key] = value
    return pairs


def changes_of(args: argparse.Namespace) -> dict[str, str]:
    return pairs_of(
        "--set", args.set + [f"seed={args.seed}"] * (args.seed is not None),
        "KEY=VALUE, such as switch.mode=balanced")


def run(args: argparse.Namespace) -> int:
    wanted = Run(Document.read(args.file), changes_of(args), args.timeout,
                 Debugging(args.console, args.gdb))
    experiment = wanted.experiment
    out = wanted.folder(args.out)
    for note in wanted.document.notes:
        say(f"lbclab: note: {note}")

    with closing(screen.RunBar(not args.gdb)) as bar:
        result = Result(wanted.execute(out, bar))
    record = result.about
    print(screen.summary(record, result.stats))
    print(printable(f"  {'results':12}{out / 'report.html'}"), flush=True)
    for warning in record["warnings"]:
        say(f"lbclab: warning: {warning}")
    if record["distortions"]:
        say(
            "lbclab: warning: this result is distorted. "
            + " ".join(record["distortions"])
            + (" Raise 'dilation', or leave it out."
               if experiment.guest.dilation else
               " No larger dilation has helped."))
    return 0


def sweep(args: argparse.Namespace) -> int:
    grid = Sweep(Document.read(args.file),
                 {key: split_values(key, text)
                  for key, text in changes_of(args).items()},
                 args.out, args.timeout, args.force)
    grid.execute(args.jobs)
    print(printable(grid.summary()), end="")
    grid.check()
    return 0


def report(args: argparse.Namespace) -> int:
    page.write(args.runs, args.out)
    return 0


def list_plots(runs: list[Path]) -> None:
    for name, (title, menus) in plots(runs).items():
        print(printable(f"{name:20}{title}"))
        for menu, words in menus.items():
            more = [f"... ({len(words)} in all)"] * (len(words) > MOST_CHOICES)
            print(printable(textwrap.fill(
                " ".join(words[:MOST_CHOICES] + more), 79,
                initial_indent=f"{'':22}{menu}: ", subsequent_indent=" " * 24,
                break_on_hyphens=False, break_long_words=False)))


def plot(args: argparse.Namespace) -> int:
    if args.list:
        if args.plot or args.out or args.choose or args.hide:
            raise BadInput("--list saves nothing; give it by itself")
        list_plots(args.runs)
    elif args.plot and args.out:
        save_plot(args.runs, args.plot, args.out, start=args.start,
                  stop=args.stop, hide=args.hide, choose=pairs_of(
                      "--choose", args.choose, "MENU=VALUE, such as port=0"))
    else:
        raise BadInput("give --plot NAME and --out FILE, or --list to see the "
                       "names")
    return 0


def interrupt(number: int, frame: object) -> None:
    """Once: a second signal must not cut the cleaning up short."""
    for ending in folder.ENDINGS:
        signal.signal(ending, signal.SIG_IGN)
    raise KeyboardInterrupt(number)


def main() -> int:
    parser = make_parser()
    args = parser.parse_args()
    for ending in folder.ENDINGS:
        # nohup is obeyed.
        if ending != signal.SIGHUP or not signal.getsignal(ending):
            signal.signal(ending, interrupt)
    try:
        if args.version:
            print("lbclab", settings.version())
            return 0
        if not args.command:
            parser.error("give a command: run, sweep, report or plot")
        return {"run": run, "sweep": sweep, "report": report,
                "plot": plot}[args.command](args)
    except (LabError, OSError) as error:
        print(printable(f"lbclab: {error}"), file=sys.stderr)
        return EXIT_USAGE if isinstance(error, BadInput) else EXIT_FAILURE
    except KeyboardInterrupt as error:
        print("lbclab: interrupted; earlier results are as they were"
              + ", and the same command resumes" * (args.command == "sweep"),
              file=sys.stderr)
        return 128 + int(error.args[0])
