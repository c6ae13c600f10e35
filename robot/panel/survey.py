"""All that a digest needs from judging. It is kept until the results could differ, so a quiet day judges nothing."""

from collections.abc import Iterator, Mapping

from msgspec import DecodeError, Struct, json

from robot.judging.contest import collector_paused
from robot.judging.doubts import Doubt, confirmed_percent, doubts, missing_logs
from robot.judging.model import Results
from robot.office.dossier import Dossier, dossiers, revision
from robot.office.office import Contest, Office
from robot.office.shelf import judge_contest
from robot.panel.suspicions import doubles, rings
from robot.post.arguments import listed
from robot.post.commands import Word


class Link(Struct):
    """What `Desk.action` takes."""

    name: str
    verb: Word
    arguments: list[str]


class Note(Struct):
    key: str  # stays the same while its figures drift
    call: str  # empty if its text names the stations
    text: str
    link: Link


class Survey(Struct):
    revision: str
    percent: int  # of the QSOs that are confirmed
    entries: dict[str, tuple[str, int]]  # each call's category and QSOs
    notes: list[Note]
    missing: list[tuple[str, int]]


@collector_paused()
def survey(office: Office, contest: Contest) -> Survey:
    key, current = f"survey {contest.key}", f"{revision(office, contest)} {contest.say.code}"
    try:
        if (kept := json.decode(office.store.fact(key), type=Survey)).revision == current:
            return kept
    except DecodeError:
        pass  # there is none yet, or it is another version's
    results = judge_contest(office, contest)
    made = Survey(
        revision=current,
        percent=confirmed_percent(results),
        entries={
            found.entry.call: (_category(found.entry.category_id, contest), found.claimed) for found in results.entries
        },
        notes=[
            *_about_senders(results, dossiers(office, contest), contest),
            *(_note(doubt, contest) for doubt in doubts(results)),
        ],
        missing=missing_logs(results),
    )
    made.notes.sort(key=lambda note: note.link.verb == "report")  # first those that offer a remedy
    office.store.set_fact(key, json.encode(made).decode())
    return made


def _category(name: str, contest: Contest) -> str:
    return name if name in contest.rules.category_by_id else contest.say("words.for_checking")


def _note(doubt: Doubt, contest: Contest) -> Note:
    text = contest.say.show(doubt.phrase)
    if remedy := doubt.suggestion:
        name = "redate" if remedy.fault.key in ("corrections.date", "corrections.dates") else remedy.verb
        link = Link(name, remedy.verb, [doubt.call, remedy.value])
        return Note(f"{doubt.call} {remedy.verb} {remedy.value}", doubt.call, text, link)
    words = [contest.say.show(value) for value in doubt.phrase.params.values() if not isinstance(value, int | list)]
    return Note(
        " ".join([doubt.call, doubt.phrase.key, *words]), doubt.call, text, Link("report", "report", [doubt.call])
    )


def _about_senders(results: Results, found: Mapping[str, Dossier], contest: Contest) -> Iterator[Note]:
    say = contest.say
    for ring in rings(results, found):
        text = say("digest.ring", sender=ring.sender, calls=ring.calls)
        numbers = listed(
            [
                submission.id
                for call in ring.calls
                for submission in found[call].submissions
                if found[call].states[submission.id] in ("taken", "late")
            ]
        )
        text = say("digest.ring_gainers", ring=text, calls=ring.gainers) if ring.gainers else text
        yield Note(f"ring {ring.sender} {len(ring.calls)}", "", text, Link("ring", "reject", [numbers]))
    for double in doubles(results, found):
        senders = list(dict.fromkeys(found[call].owner or "—" for call in (double.wrong, double.right)))
        text = say("digest.double", wrong=double.wrong, right=double.right, senders=senders)
        yield Note(f"double {double.wrong} {double.right}", "", text, Link("withdraw", "withdraw", [double.wrong]))
