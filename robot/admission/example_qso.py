"""Build the example QSO of a blank log, and remove it from a log that comes back with it."""

from msgspec.structs import replace

from robot.logs.model import Finding, Log, Qso, WrittenExchange, WrittenQso
from robot.radio.exchange import BLANKS, REPORT_KINDS, SAMPLE_VALUES, parse_value
from robot.regulation.schema import Rules

EXAMPLE_CALL, EXAMPLE_PARTNER = "UA0AAA", "UA0BBB"


def example_qso(call: str, rules: Rules) -> WrittenQso:
    """Return a QSO that is valid in this contest, at its first minute."""
    kinds = [rules.exchange[column[0]].kind for column in rules.columns]
    mode = next(iter(rules.qso.modes.values()))[0]
    report = "599" if mode in ("CW", "RTTY") else "59"
    exchange = WrittenExchange(report, tuple(report if kind in REPORT_KINDS else SAMPLE_VALUES[kind] for kind in kinds))
    return WrittenQso(
        band=rules.qso.bands[0],
        khz=None,
        mode=mode,
        date=f"{rules.calendar.start:%Y-%m-%d}",
        time=f"{rules.calendar.start:%H%M}",
        own_call=call or EXAMPLE_CALL,
        call=EXAMPLE_PARTNER,
        sent=exchange,
        received=exchange,
    )


def without_example(log: Log, rules: Rules) -> Log:
    """Return the log without a blank log's example QSO, with a finding if it was left at the start or the end."""
    example = next((qso for qso in (*log.qsos[:1], *log.qsos[-1:]) if _is_example(qso, rules)), None)
    if example is None:
        return log
    findings = (Finding("example_left", log.file, example.line, example.text), *log.findings)
    return replace(log, qsos=tuple(qso for qso in log.qsos if qso is not example), findings=findings)


def _is_example(qso: Qso, rules: Rules) -> bool:
    """Return True if the QSO has the example's partner, time and received exchange."""
    return (
        qso.call == EXAMPLE_PARTNER
        and qso.minute == rules.calendar.tours[0][0]
        and all(
            value in BLANKS or field.kind in REPORT_KINDS or value == parse_value(field.kind, SAMPLE_VALUES[field.kind])
            for field, value in zip(rules.exchange, qso.received, strict=False)
        )
    )
