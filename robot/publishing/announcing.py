"""Telling of an edition. The outbox holds only whom to tell, and each letter is made as it leaves."""

import secrets
from collections import defaultdict
from collections.abc import Sequence
from datetime import timedelta

from msgspec.structs import replace

from robot.documents.blocks import Banner, Block, Heading, Page, Paragraph
from robot.files.kinds import File
from robot.language import Phrase, RobotError
from robot.mail.aliases import mailbox_of
from robot.mail.outgoing import LARGEST_LETTER
from robot.office.office import Contest, Office
from robot.office.window import grace, window_end
from robot.post.desk import Desk
from robot.post.queueing import composed
from robot.publishing.result_pages import ResultPage, read_page, read_standings
from robot.store.editions import Edition, EditionEntry, Told
from robot.store.outbox import Outgoing, Priority

_MOST_FILE_BYTES = LARGEST_LETTER // 2  # encoding adds a third, and the text needs room
_MOST_ENTRIES = 500  # in one letter
_MOST_DETAILED = 3  # entries whose check reports are quoted in one letter
_NAMED = 50


def queue_results(office: Office, contest: Contest, edition: Edition) -> None:
    """One letter for each address that has something to learn."""
    store = office.store
    by_address: defaultdict[str, list[EditionEntry]] = defaultdict(list)
    for entry in store.editions.entries(edition):
        by_address[entry.address].append(entry)
    unmade, made = (store.withholding.awaiting_results(contest.key, made) for made in (False, True))
    for address in sorted(by_address.keys() - unmade - {"", office.config.address}):
        # A letter that is made may be leaving this instant, with news that is no longer true.
        if address in made or _untold(by_address[address], store.editions.told(edition, address), edition):
            _queue_for(office, contest, edition, address)


def _queue_for(office: Office, contest: Contest, edition: Edition, address: str) -> None:
    letter = Outgoing(
        message_id=f"unmade {secrets.token_hex(16)}",
        contest=contest.key,
        call="",
        kind=edition.stage,
        recipient=address,
        mailbox=mailbox_of(address),
        priority=Priority.BULK,
        queued=office.now(),
        raw=b"",
        edition=edition.number,
    )
    office.store.outbox.add(letter)


def resend(office: Office, contest: Contest, call: str) -> None:
    """Raises RobotError if there is nothing to send, or nowhere to send it."""
    edition = office.store.editions.published(contest.key)
    if edition is None:
        raise RobotError(Phrase("editions.nothing_to_resend"))
    office.store.editions.forget(contest.key, call)
    queue_results(office, contest, edition)


def make_letter(office: Office, contest: Contest, edition: Edition, letter: Outgoing) -> Outgoing | None:
    """Fill in a letter that carries nothing yet. None if its address has nothing to learn."""
    editions, address = office.store.editions, letter.recipient
    told = editions.told(edition, address)
    untold = _untold(editions.entries(edition, address), told, edition)
    chosen = _that_fit(contest, untold)
    if not chosen:
        return None
    is_first_edition = editions.publications(contest.key)[0].number == edition.number
    kinds, longest = [], timedelta()
    for entry, _ in chosen:
        known = told.get(entry.call)
        is_changed = known is not None and known.stage == edition.stage and not known.same_as(entry)
        is_renamed = is_changed and known is not None and known.summary == entry.summary
        kinds.append("renamed" if is_renamed else "correction" if is_changed else edition.stage)
        is_news = (is_changed and not is_renamed) or (edition.stage == "preliminary" and known is None)
        time = grace(contest, is_changed or not is_first_edition) if is_news else timedelta()
        longest = max(longest, time)
        editions.carry(letter.id, edition, entry, time)
    if len(chosen) < len(untold):
        _queue_for(office, contest, edition, address)
    kind = edition.stage if edition.stage in kinds else "correction"
    calls = [entry.call for entry, _ in chosen]
    page = _page(office, contest, edition, list(zip(calls, kinds, (page for _, page in chosen), strict=True)), longest)
    subject = contest.say(f"letters.results.subject.{kind}", call=_some(calls, 3, contest), contest=contest.rules.title)
    names = dict.fromkeys(name for _, found in chosen for name in found.files)
    files = [_attached(contest, name) for name in names]
    message_id, raw = composed(office, contest, address, page, kind=kind, subject=subject, files=files)
    call = calls[0] if len(calls) == 1 else ""
    letter = replace(letter, message_id=message_id, raw=raw, kind=kind, call=call, edition=edition.number)
    office.store.withholding.fill(letter)
    return letter


def tell_judges(office: Office, contest: Contest, edition: Edition, kind: str, changed: Sequence[str]) -> None:
    say = contest.say
    blocks: list[Block] = [Banner(say(f"letters.judges.{kind}", calls=_some(changed, _NAMED, contest)))]
    blocks.append(Paragraph(say("editions.numbered", number=edition.number)))
    wanted = set(changed) if kind == "correction" else None
    entries = office.store.editions.entries(edition, "")
    if unreachable := [entry.call for entry in entries if wanted is None or entry.call in wanted]:
        blocks.append(Paragraph(say("letters.judges.unreachable", calls=unreachable)))
    blocks += [Paragraph(say("letters.judges.attached")), *read_standings(contest.folder, None, say)]
    files = [_attached(contest, name) for name in ("protocol.pdf", "protocol.xlsx")]
    subject = say(f"letters.judges.subject.{kind}", contest=contest.key)
    for judge in contest.judges:
        Desk(office, contest, judge).send("results", subject, blocks, Priority.NOTICE, files)


def _untold(entries: Sequence[EditionEntry], told: dict[str, Told], edition: Edition) -> list[EditionEntry]:
    def is_known(entry: EditionEntry) -> bool:
        known = told.get(entry.call)
        return known is not None and not known.forgotten and known.stage == edition.stage and known.same_as(entry)

    return [entry for entry in entries if not is_known(entry)]


def _that_fit(contest: Contest, entries: Sequence[EditionEntry]) -> list[tuple[EditionEntry, ResultPage]]:
    chosen: list[tuple[EditionEntry, ResultPage]] = []
    size = 0
    for entry in entries[:_MOST_ENTRIES]:
        page = read_page(contest.folder, entry.call)
        size += sum((contest.folder / name).stat().st_size for name in page.files)
        if chosen and size > _MOST_FILE_BYTES:
            break
        chosen.append((entry, page))
    return chosen


def _page(
    office: Office, contest: Contest, edition: Edition, entries: list[tuple[str, str, ResultPage]], time: timedelta
) -> Page:
    """`entries` are calls, each with the kind of its news and its page. `time` is the least for a protest."""
    say, now = contest.say, office.now()
    end = max(window_end(office, contest) or now, now + time)
    if edition.stage == "preliminary" and not office.store.editions.sent_span(contest.key):
        end = max(end, contest.calendar.protests_end(now))
    blocks: list[Block] = []
    for call, kind, page in entries:
        blocks += [Banner(say(f"letters.results.lead.{kind}", call=call)), *page.summary]
    if end > now and (edition.stage == "preliminary" or time):
        blocks.append(Paragraph(say("letters.results.protest", time=contest.context.moment(end))))
    for call, kind, page in entries if len(entries) <= _MOST_DETAILED else ():
        if kind not in ("final", "renamed"):
            blocks += [*([Heading(call)] if len(entries) > 1 else []), *page.details]
    reports = [page.files[-1].rpartition("/")[2] for _, _, page in entries]
    blocks.append(Paragraph(say("letters.results.report" + "s" * (len(reports) > 1), file=reports[0])))
    standings = list(dict.fromkeys(name for _, _, page in entries for name in page.standings))
    return Page(contest.context.title, blocks + read_standings(contest.folder, standings, say))


def _some(calls: Sequence[str], most: int, contest: Contest) -> str:
    named = contest.say.show(list(calls[:most]))
    return contest.say("editions.and_more", calls=named, count=len(calls) - most) if len(calls) > most else named


def _attached(contest: Contest, name: str) -> File:
    path = contest.folder / name
    return File(path.name, path.read_bytes())
