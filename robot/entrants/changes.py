"""A second receipt, when a log's fate changes: by a decision, a confirmation or a moved deadline."""

from collections import defaultdict
from collections.abc import Collection

from robot.documents.receipt import receipt_page
from robot.entrants.receipts import receipt_for
from robot.entrants.replies import Section, send_sections
from robot.mail.incoming import parse_letter
from robot.office.dossier import Dossier, dossiers
from robot.office.office import Contest, Office
from robot.post.queueing import may_answer, thread_of
from robot.store.submissions import Submission


def announce_changes(office: Office, contest: Contest, unsettled: Collection[str]) -> None:
    """One letter for each sender. `unsettled` are the calls of decisions that may yet be undone."""
    changed: defaultdict[str, list[tuple[Submission, Dossier]]] = defaultdict(list)
    for dossier in dossiers(office, contest).values():
        for submission in dossier.submissions if dossier.call not in unsettled else ():
            if dossier.states[submission.id] != submission.told:
                changed[submission.sender].append((submission, dossier))
    for sender, found in changed.items():
        worth_telling = [(submission, dossier) for submission, dossier in found if _matters(submission, dossier)]
        sections = [_section(office, contest, *each) for each in office.progress(worth_telling, "receipts")]
        with office.store.transaction():
            for submission, dossier in found:
                office.store.submissions.set_told(submission.id, dossier.states[submission.id])
            if worth_telling and (number := worth_telling[-1][0].letter):
                # Its headers are enough, and a heavy letter must not be read again outside intake's caps.
                letter = parse_letter(office.store.letters.get(number).raw, office.config.auth_servers, oversized=True)
                if may_answer(office, letter):
                    send_sections(office, sender, sections, letter.subject, thread_of(letter))


def _matters(submission: Submission, dossier: Dossier) -> bool:
    is_latest = submission is [found for found in dossier.submissions if found.sender == submission.sender][-1]
    return bool(submission.letter and submission.sender) and (is_latest or dossier.counts(submission))


def _section(office: Office, contest: Contest, submission: Submission, dossier: Dossier) -> Section:
    say = contest.say
    rulings = [
        found
        for found in dossier.decisions
        if (found.verb in ("accept", "reject") and found.target == submission.id)
        or (found.verb == "withdraw" and found.target >= submission.id)
    ]
    if rulings and rulings[-1].verb == "withdraw":
        cause = say("receipt.changed.withdrawn", reason=rulings[-1].reason or "—")
    elif rulings:
        cause = say("receipt.changed.by_judge", reason=rulings[-1].reason)
    elif submission.told == "held" and (submission.confirmed or submission.disowned):
        cause = say("receipt.changed.confirmed" if submission.confirmed else "receipt.changed.disowned")
    else:
        cause = say("receipt.changed.other")
    receipt = receipt_for(office, contest, submission, dossier, None)
    lead = say("receipt.changed.lead", call=submission.call, time=submission.received)
    receipt.remarks = [lead, cause, *receipt.remarks]
    return Section(contest, "receipt", receipt_page(receipt, contest.context).blocks, submission.call, receipt.status)
