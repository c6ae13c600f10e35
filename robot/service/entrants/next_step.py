"""Tell an entrant what happens next in a contest, and when."""

from robot.service.app.core import App, Contest
from robot.service.app.protest_window import protest_window_end


def describe_next_step(app: App, contest: Contest) -> str:
    """Return one or two sentences about the next results that entrants will get, with the dates."""
    say, calendar, now, format_time = contest.say, contest.calendar, app.now(), contest.context.format_time
    if published := app.store.contests.get(contest.key).final:
        return say("matters.next.done", time=format_time(published))
    window_end = protest_window_end(app, contest)
    if window_end is None:
        key = "matters.next.preliminary" if now < calendar.closing else "matters.next.judging"
        sentence, due = say(key, time=format_time(calendar.checklog_deadline)), calendar.preliminary_due
    else:
        key = "matters.next.window" if now <= window_end else "matters.next.finals"
        sentence, due = say(key, time=format_time(window_end)), calendar.final_due
    if due and due > max(now, window_end or now):
        return f"{sentence} {say('matters.next.due', date=due.date())}"
    return sentence
