from django.utils.text import Truncator
from django_tables2 import Column

from maintenance_app.core.tables import WIDE_ONLY, Table, WhenColumn


class StudyTable(Table):
    name = Column(linkify=True)
    notes = Column(orderable=False, attrs=WIDE_ONLY)
    author = Column(order_by="author__username", attrs=WIDE_ONLY)
    saved_at = WhenColumn()

    def render_notes(self, value: str) -> str:
        return Truncator(value).chars(110)

    def value_notes(self, value: str) -> str:
        return value
