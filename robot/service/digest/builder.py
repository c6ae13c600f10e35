"""Build and schedule the judges' digest: summary figures, what needs a decision, then news and dates."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime, timedelta

from robot.documents.blocks import Banner, Block, Heading, Item, Paragraph
from robot.documents.rule_text.page import calendar_facts
from robot.language import Phrase
from robot.mail.aliases import canonical_mailbox
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import protest_window_end
from robot.service.app.station_submissions import submissions_by_call
from robot.service.delivery.command_arguments import format_number_ranges
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.digest.news import DigestNews
from robot.service.digest.pending import pending_publication_item
from robot.service.digest.survey import survey_contest
from robot.service.digest.ticket_list import TicketList, has_unlisted_tickets
from robot.service.entrants.tickets import open_tickets
from robot.service.publishing.pending import pending_publication
from robot.service.store.outbox import Priority
from robot.service.store.submissions import Submission

_MIN_INTERVAL = timedelta(hours=12)
_REMINDER_INTERVAL = timedelta(days=3)
_MAX_SEPARATE_HELD_LOGS = 3  # from one mailbox; more than this share one item


def send_digest_if_due(app: App, contest: Contest) -> None:
    """Queue a digest to every judge if one is due.

    Urgent news makes it due at once, and other news once a day. With no news, a reminder goes every three days while
    something waits for a decision.
    """
    _report_due_dates(app, contest)
    now, state = app.now().astimezone(UTC), app.store.contest_state(contest.key)
    last_sent, pending = state.last_digest, app.store.events.pending(contest.key)
    if pending == "none" and has_unlisted_tickets(app, contest):
        pending = "some"
    is_new_day = last_sent is None or (
        now.date() != last_sent.astimezone(UTC).date() and abs(now - last_sent) >= _MIN_INTERVAL
    )
    if pending == "none" and last_sent and now - last_sent >= _REMINDER_INTERVAL:
        if not _needs_reminder(app, contest):
            return
    elif pending == "none" or (pending == "some" and not is_new_day):
        return
    digest = Digest(app, contest, in_full=False)
    with app.store.transaction():
        for judge in contest.judges:
            digest.send(
                JudgeMailer(app, contest, judge), priority=Priority.ALARM if pending == "urgent" else Priority.NOTICE
            )
        digest.news.mark_reported()
        digest.tickets.mark_listed()
        state.last_digest = now


class Digest:
    """The content of one digest. It is collected once, then rendered for each judge with that judge's links."""

    def __init__(self, app: App, contest: Contest, in_full: bool) -> None:
        self.app = app
        self.contest = contest
        self.say = contest.say
        events = app.store.events.unreported(
            contest.key
        )  # read first, so that the survey covers every log that they name
        self.survey = survey_contest(app, contest)
        self.submissions_by_call = submissions_by_call(app, contest)
        self.news = DigestNews(app, contest, self.survey, self.submissions_by_call, events, in_full)
        self.tickets = TicketList(app, contest)
        self.pending_publication = pending_publication(app, contest)

    def send(self, mailer: JudgeMailer, lead: Sequence[Block] = (), priority: Priority = Priority.NOTICE) -> None:
        """Queue the digest to the mailer's judge, with the `lead` blocks at the top."""
        say, entries = self.say, self.survey.entries
        publication_items = (
            [pending_publication_item(mailer, self.pending_publication)] if self.pending_publication else []
        )
        held = list(self._held_log_items(mailer))
        waiting_count = (
            len(self.tickets.open)
            + len(held)
            + bool(self.pending_publication and self.pending_publication.obstacle != "settling")
        )
        qsos = sum(lines for _, lines in entries.values())
        figures = say(
            "digest.figures", count=len(entries), qsos=qsos, percent=self.survey.percent, waiting=waiting_count
        )
        blocks = [*lead, Banner(figures)]
        if waiting_count:
            blocks.append(Heading(say("digest.heading.decide")))
        blocks += publication_items
        blocks += [
            *self.tickets.open_blocks(mailer),
            *held,
            *self.news.blocks(mailer),
            *self.tickets.closed_blocks(mailer),
        ]
        key = "digest.subject_waiting" if waiting_count else "digest.subject"
        subject = say(key, contest=self.contest.key, date=self.app.now().date(), count=waiting_count)
        blocks += [*self._dates_section(), *self.news.log_section(mailer)]
        mailer.send(
            "digest", subject, blocks, priority, self.pending_publication.files if self.pending_publication else ()
        )

    def _held_log_items(self, mailer: JudgeMailer) -> Iterator[Item]:
        """Yield an item for each held log, or one item for all the logs of a mailbox that sent many."""
        held: defaultdict[str, list[Submission]] = defaultdict(list)
        for station in self.submissions_by_call.values():
            for submission in station.held:
                held[canonical_mailbox(submission.sender)].append(submission)
        for logs in held.values():
            if len(logs) > _MAX_SEPARATE_HELD_LOGS:
                yield self._held_log_item(logs, mailer)
            else:
                for submission in logs:
                    yield self._held_log_item([submission], mailer)

    def _held_log_item(self, logs: list[Submission], mailer: JudgeMailer) -> Item:
        """Return one item about these held logs from one mailbox, with links to accept or reject them."""
        say, first = self.say, logs[0]
        sender, numbers = first.sender or "—", format_number_ranges([submission.id for submission in logs])
        calls = [submission.call for submission in logs]
        actions = [mailer.catalogue_button(verb, verb, numbers, calls=calls) for verb in ("accept", "reject")]
        if len(logs) > 1:
            names = say.show(
                [say("digest.numbered_log", number=submission.id, call=submission.call) for submission in logs]
            )
            key = "digest.unverified_many" if any(submission.forged for submission in logs) else "digest.held_many"
            return Item(say(key, sender=sender, count=len(logs)), (), [names], actions, "warn")
        owner = self.submissions_by_call[first.call].owner or say("digest.no_owner")
        key = "digest.unverified" if first.forged else "digest.held"
        title = say(key, number=first.id, call=first.call, sender=sender, owner=owner)
        confirmer = self.submissions_by_call[first.call].confirmer(first)
        notes = [say("digest.code_sent", address=confirmer)] if first.code else []
        return Item(title, (), notes, actions, "warn")

    def _dates_section(self) -> list[Block]:
        """Return the section with date reminders and the end of the protest window.

        The whole calendar is included only in the first digest and on request.
        """
        app, contest = self.app, self.contest
        blocks: list[Block] = [Paragraph(event.text) for event in self.news.events if event.topic == "dates"]
        if self.news.in_full or not app.store.contest_state(contest.key).last_digest:
            blocks.append(calendar_facts(contest.context))
        if (end := protest_window_end(app, contest)) and end > app.now():
            blocks.append(Paragraph(self.say("digest.protests_until", time=contest.context.format_time(end))))
        return [Heading(self.say("digest.heading.dates")), *blocks] if blocks else []


def _needs_reminder(app: App, contest: Contest) -> bool:
    """Return True if a held log, an open ticket or a pending publication waits for the judges.

    Only the first call of each day checks. Later calls return False.
    """
    # Check once a day and not in every cycle, because the check reads all the submissions.
    state, today = app.store.contest_state(contest.key), app.now().date()
    if state.last_reminder_check == today:
        return False
    state.last_reminder_check = today
    has_held_logs = any(station.held for station in submissions_by_call(app, contest).values())
    return bool(has_held_logs or open_tickets(app, contest) or pending_publication(app, contest))


def _report_due_dates(app: App, contest: Contest) -> None:
    """Record a reminder for the digest when a date in the regulation is near, or a publication is overdue."""
    calendar, stored, now = contest.calendar, app.store.contests.get(contest.key), app.now()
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
    for name, date, notice_days in dates:
        if date and now >= date - timedelta(days=notice_days) and (now <= date or name.endswith("_due")):
            key = "news.date_near" if now <= date else "news.date_passed"
            reminder = Phrase(key, what=Phrase(f"rules.{name}"), time=contest.context.format_time(date))
            app.report(contest, "dates", reminder, once=f"{key} {name} {date}")
