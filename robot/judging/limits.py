"""The verdicts that a log earns by itself under the rule file's conditions: on QSOs that do not count, and on time."""

from collections import Counter
from collections.abc import Iterable
from operator import attrgetter

from robot.judging import time_limits
from robot.judging.directory import Directory
from robot.judging.model import Breach, Entry, Line
from robot.judging.scoring import repeat_keys
from robot.judging.senders import sort_alternatives
from robot.judging.sheet import Sheet, holds
from robot.judging.totals import counted_keys
from robot.language import Phrase
from robot.radio.bands import Band
from robot.regulation.limit_rules import BandChanges, BandStay, Gap, Limit, OperatingTime, TourLimit
from robot.regulation.parts import Cited, Verdict
from robot.regulation.score_rules import scopes
from robot.regulation.vocabulary import basics, names_in, needs_other_logs


def apply_limits(entry: Entry, lines: list[Line], directory: Directory) -> None:
    """Before pairing: such a line still pairs, so the partner keeps the QSO."""
    rules = directory.rules
    sort_alternatives(entry, lines, directory)
    _mark_unclaimed(entry, lines)
    if entry.listener or not (rules.qso.forbidden or rules.limits.all):
        return
    on_air = sorted((line for line in lines if not line.verdict), key=attrgetter("minute"))
    sheet = Sheet(directory, entry, on_air)
    for ban in rules.qso.forbidden:
        refs = (ref for name in names_in(ban.when) for ref in basics(name, "partner", rules))
        if directory.entries or not any(needs_other_logs(ref, rules) for ref in refs):
            _mark(
                ((line, Phrase("limits.banned", reason=ban.reason)) for line in sheet.select(ban.when)),
                ban,
                "not_allowed",
            )
    for limit in rules.limits.all:
        if holds(limit.when, entry, directory):
            verdict, breaches = _breaches(limit, sheet, lines)
            _mark(breaches, limit, verdict)


def charge_partners(logs: Iterable[list[Line]], directory: Directory) -> None:
    """After the cross-check: a limit may cost the QSO to both sides."""
    if any(limit.costs == "both" for limit in directory.rules.limits.all):
        for line in [line for lines in logs for line in lines if line.breach]:
            rule, other = line.breach and line.breach.rule, line.partner
            if line.breach and isinstance(rule, Limit) and rule.costs == "both" and other and other.verdict == "ok":
                why = Phrase("limits.by_partner", call=line.own, why=line.breach.why)
                other.verdict, other.breach = line.verdict, Breach(rule, why)


def _mark(breaches: Iterable[tuple[Line, Phrase]], rule: Cited, verdict: Verdict) -> None:
    for line, why in breaches:
        if not line.verdict:
            line.verdict, line.breach = verdict, Breach(rule, why)


def _breaches(limit: Limit, sheet: Sheet, logged: list[Line]) -> tuple[Verdict, time_limits.Breaches]:
    lines = sheet.lines
    match limit:
        case TourLimit():
            return "wrong_tour", time_limits.wrong_tours(lines, limit)
        case Gap():
            # A QSO that is not claimed, or is lost for its form, was made all the same, and parts two others.
            lines = sorted((line for line in logged if line.tour and line.qso.call), key=attrgetter("minute"))
            sheet = Sheet(sheet.directory, sheet.entry, lines)
            # Where a repeat is allowed after a while, any repeat may be one that counts.
            repeats = range(sheet.size) if sheet.rules.repeats.after_minutes else repeat_keys(sheet)
            return "too_soon", time_limits.short_gaps(
                lines, limit, sheet.keys(["qso.call", *scopes(limit.per)]), repeats
            )
        case BandChanges():
            return "band_change", time_limits.too_many_changes(lines, limit)
        case BandStay():
            new = _new_multipliers(sheet) if limit.new_multipliers else set()
            return "band_change", time_limits.short_stays(lines, limit, new)
    assert isinstance(limit, OperatingTime)
    return "over_time", time_limits.overtime(lines, limit)


def _new_multipliers(sheet: Sheet) -> set[Line]:
    """As the operator saw it on the air: by the log alone."""
    new: set[Line] = set()
    for rule in sheet.rules.scoring.multipliers:
        rows = list(zip(counted_keys(rule, sheet), sheet.lines, strict=True))
        new.update({key: line for key, line in reversed(rows) if key[0] is not None}.values())
    return new


def _mark_unclaimed(entry: Entry, lines: list[Line]) -> None:
    category = entry.category
    if category and (category.tours or category.header_bands):
        bands = _chosen_bands(entry, lines, category.header_bands) if category.header_bands else ()
        for line in lines:
            if not line.verdict and (
                (bands and line.qso.band not in bands) or (category.tours and line.tour not in category.tours)
            ):
                line.verdict = "not_claimed"


def _chosen_bands(entry: Entry, lines: list[Line], most: int) -> list[Band | None]:
    """Those that the header names. Of too many, or of none, those with the most QSOs."""
    busy = Counter(line.qso.band for line in lines if not line.verdict)
    if entry.declared.bands:
        return [*sorted(entry.declared.bands, key=lambda band: -busy[band])[:most]]
    return [band for band, _ in busy.most_common(1)]
