"""Model fields for the quantities that recur. Unknown is null, never zero."""

from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

MAX_HOURS = 1_000_000.0
NOT_NEGATIVE = _("This cannot be negative.")


def validate_year(day: date) -> None:
    if not 1900 <= day.year <= 2200:
        raise ValidationError(_("Check the year."))


def money_field(label: StrOrPromise, **options: Any) -> "models.DecimalField[Decimal | int | None, Decimal | None]":
    validators = [MinValueValidator(Decimal(0), NOT_NEGATIVE)]
    return models.DecimalField(
        label, max_digits=15, decimal_places=2, null=True, blank=True, validators=validators, **options
    )


def hours_field(label: StrOrPromise, **options: Any) -> "models.FloatField[float | None, float | None]":
    validators = [MinValueValidator(0.0, NOT_NEGATIVE), MaxValueValidator(MAX_HOURS)]
    return models.FloatField(label, null=True, blank=True, validators=validators, **options)
