"""Refuse a correction from an email that is older than the log, if the entrant has since fixed the fault."""

from robot.judging.decisions import Decision
from robot.judging.entries.versions import has_same_fault
from robot.language import Phrase, RobotError
from robot.service.app.core import App, Contest
from robot.service.app.station_submissions import StationSubmissions, resolve_submissions
from robot.service.app.stored_logs import StoredLogLoader
from robot.service.delivery.tokens import TOKEN_LIFETIME
from robot.service.store.journal import Token


def require_unfixed_log(app: App, contest: Contest, station: StationSubmissions, draft: Decision, token: Token) -> None:
    """Raise RobotError if a file came after the email with this token, and lacks the fault that the draft corrects.

    The judge has then seen only the earlier version. The robot's answer has a new token, so the judge can insist.
    """
    sent_at = token.expires - TOKEN_LIFETIME
    earlier = [submission for submission in station.submissions if submission.received <= sent_at]
    if len(earlier) == len(station.submissions):
        return
    loader = StoredLogLoader(app, contest)
    seen = loader.filings_with_fallbacks(
        resolve_submissions(station.call, earlier, station.decisions, contest.calendar)
    )
    seen_logs = [filing.log for filing in seen]
    for log in (filing.log for filing in loader.filings_with_fallbacks(station)):
        if seen_logs and log not in seen_logs and not has_same_fault(log, draft, seen_logs, contest.rules):
            raise RobotError(Phrase("corrections.resent_since", call=station.call, file=log.file))
