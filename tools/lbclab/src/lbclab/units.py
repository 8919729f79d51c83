# SPDX-License-Identifier: GPL-2.0
"""Times, sizes and rates: reading them, and writing them briefly."""

import re
from decimal import Decimal

# Each table gives nanoseconds, bytes or bits a second.
Units = dict[str, int]

PREFIXES = {"": 0, "k": 1, "m": 2, "g": 3, "t": 4}

TIME: Units = {unit + ending: 1000**power
               for power, unit in enumerate(["ns", "us", "ms", "s"])
               for ending in ("", "ec", "ecs")}
TIME |= {unit + plural: 10**9 * seconds for plural in ("", "s")
         for unit, seconds in [("second", 1), ("min", 60), ("minute", 60),
                               ("hour", 3600)]}
TIME |= {"m": TIME["min"], "h": TIME["hour"]}

# As in tc, a setting's time is in microseconds unless it has a unit.
BARE_TIME: Units = TIME | {"": TIME["us"]}
# As in tc, a kb is 1024 bytes.
SIZE: Units = {prefix + unit: 1024**power for prefix, power in PREFIXES.items()
               for unit in ("", "b", "byte", "bytes", "ib" * bool(prefix))}

RATE: Units = {prefix + binary + unit: base**power
               for prefix, power in PREFIXES.items()
               for binary, base in [("i" * bool(prefix), 1024), ("", 1000)]
               for unit in ("", "bit", "bits", "bit/s", "bits/s", "bit/sec",
                            "bits/sec", "b/s", "bps")}

QUANTITY = re.compile(r"((?:[0-9]{1,30}(?:\.[0-9]{0,30})?|\.[0-9]{1,30})"
                      r"(?:e[-+]?[0-9]{1,2})?)\s*([a-z/%]*)")


def split(text: str) -> tuple[Decimal, str] | None:
    """A number, and its unit in lower case."""
    match = QUANTITY.fullmatch(re.sub("[\xb5\u03bc]", "u",
                                      text.strip().lower()))
    return (Decimal(match[1]), match[2]) if match else None


def parse(text: str, units: Units) -> int | None:
    """None unless it is a number in these units, and whole in the least.
    0 needs no unit."""
    number, unit = split(text) or (Decimal(), "?")
    if not number and not unit:
        return 0
    if unit not in units:
        return None
    value = number * units[unit]
    # As in ns-3, MB/s and MBps are bytes.
    if units is RATE and re.search(r"B(ps|/s)\s*$", text):
        value *= 8
    return None if units[unit] == 1 and value != int(value) else int(value)


def doubt(text: str, units: Units) -> str | None:
    """If it can be read in two ways, how parse() does, and the other way."""
    value = parse(text, units)
    if not value:
        return None
    if units is RATE and re.search("bps$", text.strip(), re.I):
        if re.search(r"Bps\s*$", text):
            return (f"is read as bytes a second, so {brief_rate(value)}, and "
                    f"not {brief_rate(value / 8)}")
        return (f"is read as {brief_rate(value)}, as ns-3 reads it; tc and "
                f"lbcctl read bytes, so {brief_rate(8 * value)}")
    if units is SIZE and (found := re.search(r"([KMGT])([Bb])\s*$", text)):
        power = PREFIXES[found[1].lower()]
        decimal = value * 1000**power // 1024**power
        return (f"is read as {value:,} bytes, as tc reads it, and not as "
                f"{decimal:,} " + ("bytes" if found[2] == "B" else "bits"))
    return None


def fault(text: str, units: Units) -> str:
    """Why parse() cannot read it."""
    number, unit = split(text) or (None, "")
    if number is None:
        return ("a comma could be a decimal one or part thousands; write 1.5 "
                "or 1500" if re.search(r"\d,\d", text)
                else "it is not a number and a unit")
    if unit in units:
        return "it is not a whole number of " + (
            "ns" if units is TIME else "bytes" if units is SIZE else "bit/s")
    if not unit:
        return "it needs a unit"
    if units is RATE and unit in SIZE:
        return (f"'{unit}' could be bits or bytes a second; write "
                f"{number}{unit[0]}bit for bits, or "
                f"{number}{unit[0].upper()}B/s for bytes")
    return f"'{unit}' is no unit of " + (
        "time" if units is TIME else "size" if units is SIZE else "rate")


def scaled(value: float, units: list[str]) -> str:
    """Three digits, in the unit that fits. Each is 1000 times the last."""
    for unit in units[:-1]:
        if value < 999.5:
            return f"{value:.3g} {unit}"
        value /= 1000
    return f"{value:{'.3g' if value < 999.5 else '.0f'}} {units[-1]}"


def brief_time(ns: float) -> str:
    return scaled(ns, ["ns", "us", "ms", "s"])


def brief_size(size: float) -> str:
    """As tc and experiments have them, in powers of 1024."""
    power = min(4, max(0, (int(size).bit_length() - 1) // 10))
    unit = ["B", "KiB", "MiB", "GiB", "TiB"][power]
    return f"{size / 1024**power:.4g} {unit}"


def brief_rate(bits: float) -> str:
    return scaled(bits, ["bit/s", "kbit/s", "Mbit/s", "Gbit/s", "Tbit/s"])
