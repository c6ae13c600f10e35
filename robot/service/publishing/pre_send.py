"""The last check on each email, just before it is sent."""

from robot.service.app.core import Contest, Office
from robot.service.publishing import edition_files
from robot.service.publishing.gate import Gate
from robot.service.publishing.result_emails import make_letter
from robot.service.store.outbox import Outgoing


def last_word(office: Office, email: Outgoing) -> Outgoing | None:
    """Return the email ready to send, composing it first if it is a placeholder for results.

    Return None if it must wait and has been withheld, or if it has nothing left to say and has been removed.
    """
    contest = office.served(email.contest)
    has_results_or_decision = bool(email.edition or email.decision)
    if contest is None:  # the contest is no longer in the config, so such emails cannot be composed or checked
        may_send = not has_results_or_decision
    elif email.edition:
        with office.store.transaction():
            return _results(office, contest, email)
    elif email.recipient in contest.judges and not has_results_or_decision:
        may_send = True
    else:
        may_send = Gate(office, contest).lets_go(False, email.decision)
    if not may_send:
        office.store.withholding.withhold(email.id)
    return email if may_send else None


def release_letters(office: Office, contest: Contest) -> None:
    """Return to the send queue the contest's withheld emails that may now be sent."""
    if not (groups := office.store.withholding.withheld(contest.key)):
        return
    gate = Gate(office, contest)
    for has_results, decision, _ in groups:
        if gate.lets_go(has_results, decision):
            office.store.withholding.release(contest.key, has_results, decision)


def _results(office: Office, contest: Contest, email: Outgoing) -> Outgoing | None:
    """Return a results email composed for the published edition, or None if it was withheld or removed."""
    store, gate = office.store, Gate(office, contest)
    edition = gate.published
    if edition and not (gate.lets_go(True, 0) and edition_files.holds(contest.folder, edition)):
        store.withholding.withhold_results(contest.key)
        return None
    if edition and email.raw and email.edition == edition.number:
        return email
    store.editions.unload(email.id)  # it may have been composed for an earlier edition
    if edition and (composed := make_letter(office, contest, edition, email)):
        return composed
    store.withholding.remove(email.id)
    return None
