"""Writes the output folder of a judged contest. Slow-loading libraries are imported only when they are needed."""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import cache
from pathlib import Path

from robot.documents.context import DocumentContext, signatories
from robot.documents.formats.spreadsheets import csv_bytes, xlsx_bytes
from robot.documents.formats.text import page_text
from robot.documents.reports.check_report import CheckReporter, ReportGetter
from robot.documents.results.full_tables import ProtocolTables, brief_flat_grid
from robot.files.folders import write_atomically, write_folder
from robot.files.names import safe_name
from robot.judging import inputs
from robot.judging.export import results_json
from robot.judging.model import Result, Results
from robot.parallel import map_on_two_cores
from robot.progress import Progress

# A second process gets its own copy of most of the judged contest, which would nearly double a large one's memory.
_MAX_LINES_FOR_TWO_CORES = 300_000


def report_file_name(call: str) -> str:
    """Return the file name of a station's check report."""
    return f"{safe_name(call)}.txt"


def write_all(
    folder: Path, results: Results, stage: str, context: DocumentContext, progress: Progress, quick: bool = False
) -> ReportGetter:
    """Write all documents of a judged contest to `folder`, and return a function that gives an entry's check report.

    With `quick`, write only `results.json`, the CSV, the check reports and the packed inputs. Certificates are written
    only if `stage` is `final`.
    """
    report_of: ReportGetter = CheckReporter(results, context).page
    if quick:
        _write_basic_files(folder, results, report_of, context, progress)
        return report_of
    from robot.documents.results.certificates import writing_certificates
    from robot.documents.results.site import write_results

    certificates = writing_certificates(folder / "certificates", results, context, progress)
    with certificates if stage == "final" else nullcontext():
        report_of = cache(report_of)  # The site shows the same reports.
        _write_basic_files(folder, results, report_of, context, progress)
        tables = ProtocolTables(results, context)
        write_results(folder / "site", tables, report_of, stage, progress)
        for name, data in protocol_files(tables, stage):
            write_atomically(folder / name, data)
    return report_of


def _write_basic_files(
    folder: Path, results: Results, report_of: ReportGetter, context: DocumentContext, progress: Progress
) -> None:
    """Write `results.json`, `results.csv`, the packed inputs, and each entry's check report in `reports/`."""

    def report_file(result: Result) -> tuple[str, bytes]:
        return report_file_name(result.entry.call), page_text(report_of(result), context.say).encode()

    entries = results.entries
    is_small = sum(len(result.lines) for result in entries) <= _MAX_LINES_FOR_TWO_CORES
    with map_on_two_cores(report_file, entries) if is_small else nullcontext(map(report_file, entries)) as reports:
        write_atomically(folder / "results.json", results_json(results))
        write_atomically(folder / "results.csv", csv_bytes(brief_flat_grid(results, context), context.say))
        if packed_inputs := inputs.pack_inputs(results):
            write_atomically(folder / inputs.FILE_NAME, packed_inputs)
        else:
            (folder / inputs.FILE_NAME).unlink(missing_ok=True)
        files = (file for _, file in zip(progress(entries, "reports"), reports, strict=True))
        write_folder(folder / "reports", ".txt", files)


def protocol_files(tables: ProtocolTables, stage: str) -> Iterator[tuple[str, bytes]]:
    """Yield the name and contents of `protocol.pdf` and `protocol.xlsx`."""
    from concurrent.futures import ThreadPoolExecutor

    from robot.documents.formats.pdf import protocol_pdf
    from robot.documents.results.protocol import protocol_page

    context = tables.context
    page, created = protocol_page(tables, stage), context.rules.calendar.end
    with ThreadPoolExecutor(1) as pool:
        pdf = pool.submit(protocol_pdf, page, context)  # This thread only waits for the typesetter process.
        workbook = xlsx_bytes(page, tables.flat_grid(), signatories(context), created, context.say)
    document = pdf.result()
    yield "protocol.xlsx", workbook  # first, because Excel often locks it, and the old protocol then stays whole
    yield "protocol.pdf", document
