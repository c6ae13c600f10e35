"""The message keys that earlier releases had, for organisers who still override them. `logrobot doctor` reads this."""

# Each retired key, with the key to override instead. An empty string means that no message replaces it.
RETIRED_MESSAGES: dict[str, str] = {
    # Retired in 1.1.0.
    "commands.no_protest": "matters.unknown",
    "demo.judge_rejects": "demo.answered",
    "digest.obstacle.approval": "editions.obstacle.approval",
    "digest.obstacle.brake": "editions.obstacle.brake",
    "digest.obstacle.hold": "editions.obstacle.hold",
    "digest.obstacle.set_aside": "editions.obstacle.set_aside",
    "digest.protest": "matters.title.protest",
    "digest.totals": "digest.figures",
    "letters.help.no_log": "findings.no_attachment.problem",
    "letters.help.on_file": "matters.on_file.taken",
    "letters.help.passed_on": "matters.passed_on",
    "letters.protest.answer_subject": "matters.answer.protest",
    "news.late_protest": "matters.title.late",
    "news.letter": "matters.title.question",
    "news.refused_letter": "matters.title.attempt",
    "news.results_wait": "editions.results_wait",
    "rules.factor.bracket": "values.name.bracket",
    "rules.factor.distance": "values.name.distance",
    "rules.partners": "values.of.partner",
    "rules.teams": "rules.team.by",
    "rules.when.inside": "values.inside.region",
    "rules.when.outside": "values.outside.region",
    # Retired after 1.1.1.
    "commands.doubt.second_command": "commands.doubt.hedge",
    "cli.rules.warning": "settings.warning",
}
