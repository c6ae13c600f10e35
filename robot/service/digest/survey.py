"""Compute the figures and warnings that a digest needs from judging.

They are cached until the results could change, so a day with no changes needs no judging.
"""

from collections.abc import Iterator, Mapping

from msgspec import DecodeError, Struct, json

from robot.garbage import gc_paused
from robot.judging.command_specs import CommandVerb
from robot.judging.model import Results
from robot.judging.suggestions.judge_warnings import JudgeWarning, confirmed_percent, find_warnings, missing_logs
from robot.language import Phrase
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, contest_revision, submissions_by_call
from robot.service.app.stored_logs import judge_contest
from robot.service.delivery.command_arguments import format_number_ranges
from robot.service.digest.log_cache import CachingLogLoader
from robot.service.digest.suspicious_entries import find_duplicate_entries, find_isolated_groups


class Link(Struct):
    """The arguments for `JudgeMailer.catalogue_button`, from which each judge's own command link is built."""

    name: str
    verb: CommandVerb
    arguments: list[str]
    calls: list[str] = []  # those that it affects, if the arguments do not name them


class Note(Struct):
    """A warning for the judges about one or more logs, with a command link."""

    key: str  # identifies the note, and stays the same when its figures change
    call: str  # empty if the text itself names the stations
    text: str
    link: Link


class Survey(Struct):
    """The figures and warnings from one judging. It is cached in the store as JSON."""

    revision: str
    percent: int  # share of the QSOs that are confirmed
    entries: dict[str, tuple[str, int]]  # each call's category and QSO count
    notes: list[Note]
    missing: list[tuple[str, int]]  # calls that sent no log, with the number of logs that name each


@gc_paused()
def survey_contest(app: App, contest: Contest) -> Survey:
    """Return the contest's figures and warnings for the digest, judging it only if the cached ones are outdated."""
    state = app.store.contest_state(contest.key)
    current_revision = f"{contest_revision(app, contest)} {contest.say.code}"
    try:
        if (cached := json.decode(state.cached_survey, type=Survey)).revision == current_revision:
            return cached
    except DecodeError:
        pass  # nothing is cached yet, or another version of the robot cached it
    loader = CachingLogLoader(app, contest)
    results = judge_contest(app, contest, loader)
    loader.save()
    summary = Survey(
        revision=current_revision,
        percent=confirmed_percent(results),
        entries={
            result.entry.submitted_call: (_category_label(result.entry.category_id, contest), result.claimed)
            for result in results.entries
        },
        notes=[
            *_sender_notes(results, submissions_by_call(app, contest), contest),
            *(_warning_note(warning, contest) for warning in find_warnings(results)),
        ],
        missing=missing_logs(results),
    )
    results.close()
    summary.notes.sort(key=lambda note: note.link.verb == "report")  # notes that offer a fix come first
    state.cached_survey = json.encode(summary).decode()
    return summary


def _category_label(name: str, contest: Contest) -> str:
    """Return the category id, or the words for "check log" if the rules have no such category."""
    return name if name in contest.rules.category_by_id else contest.say("words.for_checking")


def _warning_note(warning: JudgeWarning, contest: Contest) -> Note:
    """Return the note for a judging warning. Its link applies the suggested fix, or else requests the report."""
    text = contest.say.show(warning.phrase)
    if suggestion := warning.suggestion:
        name = "redate" if suggestion.fault.key in ("corrections.date", "corrections.dates") else suggestion.verb
        link = Link(name, suggestion.verb, [warning.call, suggestion.value])
        return Note(f"{warning.call} {suggestion.verb} {suggestion.value}", warning.call, text, link)
    # A loss is identified by its summary, because its examples change as more logs arrive.
    summary = warning.phrase.params.get("summary")
    phrase = summary if isinstance(summary, Phrase) else warning.phrase
    words = [contest.say.show(value) for value in phrase.params.values() if not isinstance(value, int | list)]
    return Note(
        " ".join([warning.call, phrase.key, *words]),
        warning.call,
        text,
        Link("report", "report", [warning.call]),
    )


def _sender_notes(results: Results, by_call: Mapping[str, StationSubmissions], contest: Contest) -> Iterator[Note]:
    """Yield notes on stations that may be invented, and on stations that seem to have entered under two calls."""
    say = contest.say
    by_call = {result.entry.call: by_call[result.entry.submitted_call] for result in results.entries}
    for ring in find_isolated_groups(results, by_call):
        text = say("digest.ring", sender=ring.sender, calls=ring.calls)
        numbers = format_number_ranges(
            [
                submission.id
                for call in ring.calls
                for submission in by_call[call].submissions
                if by_call[call].states[submission.id] in ("taken", "late")
            ]
        )
        text = say("digest.ring_gainers", ring=text, calls=ring.beneficiaries) if ring.beneficiaries else text
        yield Note(
            f"ring {ring.sender} {len(ring.calls)}", "", text, Link("ring", "reject", [numbers], list(ring.calls))
        )
    for duplicate in find_duplicate_entries(results, by_call):
        senders = list(dict.fromkeys(by_call[call].owner or "—" for call in (duplicate.wrong, duplicate.right)))
        text = say("digest.double", wrong=duplicate.wrong, right=duplicate.right, senders=senders)
        yield Note(
            f"double {duplicate.wrong} {duplicate.right}", "", text, Link("withdraw", "withdraw", [duplicate.wrong])
        )
