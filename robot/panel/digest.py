"""The judges' digest: a line of figures, what needs a decision, then the news and the dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

from robot.documents.blocks import Banner, Block, Heading, Item, Paragraph
from robot.documents.regulation import calendar_facts
from robot.entrants.matters import open_matters
from robot.language import Phrase
from robot.mail.aliases import mailbox_of
from robot.office.dossier import dossiers
from robot.office.office import Contest, Office
from robot.office.window import window_end
from robot.panel.bulletin import Bulletin
from robot.panel.matters import MatterList, has_news
from robot.panel.pending import outlook_item
from robot.panel.survey import survey
from robot.post.arguments import listed
from robot.post.desk import Desk
from robot.publishing.outlook import outlook
from robot.store.outbox import Priority
from robot.store.submissions import Submission

_GAP = timedelta(hours=12)
_REMINDER = timedelta(days=3)
_UNFOLDED = 3  # held logs from one mailbox


def digest_if_due(office: Office, contest: Contest) -> None:
    """At once for urgent news; else once a day if there is any, and now and then while something waits."""
    _note_dates(office, contest)
    now, key = office.now().astimezone(UTC), f"digest {contest.key}"
    last, pending = office.store.moment(key), office.store.news.pending(contest.key)
    pending = "some" if pending == "none" and has_news(office, contest) else pending
    new_day = last is None or (now.date() != last.astimezone(UTC).date() and abs(now - last) >= _GAP)
    if pending == "none" and last and now - last >= _REMINDER:
        if not _anything_waits(office, contest):
            return
    elif pending == "none" or (pending == "some" and not new_day):
        return
    digest = Digest(office, contest, in_full=False)
    with office.store.transaction():
        for judge in contest.judges:
            digest.send(
                Desk(office, contest, judge), priority=Priority.ALARM if pending == "urgent" else Priority.NOTICE
            )
        digest.bulletin.mark_told()
        digest.matters.mark_listed()
        office.store.set_fact(key, now)


class Digest:
    """Gathered once, and then worded for each judge with that judge's own links."""

    def __init__(self, office: Office, contest: Contest, in_full: bool) -> None:
        self.office = office
        self.contest = contest
        self.say = contest.say
        events = office.store.news.untold(contest.key)  # first, so that the survey knows every log that they name
        self.survey = survey(office, contest)
        self.dossiers = dossiers(office, contest)
        self.bulletin = Bulletin(office, contest, self.survey, self.dossiers, events, in_full)
        self.matters = MatterList(office, contest)
        self.outlook = outlook(office, contest)

    def send(self, desk: Desk, lead: Sequence[Block] = (), priority: Priority = Priority.NOTICE) -> None:
        say, entries = self.say, self.survey.entries
        asking = [outlook_item(desk, self.outlook)] if self.outlook else []
        held = list(self._held_logs(desk))
        count = len(self.matters.open) + len(held) + bool(self.outlook and self.outlook.obstacle != "settling")
        qsos = sum(lines for _, lines in entries.values())
        figures = say("digest.figures", count=len(entries), qsos=qsos, percent=self.survey.percent, waiting=count)
        blocks = [*lead, Banner(figures), *([Heading(say("digest.heading.decide"))] if count else []), *asking]
        blocks += [*self.matters.waiting(desk), *held, *self.bulletin.blocks(desk), *self.matters.settled(desk)]
        key = "digest.subject_waiting" if count else "digest.subject"
        subject = say(key, contest=self.contest.key, date=self.office.now().date(), count=count)
        blocks += [*self._dates(), *self.bulletin.log_list(desk)]
        desk.send("digest", subject, blocks, priority, self.outlook.files if self.outlook else ())

    def _held_logs(self, desk: Desk) -> Iterator[Item]:
        held: defaultdict[str, list[Submission]] = defaultdict(list)
        for submission in (found for dossier in self.dossiers.values() for found in dossier.held):
            held[mailbox_of(submission.sender)].append(submission)
        for logs in held.values():
            for group in [logs] if len(logs) > _UNFOLDED else [[found] for found in logs]:
                yield self._held(group, desk)

    def _held(self, logs: list[Submission], desk: Desk) -> Item:
        say, first = self.say, logs[0]
        sender, numbers = first.sender or "—", listed([found.id for found in logs])
        actions = [desk.action(verb, verb, numbers) for verb in ("accept", "reject")]
        if len(logs) > 1:
            names = say.show([say("digest.numbered_log", number=found.id, call=found.call) for found in logs])
            return Item(say("digest.held_many", sender=sender, count=len(logs)), (), [names], actions, "warn")
        owner = self.dossiers[first.call].owner or say("digest.no_owner")
        title = say("digest.held", number=first.id, call=first.call, sender=sender, owner=owner)
        return Item(title, actions=actions, tone="warn")

    def _dates(self) -> list[Block]:
        """The whole calendar comes once, and on request. Each date is recalled as it nears."""
        office, contest = self.office, self.contest
        blocks: list[Block] = [Paragraph(event.text) for event in self.bulletin.events if event.topic == "dates"]
        if self.bulletin.in_full or not office.store.fact(f"digest {contest.key}"):
            blocks.append(calendar_facts(contest.context))
        if (end := window_end(office, contest)) and end > office.now():
            blocks.append(Paragraph(self.say("digest.protests_until", time=contest.context.moment(end))))
        return [Heading(self.say("digest.heading.dates")), *blocks] if blocks else []


def _anything_waits(office: Office, contest: Contest) -> bool:
    # Looked at once a day, not on every tick: it reads all the submissions.
    key, today = f"waiting {contest.key}", f"{office.now():%F}"
    if office.store.fact(key) == today:
        return False
    office.store.set_fact(key, today)
    held = any(dossier.held for dossier in dossiers(office, contest).values())
    return bool(held or open_matters(office, contest) or outlook(office, contest))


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
