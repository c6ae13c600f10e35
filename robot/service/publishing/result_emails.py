"""Emails that announce an edition.

The outbox holds only a placeholder for each entrant's address. The email is composed just before it is sent.
"""

import secrets
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from robot.documents.blocks import Banner, Block, Heading, Item, Page, Paragraph
from robot.documents.reports.site_links import results_links
from robot.files.kinds import File
from robot.judging.decisions import in_force
from robot.judging.entries.corrections import latest_corrected_call
from robot.language import Phrase, RobotError
from robot.mail.aliases import canonical_mailbox
from robot.mail.outgoing import MAX_EMAIL_BYTES
from robot.service.app.core import App, Contest
from robot.service.app.protest_window import min_protest_time, protest_window_end
from robot.service.delivery.judge_mailer import JudgeMailer
from robot.service.delivery.queueing import render_email
from robot.service.entrants.statements import new_protest_button
from robot.service.publishing.result_changes import describe_change
from robot.service.publishing.result_pages import ResultPage, read_page, read_standings
from robot.service.store.editions import Edition, EditionEntry, SentResult
from robot.service.store.outbox import OutboxEmail, Priority

_MAX_ATTACHMENT_BYTES = MAX_EMAIL_BYTES // 2  # encoding adds a third, and the text also takes space
_MAX_ENTRIES_PER_EMAIL = 500
_MAX_DETAILED_ENTRIES = 3  # an email about more entries than this does not quote their check reports
_MAX_LISTED_CALLS = 50


def queue_results(app: App, contest: Contest, edition: Edition) -> None:
    """Queue one placeholder email for each address that has not yet been sent its results in this edition."""
    store = app.store
    by_address: defaultdict[str, list[EditionEntry]] = defaultdict(list)
    for entry in store.editions.entries(edition):
        by_address[entry.address].append(entry)
    with_placeholder = store.withholding.awaiting_results(contest.key, composed=False)
    with_composed = store.withholding.awaiting_results(contest.key, composed=True)
    for address in sorted(by_address.keys() - with_placeholder - {"", app.config.address}):
        # A composed email may be on its way right now, with results that are out of date.
        if address in with_composed or _unsent_entries(
            by_address[address], store.editions.last_sent_results(edition, address), edition
        ):
            _queue_placeholder(app, contest, edition, address)


def _queue_placeholder(app: App, contest: Contest, edition: Edition, address: str) -> None:
    """Add to the outbox an empty results email for this address, to be composed when it is sent."""
    email = OutboxEmail(
        message_id=f"unmade {secrets.token_hex(16)}",
        contest=contest.key,
        call="",
        kind=edition.stage,
        recipient=address,
        mailbox=canonical_mailbox(address),
        priority=Priority.BULK,
        queued=app.now(),
        raw=b"",
        edition=edition.number,
    )
    app.store.outbox.add(email)


def resend_results(app: App, contest: Contest, call: str) -> None:
    """Queue a station's published results to be sent again. Raise RobotError if nothing is published."""
    edition = app.store.editions.published(contest.key)
    if edition is None:
        raise RobotError(Phrase("editions.nothing_to_resend"))
    own = [decision for decision in in_force(app.store.journal.of_contest(contest.key)) if decision.call == call]
    app.store.editions.request_resend(contest.key, latest_corrected_call(own, contest.rules) or call)
    queue_results(app, contest, edition)


def compose_results_email(app: App, contest: Contest, edition: Edition, email: OutboxEmail) -> OutboxEmail | None:
    """Fill a placeholder with the results that its recipient has not been sent, store it, and return it.

    Return None if there are no such results. If they do not fit in one email, queue another for the rest.
    """
    editions, address = app.store.editions, email.recipient
    last_sent = editions.last_sent_results(edition, address)
    unsent = _unsent_entries(editions.entries(edition, address), last_sent, edition)
    chosen = _entries_that_fit(contest, unsent)
    if not chosen:
        return None
    is_first_edition = editions.publications(contest.key)[0].number == edition.number
    kinds, longest_protest_time = [], timedelta()
    for entry, _ in chosen:
        previous = last_sent.get(entry.call)
        is_changed = previous is not None and previous.stage == edition.stage and not previous.same_as(entry)
        is_renamed = is_changed and previous is not None and previous.summary == entry.summary
        if is_renamed:
            kinds.append("renamed")
        elif is_changed:
            kinds.append("correction")
        else:
            kinds.append(edition.stage)
        can_protest = (is_changed and not is_renamed) or (edition.stage == "preliminary" and previous is None)
        protest_time = min_protest_time(contest, is_changed or not is_first_edition) if can_protest else timedelta()
        longest_protest_time = max(longest_protest_time, protest_time)
        editions.record_result_in_email(email.id, edition, entry, protest_time)
    if len(chosen) < len(unsent):
        _queue_placeholder(app, contest, edition, address)
    kind = edition.stage if edition.stage in kinds else "correction"
    calls = [entry.call for entry, _ in chosen]
    pages = [
        replace(page, summary=[*describe_change(contest, last_sent.get(entry.call), entry, page), *page.summary])
        for entry, page in chosen
    ]
    body = _email_body(app, contest, edition, list(zip(calls, kinds, pages, strict=True)), longest_protest_time)
    subject_kind = "renamed" if set(kinds) == {"renamed"} else kind
    subject = contest.say(
        f"letters.results.subject.{subject_kind}", call=_format_calls(calls, 3, contest), contest=contest.rules.title
    )
    file_names = dict.fromkeys(name for page in pages for name in page.files)
    files = [_read_attachment(contest, name) for name in file_names]
    message_id, raw = render_email(app, contest, address, body, kind=kind, subject=subject, files=files)
    call = calls[0] if len(calls) == 1 else ""
    email = replace(email, message_id=message_id, raw=raw, kind=kind, call=call, edition=edition.number)
    app.store.withholding.fill_placeholder(email)
    return email


def email_results_to_judges(app: App, contest: Contest, edition: Edition, kind: str, changed: Sequence[str]) -> None:
    """Queue an email to each judge about a newly published edition, with the standings and the protocol.

    `kind` is the edition's stage or "correction". `changed` lists the calls whose results changed.
    """
    say = contest.say
    blocks: list[Block] = [
        Banner(say(f"letters.judges.{kind}", calls=_format_calls(changed, _MAX_LISTED_CALLS, contest)))
    ]
    blocks.append(Paragraph(say("editions.numbered", number=edition.number)))
    wanted = set(changed) if kind == "correction" else None
    entries = app.store.editions.entries(edition, "")
    if unreachable := [entry.call for entry in entries if wanted is None or entry.call in wanted]:
        blocks.append(Paragraph(say("letters.judges.unreachable", calls=unreachable)))
    blocks += results_links([], contest.context)
    blocks += [Paragraph(say("letters.judges.attached")), *read_standings(contest.folder, None, say)]
    files = [_read_attachment(contest, name) for name in ("protocol.pdf", "protocol.xlsx")]
    subject = say(f"letters.judges.subject.{kind}", contest=contest.key)
    for judge in contest.judges:
        JudgeMailer(app, contest, judge).send("results", subject, blocks, Priority.NOTICE, files)


def _unsent_entries(
    entries: Sequence[EditionEntry], last_sent: dict[str, SentResult], edition: Edition
) -> list[EditionEntry]:
    """Return the entries whose results, as they are in this edition, the recipient has not been sent."""

    def was_sent(entry: EditionEntry) -> bool:
        previous = last_sent.get(entry.call)
        return (
            previous is not None
            and not previous.resend_requested
            and previous.stage == edition.stage
            and previous.same_as(entry)
        )

    return [entry for entry in entries if not was_sent(entry)]


def _entries_that_fit(contest: Contest, entries: Sequence[EditionEntry]) -> list[tuple[EditionEntry, ResultPage]]:
    """Return as many of the first entries as fit in one email, each with its page. The first always fits."""
    chosen: list[tuple[EditionEntry, ResultPage]] = []
    size = 0
    for entry in entries[:_MAX_ENTRIES_PER_EMAIL]:
        page = read_page(contest.folder, entry.call)
        size += sum((contest.folder / name).stat().st_size for name in page.files)
        if chosen and size > _MAX_ATTACHMENT_BYTES:
            break
        chosen.append((entry, page))
    return chosen


def _email_body(
    app: App, contest: Contest, edition: Edition, entries: list[tuple[str, str, ResultPage]], min_time: timedelta
) -> Page:
    """Build the body of a results email.

    Each item of `entries` is a call, the kind of announcement and the call's page. `min_time` is the least time that
    the recipient must be given for a protest.
    """
    say, now = contest.say, app.now()
    protest_deadline = max(protest_window_end(app, contest) or now, now + min_time)
    if edition.stage == "preliminary" and not app.store.editions.protest_time_bounds(contest.key):
        protest_deadline = max(protest_deadline, contest.calendar.protests_end(now))
    blocks: list[Block] = []
    for call, kind, page in entries:
        blocks += [Banner(say(f"letters.results.lead.{kind}", call=call)), *page.summary]
    blocks += results_links([call for call, _, _ in entries], contest.context)
    if protest_deadline > now and (edition.stage == "preliminary" or min_time):
        how = say("letters.results.protest", time=contest.context.format_time(protest_deadline))
        button = new_protest_button(app, contest, [call for call, _, _ in entries])
        blocks.append(Item(how, actions=[button], quiet=True))
    if len(entries) <= _MAX_DETAILED_ENTRIES:
        for call, kind, page in entries:
            if kind in ("final", "renamed"):
                continue
            if len(entries) > 1:
                blocks.append(Heading(call))
            blocks += page.details
    reports = [page.files[-1].rpartition("/")[2] for _, _, page in entries]
    key = "letters.results.reports" if len(reports) > 1 else "letters.results.report"
    blocks.append(Paragraph(say(key, file=reports[0])))
    standings = list(dict.fromkeys(name for _, _, page in entries for name in page.standings))
    return Page(contest.context.title, blocks + read_standings(contest.folder, standings, say))


def _format_calls(calls: Sequence[str], limit: int, contest: Contest) -> str:
    """Return the calls as text. If there are more than `limit`, list that many and say how many remain."""
    listed = contest.say.show(list(calls[:limit]))
    return contest.say("editions.and_more", calls=listed, count=len(calls) - limit) if len(calls) > limit else listed


def _read_attachment(contest: Contest, name: str) -> File:
    """Read a file from the contest's results folder, to attach to an email."""
    path = contest.folder / name
    return File(path.name, path.read_bytes())
