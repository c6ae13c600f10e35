"""Build the informational part of a digest: problems, warnings, logs and decisions. Each is reported once."""

from collections.abc import Iterator, Mapping, Sequence

from robot.documents.blocks import Block, Grid, Heading, Item, Paragraph, Tone
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions
from robot.service.delivery.judge_mailer import JudgeMailer, neutralise_commands, quote_for_judges
from robot.service.digest.survey import Note, Survey
from robot.service.store.events import Event, Topic
from robot.service.store.submissions import Submission

_MAX_TABLE_ROWS = 500  # a longer list is split, so that it can continue in another email
_MAX_MISSING_CALLS = 30  # per digest


class DigestNews:
    """The sections of a digest that need no decision.

    With `in_full`, they repeat what earlier digests reported. That is for a judge who requests a digest.
    """

    def __init__(
        self,
        app: App,
        contest: Contest,
        survey: Survey,
        stations: Mapping[str, StationSubmissions],
        events: Sequence[Event],
        in_full: bool,
    ) -> None:
        self.app = app
        self.contest = contest
        self.say = contest.say
        self.survey = survey
        self.events = events
        self.in_full = in_full
        self.logs = {
            submission.id: (submission, station) for station in stations.values() for submission in station.submissions
        }
        self._reported = app.store.contest_state(contest.key).reported_notes
        skipped = frozenset() if in_full else self._reported
        self._current_notes = [] if app.store.contests.get(contest.key).final and not in_full else survey.notes
        self.notes = [note for note in self._current_notes if note.key not in skipped]
        is_open = app.now() < contest.calendar.closing
        self.missing = [pair for pair in survey.missing if (is_open or in_full) and pair[0] not in skipped][
            :_MAX_MISSING_CALLS
        ]

    def blocks(self, mailer: JudgeMailer) -> Iterator[Block]:
        """Yield the sections on problems, warnings, refused logs, emails, decisions and missing logs."""
        yield from self._section("trouble", self._event_items("trouble", mailer))
        yield from self._section("doubts", list(self._note_items(mailer)))
        yield from self._section("refused", self._event_items("refused", mailer))
        yield from self._section("letters", self._event_items("letters", mailer))
        yield from self._section("decisions", self._event_items("decisions", mailer))
        if self.missing:
            calls = [f"{call} ({count})" for call, count in self.missing]
            yield from self._section("missing", [Paragraph(self.say("digest.named_in", calls=calls))])

    def log_section(self, mailer: JudgeMailer) -> list[Block]:
        """Return the section that lists new logs, or all logs in a full digest.

        It goes last in the digest, because Gmail hides the end of a long email.
        """
        return self._section(
            "all_logs" if self.in_full else "logs", [*self._event_items("logs", mailer), *self._log_tables()]
        )

    def mark_reported(self) -> None:
        """Record these events, notes and missing calls as reported, so that later digests omit them."""
        self.app.store.events.mark_reported(self.contest.key, len(self.events))
        reported = self._reported | {note.key for note in self.notes} | {call for call, _ in self.missing}
        self.app.store.contest_state(self.contest.key).reported_notes = reported

    def _section(self, name: str, blocks: Sequence[Block]) -> list[Block]:
        """Return the blocks under the heading called `name`, or nothing if there are no blocks."""
        return [Heading(self.say(f"digest.heading.{name}")), *blocks] if blocks else []

    def _note_items(self, mailer: JudgeMailer) -> Iterator[Block]:
        """Yield an item for each warning to report, then a count of earlier warnings that still apply.

        Logs with the same warning share one item, unless the warning has a link that fixes the problem.
        """
        groups: dict[str, list[Note]] = {}
        for note in self.notes:
            groups.setdefault(note.text if note.link.verb == "report" else note.key, []).append(note)
        for first, *others in groups.values():
            calls = ", ".join(note.call for note in (first, *others))
            link = first.link
            actions = (
                [] if others else [mailer.catalogue_button(link.name, link.verb, *link.arguments, calls=link.calls)]
            )
            yield Item(
                neutralise_commands(f"{calls}: {first.text}" if calls else first.text),
                (),
                (),
                actions,
                "warn",
                quiet=True,
            )
        if earlier_count := len(self._current_notes) - len(self.notes):
            yield Item(
                self.say("digest.earlier_notes", count=earlier_count),
                actions=[mailer.catalogue_button("digest", "digest")],
                quiet=True,
            )

    def _event_items(self, topic: Topic, mailer: JudgeMailer) -> list[Block]:
        """Return an item for each event of the topic, except those that the table of logs already covers."""
        items: list[Block] = []
        for event in self.events:
            if event.topic != topic or (topic == "logs" and event.submission and not event.quote):
                continue
            actions = (
                [
                    mailer.catalogue_button(
                        "accept", "accept", event.submission, calls=[self.logs[event.submission][0].call]
                    )
                ]
                if event.submission and self._should_offer_accept(event.submission)
                else []
            )
            tone: Tone = "bad" if topic == "trouble" else "plain"
            items.append(
                Item(neutralise_commands(event.text), quote_for_judges(event.quote), (), actions, tone, quiet=True)
            )
        return items

    def _log_tables(self) -> list[Block]:
        """Return the tables of new logs, or of all logs in a full digest."""
        new_ids = {event.submission for event in self.events if event.topic == "logs"}
        rows = [self._log_row(*self.logs[number]) for number in sorted(self.logs) if self.in_full or number in new_ids]
        columns = ["digest.column.number", "words.call", "digest.column.category", "digest.column.qsos"]
        header = list(map(self.say, [*columns, "digest.column.sender"] if self.in_full else columns))
        return [Grid(header, rows[start : start + _MAX_TABLE_ROWS]) for start in range(0, len(rows), _MAX_TABLE_ROWS)]

    def _log_row(self, submission: Submission, station: StationSubmissions) -> list[object]:
        """Return a log's row: number, call, then category and QSO count, or its state if it does not count."""
        entry = self.survey.entries.get(submission.call) if station.counts(submission) else None
        state = station.states[submission.id]
        state_text = self.say(f"cli.journal.state.{'replaced' if state in ('taken', 'late') else state}")
        sender = [submission.sender or "—"] if self.in_full else []  # the column is too wide for a phone
        return [submission.id, submission.call, *(entry or (state_text, "")), *sender]

    def _should_offer_accept(self, number: int | None) -> bool:
        """Return True if the digest should offer a link that accepts submission `number`.

        It does for a refused or late log, until the station sends an accepted one or a judge rejects it.
        """
        if number not in self.logs:
            return False
        submission, station = self.logs[number]
        later = station.submissions[station.submissions.index(submission) :]
        is_rejected = any(decision.verb == "reject" and decision.target == number for decision in station.decisions)
        is_undecided = station.states[number] in ("refused", "late") and not is_rejected
        return is_undecided and all(station.states[newer.id] != "taken" for newer in later)
