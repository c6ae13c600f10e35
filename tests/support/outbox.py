"""Puts emails directly into the robot's outbox."""

from robot.documents.blocks import Page, Paragraph
from robot.service.app.config import Config
from robot.service.app.core import App
from robot.service.delivery.queueing import queue_email
from robot.service.store.outbox import Priority
from tests.support.world import JUDGE


def queue_notice(world, files=(), blocks=None, to=JUDGE, priority=Priority.NOTICE):
    """Queue an email of the kind "notice", by default to the judge."""
    with App(Config(world.config), lambda: world.now) as app:
        page = Page("Заголовок", blocks or [Paragraph("Текст")])
        queue_email(app, app.contests[0], to, page, kind="notice", subject="Тема", priority=priority, files=files)
