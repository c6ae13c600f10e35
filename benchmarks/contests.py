"""Folders of logs from the seeded simulation that the demo uses."""

import random
from pathlib import Path

from robot import load_rules
from robot.demo.loggers import files_of
from robot.demo.simulation import Simulation

RULES = "dfo-hf-2025"
QSOS_EACH = 657
_UNTIDY_FAULT_RATE = 0.165  # loses 18% of the lines, with those that name a station which sent no log
_CODECS = ("cp1251", "cp1251", "koi8-r", "cp866", "utf-8", "utf-8", "utf-8-sig")
_LOOK_ALIKES = str.maketrans("ABEKMHOPCTX", "АВЕКМНОРСТХ")


def generate(folder: Path, logs: int, rules: str = RULES, qsos_each: int = QSOS_EACH, untidy: bool = False) -> int:
    """Returns the number of QSO lines."""
    contest, chance = load_rules(rules), random.Random(1)
    simulation = Simulation(contest, fault_rate=_UNTIDY_FAULT_RATE) if untidy else Simulation(contest)
    stations = simulation.run(logs, qsos_each)
    folder.mkdir()
    for file in (file for station in stations for file in files_of(station, contest)):
        (folder / file.name).write_bytes(_untidy(file.data, chance) if untidy else file.data)
    return sum(len(station.contacts) for station in stations)


def _untidy(log: bytes, chance: random.Random) -> bytes:
    """The same log as another logger writes it, and as its owner types."""
    report = chance.choice(("", "59 "))
    letters = chance.choice(({}, {}, _LOOK_ALIKES))
    width = chance.choice((3, 3, 4))

    def retyped(line: str) -> str:
        if not line.startswith("QSO:"):
            return f"LOCATION:{line[9:].translate(letters)}" if line.startswith("LOCATION:") else line
        head, sent, own, call, received, theirs = line.rsplit(maxsplit=5)
        own, theirs = own.translate(letters), theirs.translate(letters)
        return f"{head} {report}{sent} {own} {call:8} {report}{received.zfill(width)} {theirs}"

    lines = map(retyped, log.decode("cp1251").split("\r\n"))
    return chance.choice(("\r\n", "\r\n", "\n")).join(lines).encode(chance.choice(_CODECS))
