"""Starting and scoring a maintenance audit."""

from dataclasses import dataclass

from django.db.models import Q
from django_stubs_ext import StrOrPromise

from maintenance_app.risk.models import AuditQuestion, Study
from maintenance_app.risk.questions import DOMAINS

WEAKEST_SHOWN = 3


@dataclass(frozen=True)
class DomainScore:
    """`maximum` is the weight of the answered questions alone: no answer is not a “no”."""

    domain: str
    name: StrOrPromise
    score: float
    maximum: int
    share: float | None
    weak: bool
    first_step: StrOrPromise
    weakest: list[str]
    actions: list[str]


@dataclass(frozen=True)
class AuditScore:
    score: float
    maximum: int
    share: float | None
    unanswered: int
    domains: list[DomainScore]

    @property
    def weak_domains(self) -> list[DomainScore]:
        return sorted((domain for domain in self.domains if domain.weak), key=lambda domain: domain.share or 0)


def previous_audit(study: Study) -> Study | None:
    earlier = Q(held_on__lt=study.held_on) | Q(held_on=study.held_on, pk__lt=study.pk)
    same_subject = Study.objects.filter(kind=Study.Kind.AUDIT, asset=study.asset_id)
    return same_subject.filter(earlier).order_by("-held_on", "-pk").first()


def add_questions(study: Study) -> None:
    """The last audit's questions, with the plant's edits; or the standard ones, if it has none to answer."""
    last = previous_audit(study)
    kept = list(AuditQuestion.objects.filter(study=last, points=None).values("domain", "code", "text", "weight"))
    standard = [
        {"domain": key, "code": f"{key}-{place}", "weight": weight}
        for key, domain in DOMAINS.items()
        for place, (weight, _text) in enumerate(domain.questions, 1)
    ]
    AuditQuestion.objects.bulk_create(AuditQuestion(study=study, **fields) for fields in kept or standard)


def _totals(questions: list[AuditQuestion]) -> tuple[float, int, float | None]:
    score = sum(question.score or 0.0 for question in questions)
    maximum = sum(question.weight for question in questions if question.score is not None)
    return score, maximum, score / maximum if maximum else None


def score_audit(study: Study) -> AuditScore:
    """A domain is weak when its share of its points is below the audit's overall share."""
    questions = list(AuditQuestion.objects.filter(study=study))
    total, most, overall = _totals(questions)
    domains = []
    for key, domain in DOMAINS.items():
        own = [question for question in questions if question.domain == key]
        score, maximum, share = _totals(own)
        short = [question for question in own if question.answer not in (None, AuditQuestion.Answer.YES)]
        short.sort(key=lambda question: (question.score or 0.0) - question.weight)
        weakest = [str(question) for question in short[:WEAKEST_SHOWN]]
        actions = [question.action for question in own if question.action]
        weak = score * most < total * maximum
        domains.append(DomainScore(key, domain.name, score, maximum, share, weak, domain.first_step, weakest, actions))
    return AuditScore(total, most, overall, sum(question.score is None for question in questions), domains)
