"""Give verdicts for the rule file's forbidden QSOs and its limits on tours, gaps, band changes and operating time."""

from collections import Counter
from collections.abc import Iterable
from operator import attrgetter

from robot.judging.evaluation.evaluator import RuleEvaluator, condition_holds
from robot.judging.evaluation.exchange_alternatives import assign_alternatives
from robot.judging.evaluation.station_directory import StationDirectory
from robot.judging.limits import time_limits
from robot.judging.model import Breach, Entry, Line
from robot.judging.scoring.scorer import repeat_keys
from robot.judging.scoring.totals import counted_keys
from robot.language import Phrase
from robot.radio.bands import Band
from robot.regulation.tables.common import CitedTable, Verdict
from robot.regulation.tables.limits import BandChanges, BandStay, Gap, Limit, OperatingTime, RepeatLimit, TourLimit
from robot.regulation.tables.scoring import scope_value_names
from robot.regulation.vocabulary import base_values, needs_other_logs, value_names_in


def apply_limits(entry: Entry, lines: list[Line], directory: StationDirectory) -> None:
    """Give a verdict to each line that is outside the entry's category, is forbidden, or breaks a limit.

    It first moves ambiguous exchange values to the right parts. Call it before pairing: a line with such a verdict
    still pairs, so the partner keeps the QSO.
    """
    rules = directory.rules
    assign_alternatives(entry, lines, directory)
    _mark_unclaimed(entry, lines)
    bans, limits = ((), rules.limits.repeats) if entry.listener else (rules.qso.forbidden, rules.limits.all)
    if not (bans or limits):
        return
    valid_lines = sorted((line for line in lines if not line.verdict), key=attrgetter("minute"))
    evaluator = RuleEvaluator(directory, entry, valid_lines)
    for ban in bans:
        refs = (ref for name in value_names_in(ban.when) for ref in base_values(name, "partner", rules))
        if directory.entries or not any(needs_other_logs(ref, rules) for ref in refs):
            banned = [(line, Phrase("limits.banned", reason=ban.reason)) for line in evaluator.select(ban.when)]
            _mark_breaches(banned, ban, "not_allowed")
    for limit in limits:
        if condition_holds(limit.when, entry, directory):
            verdict, breaches = _find_breaches(limit, evaluator, lines)
            _mark_breaches(breaches, limit, verdict)


def void_partner_qsos(logs: Iterable[list[Line]], directory: StationDirectory) -> None:
    """Void the partner's confirmed QSO wherever a line breaks a limit that costs both sides.

    Call it after the cross-check.
    """
    if not any(limit.costs == "both" for limit in directory.rules.limits.all):
        return
    # Collect first, because the loop adds breaches to other lines.
    breaches = [(line, line.breach) for lines in logs for line in lines if line.breach]
    for line, breach in breaches:
        rule, other = breach.rule, line.partner
        if isinstance(rule, Limit) and rule.costs == "both" and other and other.verdict == "ok":
            why = Phrase("limits.by_partner", call=line.own, why=breach.why)
            other.verdict, other.breach = line.verdict, Breach(rule, why)


def _mark_breaches(breaches: Iterable[tuple[Line, Phrase]], rule: CitedTable, verdict: Verdict) -> None:
    """Set the verdict and the broken rule on each of these lines that has no verdict yet."""
    for line, why in breaches:
        if not line.verdict:
            line.verdict, line.breach = verdict, Breach(rule, why)


def _find_breaches(
    limit: Limit, evaluator: RuleEvaluator, all_lines: list[Line]
) -> tuple[Verdict, time_limits.Breaches]:
    """Return the verdict for breaking this limit, and the lines that break it, each with an explanation."""
    lines = evaluator.lines
    match limit:
        case TourLimit():
            return "wrong_tour", time_limits.wrong_tours(lines, limit)
        case Gap():
            # An unclaimed or malformed QSO was still made, so it counts as a QSO between two others.
            lines = sorted((line for line in all_lines if line.tour and line.qso.call), key=attrgetter("minute"))
            evaluator = RuleEvaluator(evaluator.directory, evaluator.entry, lines)
            # If the rules allow a repeat after some minutes, any repeat may count, so each gets its own key.
            repeats = range(evaluator.size) if evaluator.rules.repeats.after_minutes else repeat_keys(evaluator)
            return "too_soon", time_limits.short_gaps(
                lines, limit, evaluator.keys(["qso.call", *scope_value_names(limit.per)]), repeats
            )
        case RepeatLimit():
            return "not_allowed", time_limits.too_many_repeats(
                lines, limit, evaluator.keys(scope_value_names(limit.per))
            )
        case BandChanges():
            return "band_change", time_limits.too_many_changes(lines, limit)
        case BandStay():
            new = _new_multipliers(evaluator) if limit.new_multipliers else set()
            return "band_change", time_limits.short_stays(lines, limit, new)
    assert isinstance(limit, OperatingTime)
    return "over_time", time_limits.overtime(lines, limit)


def _new_multipliers(evaluator: RuleEvaluator) -> set[Line]:
    """Return the lines that are the first to work a multiplier.

    Only this log is used, because the operator knew nothing else during the contest.
    """
    new: set[Line] = set()
    for rule in evaluator.rules.scoring.multipliers:
        rows = list(zip(counted_keys(rule, evaluator), evaluator.lines, strict=True))
        new.update({key: line for key, line in reversed(rows) if key[0] is not None}.values())
    return new


def _mark_unclaimed(entry: Entry, lines: list[Line]) -> None:
    """Mark as `not_claimed` the lines outside the tours or the chosen bands of the entry's category."""
    category = entry.category
    if category and (category.tours or category.header_bands):
        bands = _chosen_bands(entry, lines, category.header_bands) if category.header_bands else ()
        for line in lines:
            if not line.verdict and (
                (bands and line.qso.band not in bands) or (category.tours and line.tour not in category.tours)
            ):
                line.verdict = "not_claimed"


def _chosen_bands(entry: Entry, lines: list[Line], max_bands: int) -> list[Band | None]:
    """Return the bands that count for an entry whose category lets it choose up to `max_bands`.

    These are the bands in its header. If it names too many, those with the most QSOs count. If it names none, the one
    with the most QSOs counts.
    """
    qso_counts = Counter(line.qso.band for line in lines if not line.verdict)
    if entry.declared.bands:
        return [*sorted(entry.declared.bands, key=lambda band: -qso_counts[band])[:max_bands]]
    return [band for band, _ in qso_counts.most_common(1)]
