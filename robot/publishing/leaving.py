"""The last word before a letter to an entrant leaves."""

from robot.office.office import Contest, Office
from robot.publishing import edition_files
from robot.publishing.announcing import make_letter
from robot.publishing.gate import Gate
from robot.store.outbox import Outgoing


def last_word(office: Office, letter: Outgoing) -> Outgoing | None:
    """The letter with its bytes; or None, if it has been withheld or has nothing left to say."""
    contest = office.served(letter.contest)
    tells_of_rulings = bool(letter.edition or letter.decision)
    if contest is None:  # a running that has left the config can no longer make or vouch for these
        may_leave = not tells_of_rulings
    elif letter.edition:
        with office.store.transaction():
            return _results(office, contest, letter)
    elif letter.recipient in contest.judges and not tells_of_rulings:
        may_leave = True
    else:
        may_leave = Gate(office, contest).lets_go(False, letter.decision)
    if not may_leave:
        office.store.withholding.withhold(letter.id)
    return letter if may_leave else None


def release_letters(office: Office, contest: Contest) -> None:
    """Put back in the queue those that need wait no longer."""
    if not (groups := office.store.withholding.withheld(contest.key)):
        return
    gate = Gate(office, contest)
    for results, decision, _ in groups:
        if gate.lets_go(results, decision):
            office.store.withholding.release(contest.key, results, decision)


def _results(office: Office, contest: Contest, letter: Outgoing) -> Outgoing | None:
    store, gate = office.store, Gate(office, contest)
    edition = gate.published
    if edition and not (gate.lets_go(True, 0) and edition_files.holds(contest.folder, edition)):
        store.withholding.withhold_results(contest.key)
        return None
    if edition and letter.raw and letter.edition == edition.number:
        return letter
    store.editions.unload(letter.id)  # if it was made for an earlier edition
    if edition and (made := make_letter(office, contest, edition, letter)):
        return made
    store.withholding.remove(letter.id)
    return None
