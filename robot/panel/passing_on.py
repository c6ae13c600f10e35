"""Matters that reach the judges whole, in letters of their own: protests, and those that bring files."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache, partial

from robot.documents.blocks import Block, Heading, Paragraph
from robot.documents.disputes import disputed_lines
from robot.documents.output import report_name
from robot.entrants.matters import open_matters
from robot.files.kinds import File
from robot.files.names import safe_name
from robot.judging.model import Results
from robot.mail.outgoing import LARGEST_LETTER
from robot.office.dossier import dossier_of
from robot.office.office import Contest, Office
from robot.office.shelf import judge_contest, logs_of
from robot.panel.matters import Group, matter_item
from robot.post.desk import Desk
from robot.store.matters import Matter, MatterLetter
from robot.store.outbox import Priority

_IN_LETTER = 5000  # characters of a letter that is passed on. A longer one is attached too
_AT_ONCE = 10  # letters to a judge in a day about one matter each. After that they are gathered
_GAP = timedelta(hours=6)  # between gathered letters
_PER_LETTER = 40  # people's letters in one of ours
_FILE_BYTES = LARGEST_LETTER * 2 // 3  # encoding adds a third


def pass_on_matters(office: Office, contest: Contest) -> None:
    """A new protest goes at once. Further letters, and a flood, are gathered, so that they cannot spend the budget."""
    store, now = office.store, office.now()
    owed = {matter.id for matter in store.matters.to_forward(contest.key)}
    if not owed or not (matters := [found for found in open_matters(office, contest) if found.id in owed]):
        return
    today = sum(
        store.outbox.queued_since(contest.judges[0], kind, now - timedelta(days=1)) for kind in ("protest", "matter")
    )
    fresh = [matter for matter in matters if not any(found.forwarded for found in matter.letters)]
    fresh = sorted(fresh, key=lambda matter: matter.kind != "protest")
    alone = fresh if today + len(fresh) <= _AT_ONCE else []
    last = store.moment(key := f"matters gathered {contest.key}")
    is_time = last is None or abs(now - last) >= _GAP
    gathered = [matter for matter in matters if matter not in alone] if is_time else []
    results = cache(partial(judge_contest, office, contest))
    for group in [*([(matter, _owed(matter))] for matter in alone), *_in_letters(gathered)]:
        files = list(_files(office, contest, group))
        desks = [Desk(office, contest, judge) for judge in contest.judges]
        evidence = [list(_disputed(desk, group, results)) for desk in desks]
        with store.transaction():
            for desk, lines in zip(desks, evidence, strict=True):
                _send(desk, group, lines, files)
            store.matters.mark((found for _, letters in group for found in letters), "forwarded", now)
    if gathered:
        store.set_fact(key, now)


def _owed(matter: Matter) -> list[MatterLetter]:
    return [found for found in matter.letters if found.to_forward and not found.forwarded]


def _in_letters(matters: Sequence[Matter]) -> Iterator[Group]:
    group: defaultdict[int, list[MatterLetter]] = defaultdict(list)
    by_number, said, size = {matter.id: matter for matter in matters}, set[tuple[int, str]](), 0
    for matter in matters:
        for found in _owed(matter):
            weight = sum(file.size for file in found.files) + 2 * len(found.text)
            if group and (len(said) >= _PER_LETTER * 5 or len(group) >= _PER_LETTER or size + weight > _FILE_BYTES):
                yield [(by_number[number], letters) for number, letters in group.items()]
                group, said, size = defaultdict(list), set(), 0
            group[matter.id].append(found)
            said.add((matter.id, found.text))
            size += weight
    if group:
        yield [(by_number[number], letters) for number, letters in group.items()]


def _disputed(desk: Desk, group: Group, results: Callable[[], Results]) -> Iterator[Block]:
    """The lines that each protest is about, beside the partners'."""
    for matter, letters in group:
        if matter.kind == "protest" and matter.call:
            words = "\n".join(f"{found.subject}\n{found.text}" for found in letters)
            for result in results().entries:
                if result.entry.call == matter.call:
                    yield Heading(desk.say("commands.disputed", number=matter.id))
                    yield from disputed_lines(result, results(), words, desk.contest.context, desk.worded)


def _files(office: Office, contest: Contest, group: Group) -> Iterator[File]:
    for matter, letters in group:
        if matter.kind == "protest" and matter.call and len(group) == 1:
            report = contest.folder / "reports" / report_name(matter.call)
            yield from [File(report.name, report.read_bytes())] if report.is_file() else ()
            yield from logs_of(office, contest, dossier_of(office, contest, matter.call))
        if any(len(found.text) > _IN_LETTER for found in letters):
            yield File(f"{matter.id}.txt", "\n\n".join(found.text for found in letters).encode())
        for attachment in {file.digest: file for found in letters for file in found.files}.values():
            yield File(f"{matter.id}-{safe_name(attachment.name)}", office.store.matters.file(attachment).data)


def _send(desk: Desk, group: Group, evidence: list[Block], files: list[File]) -> None:
    say, first = desk.say, group[0][0]
    blocks: list[Block] = [matter_item(desk, matter, letters, _IN_LETTER) for matter, letters in group]
    is_protest = any(matter.kind == "protest" for matter, _ in group)
    if len(group) > 1:
        subject = say("matters.subject_several", count=len(group), contest=desk.contest.key)
    elif is_protest:
        subject = say("letters.protest.subject", number=first.id, call=first.call or first.sender)
        blocks += [Paragraph(say("letters.protest.attached"))] if evidence else []
    else:
        subject = say("matters.subject_one", number=first.id, sender=first.call or first.sender or "—")
    desk.send("protest" if is_protest else "matter", subject, blocks + evidence, Priority.NOTICE, files)
