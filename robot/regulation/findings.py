"""All finding codes and their default severities. A rule file can override a severity."""

from typing import Literal

Severity = Literal["refuse", "warn", "note", "ignore"]

# These findings leave no log to accept, so a rule file cannot lower their severity.
FATAL = (
    "no_attachment", "log_in_body", "cloud_link", "wrong_format", "archive_unsupported", "archive_damaged",
    "letter_too_big", "letter_too_complex", "archive_too_big", "archive_too_deep", "too_many_files",
    "log_too_long", "file_unreadable", "no_call", "no_location", "no_band", "no_qsos", "which_contest", "too_late",
    "letter_too_heavy", "letter_encrypted", "line_too_long", "too_many_stations",
)  # fmt: skip
# Findings about an unreadable field in a QSO line. The rule file's setting for `unreadable` applies to all of them.
UNREADABLE = (
    "qso_columns", "qso_frequency", "qso_mode", "qso_date", "qso_date_ambiguous", "qso_time", "qso_call",
    "qso_no_call", "qso_no_sent", "qso_no_received", "qso_cut_short", "qso_exchange", "qso_run_together",
    "qso_ambiguous", "qso_listener",
)  # fmt: skip
_REFUSALS = ("subject_no_call", "subject_other_call", "subject_no_category")
_WARNINGS = (
    "unreadable", "qso_pulled_apart", "qso_odd_value", "own_call_differs", "stray_line", "records_missing",
    "header_repeated", "file_name", "extra_file", "duplicate_file", "subject_several", "location_missing",
    "location_differs", "unknown_value", "title_missing", "title_alphabet", "title_incomplete",
    "files_disagree", "category_unknown", "category_differs", "category_changed", "operator_count",
    "rank_missing", "power_unclear", "value_repaired", "example_left", "other_days_skipped",
    "band_outside_category", "not_allowed", "out_of_period", "dupe", "repeated_serial", "late", "late_kept_earlier",
    "limit_broken", "no_locator", "other_part_sent", "qso_odd_report", "heard_odd_value", "qso_extra", "qso_departs",
    "qso_realigned",
    "sent_from_header", "sent_unknown", "own_age_missing", "ages_look_like_reports", "band_not_allowed", "no_end",
    "line_ends_lost", "call_joined", "call_assumed", "record_cut_off", "sent_varies", "nothing_claimed",
)  # fmt: skip
_NOTES = (
    "people_leftover", "files_joined", "taken_for_checking",
    "category_assumed", "category_open", "not_claimed", "dated_before_deadline",
)  # fmt: skip

DEFAULT_SEVERITY: dict[str, Severity] = {
    **dict.fromkeys((*FATAL, *_REFUSALS), "refuse"),
    **dict.fromkeys((*UNREADABLE, *_WARNINGS), "warn"),
    **dict.fromkeys(_NOTES, "note"),
}
