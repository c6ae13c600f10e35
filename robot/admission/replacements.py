"""Write the files that a refusal offers in place of a log in the wrong format: a converted log, or a blank one."""

from collections.abc import Sequence
from itertools import groupby

from msgspec.structs import replace

from robot.admission.batch import layout_for
from robot.admission.example_qso import EXAMPLE_CALL, example_qso
from robot.files.kinds import File
from robot.language import Phrase
from robot.logs.model import Finding, HeaderItem, Log, WrittenQso
from robot.logs.writing import Header, write_log
from robot.radio.bands import Band, band_order
from robot.regulation.schema import Rules

_EXTENSIONS = {"cabrillo": "log", "edi": "edi", "adif": "adi"}


def offer_replacements(
    findings: Sequence[Finding], rules: Rules, call: str = "", category: str = "", logs: Sequence[Log] = ()
) -> tuple[list[Finding], list[File]]:
    """Return the findings, with their advice changed to point to the files to attach, and those files.

    ADIF logs among `logs` are converted. Otherwise the sender of a Word or Excel file, who has no logging program,
    gets a blank log. `call` and `category` go into the header if they are known.
    """
    refused = [finding for finding in findings if finding.code == "wrong_format"]
    convertible = [log for log in logs if log.written and any(finding.file == log.file for finding in refused)]
    known: Header = {"call": call, "category": category}
    if convertible:
        advice, files = "converted", _converted_logs(convertible, known, rules)
        sources = {log.file for log in convertible}
    elif sources := {finding.file for finding in refused if _is_typed_table(finding)}:
        advice, files = "blank", [_log_file({**known, "location": ""}, [example_qso(call, rules)], rules)]
    else:
        return list(findings), []
    fix = Phrase(
        f"findings.replacements.{advice}",
        files=[file.name for file in files],
        header=Phrase(f"findings.replacements.header.{rules.log.formats[0]}"),
    )
    return [
        replace(finding, params={**finding.params, "fix": fix})
        if finding.code == "wrong_format" and finding.file in sources
        else finding
        for finding in findings
    ], files


def _is_typed_table(finding: Finding) -> bool:
    """Return True if the finding is about a file from Word or Excel."""
    return finding.params.get("file_kind") in ("word", "excel") or finding.file.lower().endswith(".csv")


def _converted_logs(logs: Sequence[Log], known: Header, rules: Rules) -> list[File]:
    """Return the QSOs of these logs in the contest's format: one file, or one for each band."""
    files = []
    for _, same_band in groupby(sorted(logs, key=lambda log: band_order(log.band)), key=lambda log: log.band):
        first, *others = same_band
        header: dict[HeaderItem, str] = {item: entry.value for item, entry in first.header.items()}
        header |= {item: value for item, value in known.items() if value}
        own_qsos = set(first.written)
        added = dict.fromkeys(qso for log in others for qso in log.written if qso not in own_qsos)
        files.append(_log_file(header, [*first.written, *added], rules))
    return files


def _log_file(header: Header, qsos: Sequence[WrittenQso], rules: Rules) -> File:
    """Return a log in the contest's first format, named as the regulation asks."""
    log_format = rules.log.formats[0]
    text = write_log(log_format, header, qsos, layout_for(rules))
    name = _file_name(header.get("call") or EXAMPLE_CALL, qsos[0].band, rules)
    return File(name, text.encode("ascii" if text.isascii() else "utf-8-sig"))  # Notepad needs the BOM


def _file_name(call: str, band: Band | None, rules: Rules) -> str:
    """Return a name that fits the rule file's pattern. An EDI file has its band in place of a `*`."""
    log_format = rules.log.formats[0]
    pattern = rules.log.file_name or ("{call}_*.*" if log_format == "edi" else "{call}.*")
    pattern = pattern.replace(".*", f".{_EXTENSIONS[log_format]}")
    band_name = (band or "1").removesuffix("MHz") if log_format == "edi" else "1"
    return pattern.replace("*", band_name).replace("{call}", call.replace("/", "_"))
