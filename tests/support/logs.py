"""Builds small logs, so that a test can show its input beside its assertions."""

from functools import cache

from robot import load_rules
from robot.admission.batch import read_files
from robot.admission.review import review_logs
from robot.admission.selection import choose_filings
from robot.files.kinds import File
from robot.judging.contest import judge_filings

DFO, AMUR, SAMARA, OMSK = "dfo-hf-2025", "amur-vhf", "samara-vhf-2024", "omsk-vhf-2021"
OPERATOR = "Образцов, Иван, Ильич, 1970, КМС"
rules_named = cache(load_rules)


def cabrillo(call, location, lines, category="", operators=(OPERATOR,), header="", name=None):
    """Return a Cabrillo file with these header values and QSO lines."""
    tags = ["START-OF-LOG: 3.0", f"CALLSIGN: {call}", f"LOCATION: {location}", f"CATEGORY: {category}"]
    tags += [*(f"OPERATORS: {person}" for person in operators), *header.splitlines()]
    return File(name or f"{call}.LOG", "\n".join([*tags, *lines, "END-OF-LOG:", ""]).encode())


def dfo(call, district, *qsos, category="SOAB", **more):
    """Return a log for the DFO contest.

    Each QSO is `kHz time sent-serial call received-serial district`. A complete `QSO:` line is kept as it is.
    """

    def line(qso):
        if "QSO:" in qso:
            return qso
        khz, time, serial, rest = qso.split(maxsplit=3)
        return f"QSO: {khz} PH 2025-02-28 {time} {call} {serial} {district} {rest}"

    return cabrillo(call, district, map(line, qsos), category, **more)


def amur(call, locator, *qsos, category="D", **more):
    """Return a log for the Amur contest. Each QSO is `band mode time sent-serial call received-exchange`."""

    def line(qso):
        band, mode, time, serial, rest = qso.split(maxsplit=4)
        return f"QSO: {band} {mode} 2012-09-15 {time} {call} {locator}{serial} {rest}"

    return cabrillo(call, locator, map(line, qsos), category, **more)


def edi(call, locator, *records, band="144 MHz", category="SOMB", name=None, **keys):
    """Return an EDI file with these QSO records. `keys` add or replace header fields."""
    header = {
        "PCall": call,
        "PWWLo": locator,
        "PAdr1": "Primerovka",
        "PSect": category,
        "PBand": band,
        "RName": "Образцов Иван Ильич",
        "RAdr1": "ул. Примерная, д. 1",
        "MOpe1": "Образцов;Иван;Ильич;КМС",
    } | keys
    lines = ["[REG1TEST;1]", *(f"{key}={value}" for key, value in header.items()), f"[QSORecords;{len(records)}]"]
    return File(name or f"{call}_{band.split()[0]}.EDI", "\r\n".join([*lines, *records, ""]).encode("cp1251"))


def round_robin(stations):
    """Return DFO logs in which every station works every other on 80 m.

    `stations` maps a call to its district, its number of extra QSOs (at most 8) and optionally arguments for `dfo`.
    The extra QSOs are on 160 m with R3ZZZ, a check log.
    """
    qsos = {call: [] for call in [*stations, "R3ZZZ"]}
    districts = {call: station[0] for call, station in stations.items()} | {"R3ZZZ": "MO01"}

    def work(first, second, khz, time):
        serials = {call: len(qsos[call]) + 1 for call in (first, second)}
        for own, other in ((first, second), (second, first)):
            qsos[own].append(f"{khz} {time} {serials[own]} {other} {serials[other]} {districts[other]}")

    for index, call in enumerate(stations):
        for other in list(stations)[:index]:
            work(call, other, 3650, "1200")
        for tour in range(stations[call][1]):
            work(call, "R3ZZZ", 1850, f"{12 + tour // 2}{tour % 2 * 30:02}")
    options = {call: station[2] for call, station in stations.items() if len(station) > 2}
    return [dfo(call, districts[call], *lines, **options.get(call, {})) for call, lines in qsos.items() if lines]


def _rules(rules):
    return rules_named(rules) if isinstance(rules, str) else rules


def read(rules, file):
    """Return the one log that the file contains."""
    (log,) = read_files([file], _rules(rules)).logs
    return log


def reviewed(rules, *files):
    """Return the review that these files would get as one submission."""
    batch = read_files(files, _rules(rules))
    return review_logs(batch.logs, _rules(rules), others=batch.extra_file_findings() if batch.logs else batch.unread)


def codes(checked):
    """Return the code of each finding in a review or a log."""
    return [finding.code for finding in checked.findings]


class Judged:
    """The results of judging these files, indexed by call."""

    def __init__(self, rules, *files):
        choice = choose_filings(read_files(files, _rules(rules)).logs, _rules(rules))
        assert not choice.left_out, [finding.code for finding in choice.left_out]
        self.results = judge_filings(choice.filings, _rules(rules))

    def __getitem__(self, call):
        return next(result for result in self.results.entries if result.entry.call == call)

    def verdicts(self, call):
        return [line.verdict for line in self[call].lines]

    def places(self, standing):
        tables = [table for table in self.results.tables if table.standing.id == standing]
        return [(row.place, row.name) for table in tables for row in table.rows]

    def awards(self, call):
        """Return the entry's awards as `kind standing`, without team awards."""
        grants = [(grant.award.kind, grant.placing and grant.placing.table.standing.id) for grant in self[call].awards]
        return [f"{kind} {standing or ''}".strip() for kind, standing in grants if standing != "TEAMS"]
