"""The last check on each email, just before it is sent."""

import logging

from robot.service.app.core import App, Contest
from robot.service.publishing import edition_files
from robot.service.publishing.gate import PublicationGate
from robot.service.publishing.result_emails import compose_results_email
from robot.service.publishing.result_pages import has_email_files
from robot.service.store.editions import Edition
from robot.service.store.outbox import OutboxEmail

log = logging.getLogger("logrobot")


def prepare_to_send(app: App, email: OutboxEmail) -> OutboxEmail | None:
    """Return the email ready to send, composing it first if it is a placeholder for results.

    Return None if it must wait and has been withheld, or if it has nothing left to say and has been removed.
    """
    contest = app.find_contest(email.contest)
    has_results_or_decision = bool(email.edition or email.decision)
    if contest is None:  # the contest is no longer in the config, so such emails cannot be composed or checked
        may_send = not has_results_or_decision
    elif email.edition:
        try:
            with app.store.transaction():
                return _prepare_results_email(app, contest, email)
        except FileNotFoundError as error:
            log.warning("%s: an email waits until %s is written again", contest.key, error.filename)
            may_send = False
    elif email.recipient in contest.judges and not has_results_or_decision:
        may_send = True
    else:
        may_send = PublicationGate(app, contest).may_send(False, email.decision)
    if not may_send:
        app.store.withholding.withhold(email.id)
    return email if may_send else None


def release_withheld_emails(app: App, contest: Contest) -> None:
    """Return to the send queue the contest's withheld emails that may now be sent."""
    if not (groups := app.store.withholding.withheld_groups(contest.key)):
        return
    gate = PublicationGate(app, contest)
    for has_results, decision, _ in groups:
        if gate.may_send(has_results, decision):
            app.store.withholding.release(contest.key, has_results, decision)


def lacks_files_to_send(app: App, contest: Contest, edition: Edition) -> bool:
    """Return True if a results email waits to be composed, and a file that it needs has been deleted."""
    addresses = app.store.withholding.awaiting_results(contest.key, composed=False)
    entries = (entry for address in addresses for entry in app.store.editions.entries(edition, address))
    return not all(has_email_files(contest.folder, entry.call) for entry in entries)


def _prepare_results_email(app: App, contest: Contest, email: OutboxEmail) -> OutboxEmail | None:
    """Return a results email composed for the published edition, or None if it was withheld or removed."""
    store, gate = app.store, PublicationGate(app, contest)
    edition = gate.published
    if edition and not (gate.may_send(True, 0) and edition_files.contains_edition(contest.folder, edition)):
        store.withholding.withhold_results(contest.key)
        return None
    if edition and email.raw and email.edition == edition.number:
        return email
    store.editions.clear_results_in_email(email.id)  # it may have been composed for an earlier edition
    if edition and (composed := compose_results_email(app, contest, edition, email)):
        return composed
    store.withholding.remove(email.id)
    return None
