"""Addresses that reach one mailbox, and similar addresses that do not."""

import pytest

from robot.mail.aliases import canonical_mailbox, registered_domain


@pytest.mark.parametrize(
    "addresses",
    [
        "r0caa@example.org R0CAA+hf@Example.org r0caa+1+2@example.org.",
        "r0caa@gmail.com r.0.caa@gmail.com r0.caa+x@googlemail.com",
        "r0.caa@yandex.ru r0-caa@ya.ru r0.caa+x@yandex.by r0-caa@narod.ru",
        "r0caa@icloud.com r0caa@me.com",
        "r0caa@proton.me r0_c-a.a@pm.me",
    ],
)
def test_aliases_are_one_mailbox(addresses):
    assert set(map(canonical_mailbox, addresses.split())) == {addresses.split()[0]}


@pytest.mark.parametrize(
    "addresses",
    [
        "r0caa@mail.ru r0caa@bk.ru",
        "r0.caa@example.org r0caa@example.org",
        "r0.caa@yandex.ru r0caa@yandex.ru",
        "+79001@example.org +79002@example.org",
    ],
)
def test_similar_addresses_of_different_people_stay_distinct(addresses):
    assert len(set(map(canonical_mailbox, addresses.split()))) == 2


def test_an_empty_address_stays_empty():
    assert canonical_mailbox("") == ""


@pytest.mark.parametrize(
    ("address", "domain"),
    [
        ("a@example.org", "example.org"),
        ("a@mx.eu.example.org", "example.org"),
        ("a@example.co.uk", "example.co.uk"),
        ("a@mx.example.com.au", "example.com.au"),
        ("a@ya.ru", "yandex.ru"),
        ("a@localhost", "localhost"),
    ],
)
def test_a_public_suffix_is_not_taken_for_one_owners_domain(address, domain):
    assert registered_domain(address) == domain
