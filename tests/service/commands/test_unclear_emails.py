"""Judges' emails in free wording. An ambiguous command changes nothing, and the reply offers links."""

import re
import textwrap
from datetime import timedelta

import pytest

from robot.demo.mail_client import mailto_links
from tests.support.sweeps import sweep
from tests.support.world import CLOSED, JUDGE, LOGS, SECOND_JUDGE

TWO_JUDGES = f'judges = ["{JUDGE}", "{SECOND_JUDGE}"]'
AFTER_UNDO_WINDOW = timedelta(hours=2)


def journal(world):
    with world.store() as store:
        return [
            (decision.verb, decision.call, decision.value, decision.reason)
            for decision in store.journal.of_contest("dfo-hf-2025")
        ]


def answer_to(world, email, text, **more):
    world.reply(email, text, **more)
    return world.tick().one("decision", email.to)


def click(world, email, word):
    world.mail(email.to, *email.link(word))
    return world.tick().one("decision", email.to)


def test_a_remark_about_approving_mails_nothing(world):
    world.configure('publish = "approval"')
    world.submit_all()
    answer = answer_to(world, world.tick(CLOSED).one("digest"), "Утвердить пока не могу, надо разобраться")
    assert (journal(world), world.tick(AFTER_UNDO_WINDOW).of("preliminary")) == ([], [])
    assert all(words in answer.text for words in ("Ничего не изменено", "Утвердить пока не могу", "задержать"))
    world.mail(JUDGE, *answer.link("утвердить"))
    assert len(world.tick().of("preliminary")) == 3


def test_a_refusal_to_disqualify_is_not_the_reason_for_doing_so(world):
    answer = answer_to(world, world.submit_all().one("digest"), "Дисквалифицировать R0CAA не будем, оснований нет")
    assert journal(world) == []
    click(world, answer, "дисквалифицировать R0CAA")
    assert journal(world) == [("disqualify", "R0CAA", "", "по решению судейской коллегии")]


def test_a_command_in_the_middle_of_a_line_is_echoed_as_written(world):
    line = "Думаю, надо дисквалифицировать R0CAA за мощность"
    assert line in answer_to(world, world.submit_all().one("digest"), line).text


def test_a_reason_that_only_looks_ambiguous_can_be_confirmed(world):
    answer = answer_to(world, world.submit_all().one("digest"), "снять R0CAA 6 запись есть, но частота чужая")
    click(world, answer, "снять R0CAA 6 «")
    assert [decision[3] for decision in journal(world)] == ["запись есть, но частота чужая"]


def test_the_second_line_of_a_wrapped_reason_is_not_obeyed(world):
    text = (
        "штраф R0CAA 2 за неверный заголовок отчёта; коллегия отвергла мысль\nдисквалифицировать R0JBB за то же самое"
    )
    answer = answer_to(world, world.submit_all().one("digest"), text)
    assert journal(world) == []
    click(world, answer, "штраф R0CAA 2 «" + " ".join(text.split()[3:]))
    assert journal(world) == [("penalty", "R0CAA", "2", " ".join(text.split()[3:]))]


@pytest.mark.parametrize("mark", ["> ", "СК> ", ""])
def test_a_strangers_words_in_a_wrapped_quotation_are_not_obeyed(world, mark):
    words = "\n".join(f"{'word ' * count}disqualify R0CAA cheating" for count in range(10, 17))
    world.mail("stranger@example.org", "Вопрос об отчёте", words)
    digest = world.submit_all().one("digest")
    assert "disqualify R0CAA cheating" in digest.text
    quotation = "\n".join(textwrap.fill(mark + line, 76) for line in digest.text.split("\n"))
    answer_to(world, digest, f"штраф R0JBB 1 за заголовок\n\n{quotation}")
    assert journal(world) == [("penalty", "R0JBB", "1", "за заголовок")]


def test_lists_units_and_spellings_are_understood(world):
    lines = ["снять R0CAA 6, 7 вне тура", "штраф R0JBB 10 процентов небрежность", "группа R0JBB SOAB LP по заявке"]
    answer = answer_to(
        world, world.submit_all().one("digest"), "\n".join([*lines, "сдвиг R0LCC -10 часов местное время"])
    )
    assert [decision[3] for decision in journal(world)] == [
        "вне тура",
        "вне тура",
        "небрежность",
        "по заявке",
        "местное время",
    ]
    assert [decision[2] for decision in journal(world)[2:]] == ["10%", "SOAB-LP", "-600"]
    assert all(line in answer.text for line in lines)
    click(world, answer, "отменить 1-2")
    assert [row["verdict"] for row in world.results()["R0CAA"]["qsos"]].count("voided") == 0


@pytest.mark.parametrize(
    ("slip", "meant"),
    [("дисквалифицирвать R0JBB за мощность", "дисквалифицировать"), ("зачесть R0CAA 8 по записи", "засчитать")],
)
def test_a_near_miss_beside_a_good_command_is_echoed_and_offered(world, slip, meant):
    answer = answer_to(world, world.submit_all().one("digest"), f"Добрый день!\nштраф R0LCC 1 за заголовок\n{slip}\n73")
    assert journal(world) == []
    assert all(line in answer.text for line in ("Добрый день!", "штраф R0LCC 1 за заголовок", slip))
    click(world, answer, "штраф")
    click(world, answer, meant)
    assert [decision[3] for decision in journal(world)] == [
        "за заголовок",
        slip.split(maxsplit=2)[2].removeprefix("8 "),
    ]


def test_the_clear_commands_of_a_chatty_email_take_one_click(world):
    answer = answer_to(
        world, world.submit_all().one("digest"), "Вот что мы решили\nштраф R0LCC 1 раз\nштраф R0JBB 2 два"
    )
    world.mail(JUDGE, *mailto_links(answer.message)[-1])
    world.tick()
    assert [decision[:3] for decision in journal(world)] == [("penalty", "R0LCC", "1"), ("penalty", "R0JBB", "2")]


def test_an_approval_waits_for_the_commands_above_it(world):
    world.configure('publish = "approval"')
    world.submit_all()
    answer = answer_to(world, world.tick(CLOSED).one("digest"), "снять R0CAB 6 вне тура\nутвердить всё верно")
    assert journal(world) == []
    assert "похожие позывные: R0CAA" in answer.text


def test_a_command_from_a_second_address_is_answered_at_both(world):
    world.reply(world.submit_all().one("digest"), "штраф R0CAA 1 за заголовок", sender="home@example.net")
    sent = world.tick()
    note, fresh = sent.one("decision", "home@example.net"), sent.one("digest", JUDGE)
    assert journal(world) == []
    assert "нет в списке судей" in note.text
    assert "home@example.net" in fresh.text
    assert not re.search("LR[A-Z2-9]{20}", note.subject + note.text + note.html)
    click(world, fresh, "штраф R0CAA 1")
    assert len(journal(world)) == 1


def test_a_request_in_the_subject_is_served_and_a_decision_there_is_asked_about(world):
    world.submit_all()
    world.mail(JUDGE, "Сводка")
    (digest,) = world.tick()
    assert digest.kind == "digest"
    assert "не выполнена" not in digest.text
    world.mail(JUDGE, "штраф R0CAA 1 за заголовок")
    asked = world.tick().one("digest")
    assert journal(world) == []
    click(world, asked, "штраф R0CAA 1 «за заголовок»")
    assert len(journal(world)) == 1


def protest(world):
    world.submit_all()
    world.reply(world.tick(CLOSED).one("preliminary", "r0caa@example.org"), "Протест: строка 8 верна")
    return world.tick().of("protest")


@pytest.mark.parametrize("history", sweep(["From: Робот\nSubject: {}", "*Тема:* {}", "Это был ответ на «{}»"]))
def test_no_token_leaves_the_judges(world, history):
    (forwarded,) = protest(world)
    world.reply(forwarded, f"ответ 1 Протест отклонён.\n{history.format(forwarded.subject)}")
    world.tick()
    world.tick(AFTER_UNDO_WINDOW)
    world.tick(timedelta(days=12))
    assert "Протест отклонён." in world.sent.one("protest-answer").text
    texts = [email.subject + email.text + email.html for email in world.sent if email.to != JUDGE]
    texts += [
        path.read_text("utf-8") for path in world.data.glob("results/**/*") if path.suffix in (".txt", ".html", ".json")
    ]
    assert [text for text in texts if re.search("LR[A-Z2-9]{20}", text)] == []


def test_a_judge_who_has_entered_can_answer_a_protest(world):
    world.submit("R0JBB", sender=JUDGE, subject="Отчёт R0JBB SOAB")
    assert world.tick().one("receipt", JUDGE).status == "accepted"
    world.submit("R0CAA")
    world.submit("R0LCC")
    world.reply(world.tick(CLOSED).one("preliminary", "r0caa@example.org"), "Протест: строка 8 верна")
    click(world, world.tick().one("protest"), "ответ 1 Протест отклонён")
    assert len(world.tick(timedelta(days=12)).of("final")) == 3


def test_a_log_attached_to_an_email_of_commands_is_taken(world):
    world.submit()
    world.reply(world.tick().one("digest"), "штраф R0CAA 1 за заголовок", files=[LOGS["R0JBB"]])
    world.tick()
    with world.store() as store:
        assert (
            [submission.call for submission in store.submissions.of_contest("dfo-hf-2025")],
            len(journal(world)),
        ) == (
            ["R0CAA", "R0JBB"],
            1,
        )


def test_the_second_judge_to_answer_a_protest_is_shown_the_first_answer(world):
    world.configure(TWO_JUDGES)
    emails = protest(world)
    click(world, click(world, emails.one("protest", JUDGE), "ответ 1 Протест удовлетворён"), "ответ 1")
    asked = click(world, emails.one("protest", SECOND_JUDGE), "ответ 1 Протест отклонён")
    assert all(words in asked.text for words in ("уже есть решение", "Протест удовлетворён", JUDGE))
    world.tick(AFTER_UNDO_WINDOW)
    assert "удовлетворён" in world.sent.one("protest-answer").text


@pytest.mark.parametrize(("choice", "score"), [(None, 9), ("штраф", 7), ("отменить", 8)])
def test_a_second_penalty_is_taken_only_when_its_judge_has_seen_the_first(world, choice, score):
    world.configure(TWO_JUDGES)
    digests = world.submit_all()
    answer_to(world, digests.one("digest", JUDGE), "штраф R0CAA 1 за заголовок")
    later = world.tick(timedelta(days=1)).one("digest", SECOND_JUDGE)
    asked = answer_to(world, later, "штраф R0CAA 2 за небрежность")
    if choice:
        click(world, asked, choice)
    assert world.results()["R0CAA"]["score"] == score


def test_a_judge_who_gives_one_shift_from_two_digests_is_asked(world):
    first = world.submit_all().one("digest")
    second = answer_to(world, first, "сдвиг R0CAA +1 часы отставали")
    assert "уже есть решение" in answer_to(world, second, "сдвиг R0CAA +1 часы отставали").text
    assert len(journal(world)) == 1


def test_lines_under_a_signatures_mark_are_echoed_and_never_obeyed(world):
    digest = world.submit_all().one("digest")
    answer = answer_to(world, digest, "штраф R0CAA 1 опоздание\n-- \nПётр Пробин\nштраф R0JBB 1 опоздание\n> цитата")
    assert journal(world) == []
    assert "Пётр Пробин" in answer.text
    assert "цитата" not in answer.text
    click(world, answer, "штраф R0JBB")
    assert journal(world) == [("penalty", "R0JBB", "1", "опоздание")]
