"""The part of a digest that only informs: troubles, notes, logs, decisions and dates. Each is told once."""

from collections.abc import Iterator, Mapping, Sequence

from msgspec import json

from robot.documents.blocks import Block, Grid, Heading, Item, Paragraph, Tone
from robot.office.dossier import Dossier
from robot.office.office import Contest, Office
from robot.panel.survey import Note, Survey
from robot.post.desk import Desk, inert, quoted
from robot.store.news import Event, Topic
from robot.store.submissions import Submission

_ROWS = 500  # in one table, so that a long list can be continued in another letter
_MOST_MISSING = 30  # in one digest


class Bulletin:
    """`in_full` repeats what earlier digests have told, for a judge who asks."""

    def __init__(
        self,
        office: Office,
        contest: Contest,
        survey: Survey,
        dossiers: Mapping[str, Dossier],
        events: Sequence[Event],
        in_full: bool,
    ) -> None:
        self.office = office
        self.contest = contest
        self.say = contest.say
        self.survey = survey
        self.events = events
        self.in_full = in_full
        self.logs = {found.id: (found, dossier) for dossier in dossiers.values() for found in dossier.submissions}
        self._key = f"notes told {contest.key}"
        self._told = json.decode(office.store.fact(self._key) or "[]", type=set[str])
        told = set() if in_full else self._told
        self._standing = [] if office.store.contests.get(contest.key).final and not in_full else survey.notes
        self.notes = [note for note in self._standing if note.key not in told]
        is_open = office.now() < contest.calendar.closing
        self.missing = [pair for pair in survey.missing if (is_open or in_full) and pair[0] not in told][:_MOST_MISSING]

    def blocks(self, desk: Desk) -> Iterator[Block]:
        yield from self._section("trouble", self._items("trouble", desk))
        yield from self._section("doubts", list(self._notes(desk)))
        yield from self._section("refused", self._items("refused", desk))
        yield from self._section("letters", self._items("letters", desk))
        yield from self._section("decisions", self._items("decisions", desk))
        if self.missing:
            calls = [f"{call} ({count})" for call, count in self.missing]
            yield from self._section("missing", [Paragraph(self.say("digest.named_in", calls=calls))])

    def log_list(self, desk: Desk) -> list[Block]:
        """It goes last, since Gmail folds away the end of a long letter."""
        return self._section("all_logs" if self.in_full else "logs", [*self._items("logs", desk), *self._table()])

    def mark_told(self) -> None:
        self.office.store.news.mark_told(self.contest.key, len(self.events))
        told = self._told | {note.key for note in self.notes} | {call for call, _ in self.missing}
        self.office.store.set_fact(self._key, json.encode(sorted(told)).decode())

    def _section(self, name: str, blocks: Sequence[Block]) -> list[Block]:
        return [Heading(self.say(f"digest.heading.{name}")), *blocks] if blocks else []

    def _notes(self, desk: Desk) -> Iterator[Block]:
        """The same remark on several logs is made once. One that has a remedy stands alone."""
        alike: dict[str, list[Note]] = {}
        for note in self.notes:
            alike.setdefault(note.text if note.link.verb == "report" else note.key, []).append(note)
        for first, *others in alike.values():
            calls = ", ".join(note.call for note in (first, *others))
            actions = [] if others else [desk.action(first.link.name, first.link.verb, *first.link.arguments)]
            yield Item(inert(f"{calls}: {first.text}" if calls else first.text), (), (), actions, "warn", quiet=True)
        if earlier := len(self._standing) - len(self.notes):
            yield Item(
                self.say("digest.earlier_notes", count=earlier), actions=[desk.action("digest", "digest")], quiet=True
            )

    def _items(self, topic: Topic, desk: Desk) -> list[Block]:
        items: list[Block] = []
        for event in self.events:
            if event.topic != topic or (topic == "logs" and event.submission and not event.quote):
                continue
            actions = [desk.action("accept", "accept", event.submission)] if self._may_accept(event.submission) else []
            tone: Tone = "bad" if topic == "trouble" else "plain"
            items.append(Item(inert(event.text), quoted(event.quote), (), actions, tone, quiet=True))
        return items

    def _table(self) -> list[Block]:
        new = {event.submission for event in self.events if event.topic == "logs"}
        rows = [self._row(*self.logs[number]) for number in sorted(self.logs) if self.in_full or number in new]
        columns = ["digest.column.number", "words.call", "digest.column.category", "digest.column.qsos"]
        header = list(map(self.say, [*columns, "digest.column.sender"] if self.in_full else columns))
        return [Grid(header, rows[start : start + _ROWS]) for start in range(0, len(rows), _ROWS)]

    def _row(self, submission: Submission, dossier: Dossier) -> list[object]:
        entry = self.survey.entries.get(submission.call) if dossier.counts(submission) else None
        state = dossier.states[submission.id]
        fate = self.say(f"cli.journal.state.{'replaced' if state in ('taken', 'late') else state}")
        sender = [submission.sender or "—"] if self.in_full else []  # it would not fit a telephone
        return [submission.id, submission.call, *(entry or (fate, "")), *sender]

    def _may_accept(self, number: int | None) -> bool:
        """A refused or late log is worth a judge's time until its sender has sent a good one, or a judge has ruled."""
        if number not in self.logs:
            return False
        submission, dossier = self.logs[number]
        later = dossier.submissions[dossier.submissions.index(submission) :]
        is_ruled = any(found.verb == "reject" and found.target == number for found in dossier.decisions)
        is_open = dossier.states[number] in ("refused", "late") and not is_ruled
        return is_open and all(dossier.states[found.id] != "taken" for found in later)
