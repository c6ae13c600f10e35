"""Generates folders of logs with the seeded simulation that the demo uses."""

import random
from pathlib import Path

from robot import load_rules
from robot.demo.log_files import log_files
from robot.demo.simulation import Simulation

RULES = "dfo-hf-2025"
QSOS_EACH = 657
_UNTIDY_FAULT_RATE = 0.165  # 18% of the lines are then lost, including QSOs with stations that sent no log.
_CODECS = ("cp1251", "cp1251", "koi8-r", "cp866", "utf-8", "utf-8", "utf-8-sig")
_LOOK_ALIKES = str.maketrans("ABEKMHOPCTX", "АВЕКМНОРСТХ")


def generate_logs(folder: Path, logs: int, rules: str = RULES, qsos_each: int = QSOS_EACH, untidy: bool = False) -> int:
    """Create `folder` with the logs of a simulated contest of `logs` stations, and return the number of QSO lines."""
    contest, rng = load_rules(rules), random.Random(1)
    simulation = Simulation(contest, fault_rate=_UNTIDY_FAULT_RATE) if untidy else Simulation(contest)
    stations = simulation.run(logs, qsos_each)
    folder.mkdir()
    for file in (file for station in stations for file in log_files(station, contest)):
        (folder / file.name).write_bytes(_make_untidy(file.data, rng) if untidy else file.data)
    return sum(len(station.contacts) for station in stations)


def _make_untidy(log: bytes, rng: random.Random) -> bytes:
    """Return the log with random real-world variations: encoding, line ends, an RS column and Cyrillic look-alikes."""
    report = rng.choice(("", "59 "))
    substitutions = rng.choice(({}, {}, _LOOK_ALIKES))
    width = rng.choice((3, 3, 4))

    def retyped(line: str) -> str:
        if not line.startswith("QSO:"):
            return f"LOCATION:{line[9:].translate(substitutions)}" if line.startswith("LOCATION:") else line
        head, sent, own, call, received, theirs = line.rsplit(maxsplit=5)
        own, theirs = own.translate(substitutions), theirs.translate(substitutions)
        return f"{head} {report}{sent} {own} {call:8} {report}{received.zfill(width)} {theirs}"

    lines = map(retyped, log.decode("cp1251").split("\r\n"))
    return rng.choice(("\r\n", "\r\n", "\n")).join(lines).encode(rng.choice(_CODECS))
