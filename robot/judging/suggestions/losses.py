"""The general check of a whole log: find those that cost far more QSOs than usual, whatever the mistake is."""

from collections.abc import Mapping
from statistics import median_low
from typing import NamedTuple

from robot.judging.model import Result, Results
from robot.judging.suggestions.differences import Disputes, Sides, count_paired_lines, describe_main_difference
from robot.language import Phrase
from robot.regulation.schema import Rules

_MIN_LINES_FOR_NO_SCORE = 3
_MIN_QSOS_FOR_ERROR_RATE = 10
_MIN_ERROR_PERCENT = 25
_MIN_LOST_FOR_RATE = 5  # fewer lost QSOs may be chance, unless they are half of all
_UNUSUAL_FACTOR = 3  # a rate is unusual if it is this many times the contest's median
_OWN_FAULTS = ("not_in_log", "busted_call", "busted_exchange", "band_mismatch", "mode_mismatch", "time_mismatch")
_DISAGREEMENTS = (*_OWN_FAULTS, "partner_busted_call", "partner_busted_exchange")

_Symptom = tuple[list[Sides], Phrase]  # lost QSOs, and a summary of them


class Loss(NamedTuple):
    """The QSOs that one log costs, with a message about them."""

    qsos: int
    phrase: Phrase


class LossRates(NamedTuple):
    """How many QSOs an entry's log costs, in per cent."""

    partners: int  # of the partners' lines about this entry, those that they lose
    errors: int  # of its own claimed QSOs, those that it loses by its own fault


def loss_rates(result: Result, disputed: list[Sides]) -> LossRates:
    """Return the entry's rates, given its disputed QSOs."""
    lost = _lost_by_partners(disputed)
    unpaired = sum(line is None or line.partner is None for line, _ in lost)
    return LossRates(
        partners=100 * len(lost) // (count_paired_lines(result) + unpaired or 1),
        errors=100 * len(_own_faults(disputed)) // (result.claimed or 1),
    )


def find_losses(results: Results, disputes: Disputes, rates: Mapping[Result, LossRates]) -> dict[Result, Loss]:
    """Return the loss of each entry that costs its partners many QSOs, scores nothing, or has unusually many errors.

    Each message also gives the most common difference between the two sides of those QSOs.
    """
    usual_loss = median_low([rate.partners for rate in rates.values()] or [0])
    usual_errors = median_low([rate.errors for rate in rates.values()] or [0])
    symptoms: dict[Result, list[_Symptom]] = {result: [] for result in results.entries}
    for result, own in symptoms.items():
        if qsos := _fruitless_qsos(result, disputes):
            own.append((qsos, Phrase("corrections.no_score", count=len(result.lines))))
        is_error_prone = rates[result].errors >= max(_MIN_ERROR_PERCENT, _UNUSUAL_FACTOR * usual_errors)
        if is_error_prone and result.claimed >= _MIN_QSOS_FOR_ERROR_RATE:
            summary = Phrase("digest.doubt.errors", percent=rates[result].errors, usual=usual_errors)
            own.append((_own_faults(disputes.sides_of(result)), summary))
    # Where stations work each other many times, most partners lose a QSO with any healthy log.
    costly = [result for result, rate in rates.items() if rate.partners >= min(50, _UNUSUAL_FACTOR * usual_loss)]
    partner_losses = {result: _lost_by_partners(disputes.sides_of(result)) for result in costly}
    losers = {result: {other.own for _, other in partner_losses[result] if other} for result in costly}
    suspects = {result.entry.call for result, own in symptoms.items() if own or not result.confirmed}
    for result in sorted(costly, key=lambda result: -len(losers[result])):
        calls, qsos = losers[result], partner_losses[result]
        # A single partner shows nothing if its own log is in doubt.
        if not calls or (len(calls) == 1 and calls <= suspects):
            continue
        partners = len(calls | {line.partner.own for line in result.lines if line.partner})
        min_percent = _MIN_ERROR_PERCENT if len(qsos) >= _MIN_LOST_FOR_RATE else 50
        if 2 * len(calls) > partners or (len(calls) > 1 and rates[result].partners >= min_percent):
            summary = Phrase("corrections.partners_lose", count=len(qsos), losers=len(calls), partners=partners)
            symptoms[result].insert(0, (qsos, summary))
            suspects.add(result.entry.call)
    return {result: _largest_loss(result, own, results.rules) for result, own in symptoms.items() if own}


def _largest_loss(result: Result, symptoms: list[_Symptom], rules: Rules) -> Loss:
    """Return the loss for the symptom that covers the most QSOs."""
    qsos, summary = max(symptoms, key=lambda symptom: len(symptom[0]))
    return Loss(
        len(qsos), Phrase("corrections.loss", summary=summary, cause=describe_main_difference(qsos, result, rules))
    )


def _lost_by_partners(qsos: list[Sides]) -> list[Sides]:
    """Return the QSOs that the partner loses because the two logs disagree."""
    return [(line, other) for line, other in qsos if other and other.verdict in _DISAGREEMENTS]


def _own_faults(qsos: list[Sides]) -> list[Sides]:
    """Return the QSOs that the entry loses by its own fault."""
    return [(line, other) for line, other in qsos if line and line.verdict in _OWN_FAULTS]


def _fruitless_qsos(result: Result, disputes: Disputes) -> list[Sides]:
    """Return the QSOs of an entry that scores nothing from many lines, or else an empty list.

    QSOs with stations that sent no log are left out: the first logs of a contest have no others.
    """
    if not result.entry.category or result.removal or (result.contacts and result.score.total > 0):
        return []
    counterparts = dict(disputes.sides_of(result))
    lines = [line for line in result.lines if line.verdict != "no_log"]
    return [(line, counterparts.get(line)) for line in lines] if len(lines) >= _MIN_LINES_FOR_NO_SCORE else []
