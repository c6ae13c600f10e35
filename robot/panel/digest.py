"""The judges' digest: first what needs a decision, then what they might miss, then the news."""

from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import get_args

from robot.documents.blocks import Block, Grid, Heading, Item, Paragraph
from robot.documents.regulation import calendar_facts
from robot.entrants.protests import open_protests, window_end
from robot.files.kinds import File
from robot.judging.doubts import Doubt, confirmed_percent, doubts, missing_logs
from robot.language import Phrase
from robot.office.dossier import Dossier, dossiers, judge_contest
from robot.office.office import Contest, Office
from robot.post.desk import Desk, quoted
from robot.publishing.gate import obstacle
from robot.store.news import Event, Topic
from robot.store.outbox import Priority

_LISTED = 100
_GAP = timedelta(hours=12)
_REMINDER = timedelta(days=3)


def digest_if_due(office: Office, contest: Contest) -> None:
    """At once for urgent news; else once a day if there is any, and now and then while something waits."""
    _note_dates(office, contest)
    now, key = office.now().astimezone(UTC), f"digest {contest.key}"
    last, pending = office.store.moment(key), office.store.news.pending(contest.key)
    new_day = last is None or (now.date() != last.astimezone(UTC).date() and abs(now - last) >= _GAP)
    if pending == "none" and last and now - last >= _REMINDER:
        if not _anything_waits(office, contest):
            return
    elif pending == "none" or (pending == "some" and not new_day):
        return
    with office.store.transaction():
        send_digest(
            office, contest, contest.judges, priority=Priority.ALARM if pending == "urgent" else Priority.NOTICE
        )
        office.store.news.mark_told(contest.key)
        office.store.set_fact(key, now)


def send_digest(
    office: Office,
    contest: Contest,
    judges: Sequence[str],
    *,
    priority: Priority = Priority.NOTICE,
    lead: Sequence[Block] = (),
    filed_as: str = "",
) -> None:
    digest = _Digest(office, contest)
    for judge in judges:
        desk = Desk(office, contest, judge)
        waiting = list(digest.decisions(desk))
        blocks = [*lead, *_section("decide", waiting, contest), *digest.news(desk)]
        key = "digest.subject_waiting" if waiting else "digest.subject"
        subject = contest.say(key, contest=contest.key, date=office.now().date(), count=len(waiting))
        desk.send("digest", subject, blocks, priority, digest.files, filed_as=filed_as)


class _Digest:
    """Gathered once, and then worded for each judge with that judge's own links."""

    def __init__(self, office: Office, contest: Contest) -> None:
        self.office = office
        self.contest = contest
        self.say = contest.say
        self.dossiers = dossiers(office, contest)
        self.events = office.store.news.untold(contest.key)
        self.results = judge_contest(office, contest)
        self.final = office.store.contests.get(contest.key).final
        self.doubts = [] if self.final else doubts(self.results)
        self.obstacle = obstacle(office, contest)
        draft = contest.folder / "draft" / "protocol.pdf"
        self.files = [File(draft.name, draft.read_bytes())] if self.obstacle and draft.is_file() else []

    def decisions(self, desk: Desk) -> Iterator[Item]:
        if self.obstacle:
            text = self.say(f"digest.obstacle.{self.obstacle}", percent=confirmed_percent(self.results))
            yield Item(text, actions=[desk.action("approve", "approve")], tone="bad")
        yield from map(desk.protest, open_protests(self.office, self.contest))
        for dossier in self.dossiers.values():
            for found in dossier.held:
                owner = dossier.owner or self.say("digest.no_owner")
                title = self.say(
                    "digest.held", number=found.id, call=found.call, sender=found.sender or "—", owner=owner
                )
                yield Item(
                    title, actions=[desk.action(verb, verb, found.id) for verb in ("accept", "reject")], tone="warn"
                )

    def news(self, desk: Desk) -> Iterator[Block]:
        say, contest = self.say, self.contest
        sections = {topic: self._events(topic, desk) for topic in get_args(Topic)}
        yield from _section("trouble", sections.pop("trouble"), contest)
        yield from _section("refused", sections.pop("refused"), contest)
        yield from _section("doubts", [self._doubt(doubt, desk) for doubt in self.doubts], contest)
        dates = sections.pop("dates")
        for topic, items in sections.items():
            yield from _section(topic, items, contest)
        if not self.final and (missing := missing_logs(self.results)[:30]):
            yield Heading(say("digest.heading.missing"))
            yield Grid([say("words.call"), say("digest.named_in")], missing)
        yield Heading(say("digest.heading.dates"))
        yield from dates
        yield Paragraph(say("digest.totals", count=len(self.results.entries), percent=confirmed_percent(self.results)))
        yield calendar_facts(contest.context)
        if end := window_end(self.office, contest):
            yield Paragraph(say("digest.protests_until", time=contest.context.moment(end)))

    def _events(self, topic: Topic, desk: Desk) -> list[Item]:
        return [self._event(event, desk) for event in self.events if event.topic == topic]

    def _event(self, event: Event, desk: Desk) -> Item:
        still_open = event.submission and any(_may_accept(found, event.submission) for found in self.dossiers.values())
        actions = [desk.action("accept", "accept", event.submission)] if still_open else []
        return Item(
            event.text, quoted(event.quote), actions=actions, tone="bad" if event.topic == "trouble" else "plain"
        )

    def _doubt(self, doubt: Doubt, desk: Desk) -> Item:
        action = (
            desk.action(offer.verb, offer.verb, doubt.call, offer.value)
            if (offer := doubt.suggestion)
            else desk.action("report", "report", doubt.call)
        )
        return Item(f"{doubt.call}: {self.say.show(doubt.phrase)}", actions=[action], tone="warn")


def _may_accept(dossier: Dossier, number: int) -> bool:
    """A refused or late log is worth a judge's time until its sender has sent a good one."""
    if dossier.states.get(number) not in ("refused", "late"):
        return False
    later = dossier.submissions[[found.id for found in dossier.submissions].index(number) :]
    return all(dossier.states[found.id] != "taken" for found in later)


def _section(name: str, items: list[Item], contest: Contest) -> list[Block]:
    if not items:
        return []
    more = [Paragraph(contest.say("digest.more", count=len(items) - _LISTED))] if len(items) > _LISTED else []
    return [Heading(contest.say(f"digest.heading.{name}")), *items[:_LISTED], *more]


def _anything_waits(office: Office, contest: Contest) -> bool:
    # Looked at once a day, not on every tick: it reads all the submissions.
    key, today = f"waiting {contest.key}", f"{office.now():%F}"
    if office.store.fact(key) == today:
        return False
    office.store.set_fact(key, today)
    held = any(dossier.held for dossier in dossiers(office, contest).values())
    return bool(held or open_protests(office, contest) or obstacle(office, contest))


def _note_dates(office: Office, contest: Contest) -> None:
    """Remind of each of the regulation's dates as it nears, and of a publication that is overdue."""
    calendar, stored, now = contest.calendar, office.store.contests.get(contest.key), office.now()
    dates: list[tuple[str, datetime | None, int]] = [
        ("deadline", calendar.deadline, 2),
        (
            "checklog_deadline",
            calendar.checklog_deadline if calendar.checklog_deadline > calendar.deadline else None,
            2,
        ),
        ("preliminary_due", None if stored.preliminary else calendar.preliminary_due, 3),
        ("final_due", None if stored.final else calendar.final_due, 7),
    ]
    for name, date, days in dates:
        if date and now >= date - timedelta(days=days) and (now <= date or name.endswith("_due")):
            key = "news.date_near" if now <= date else "news.date_passed"
            what = Phrase(key, what=Phrase(f"rules.{name}"), time=contest.context.moment(date))
            office.report(contest, "dates", what, once=f"{key} {name} {date}")
