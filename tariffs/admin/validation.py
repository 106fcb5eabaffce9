"""Validate the admin's forms with the checks that publishing uses.

Those checks read a whole version, so an edit is saved first and then checked. If it caused an
error, the transaction is rolled back and the form is shown again with the error beside its field.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from tariffs.catalogue.problems import RowProblem, version_problems
from tariffs.errors import UnderwritingError
from tariffs.formats.display import show
from tariffs.models import TariffVersion
from tariffs.models.parts import CodedPart, Part

# By a form's prefix: the field, or None for the form as a whole, and the message.
Errors = dict[str | None, list[tuple[str | None, str]]]


class InvalidEdit(UnderwritingError):
    def __init__(self, errors: Errors) -> None:
        self.errors = errors


def digest(page: Iterable[forms.ModelForm[Any]]) -> str:
    """Return a hash of the stored values that a page's forms start from."""
    values = [
        [getattr(item, "pk", item) for item in value] if isinstance(value, list) else value
        for form in page
        for value in form.initial.values()
    ]
    return sha256(repr(values).encode()).hexdigest()


@dataclass
class Edit:
    """The state of one request that edits a version."""

    version: TariffVersion
    faults_before: set[RowProblem] = field(default_factory=set)
    errors: Errors = field(default_factory=dict)
    # The `digest` of what the page held when the editor opened it.
    seen: str = ""
    # The errors in the rows of the rate table being edited, by each row's index.
    row_errors: dict[int, str] = field(default_factory=dict)

    def refuse_if_stale(self, page: Iterable[forms.ModelForm[Any]]) -> None:
        """Refuse the save if the stored values have changed. Saving again overwrites them."""
        if self.seen not in ("", stored := digest(page)):
            self.seen = stored
            why = _(
                "Someone changed this while you were editing it. Look at the version's history"
                " in another tab. If you save again, what is on this page replaces their change."
            )
            raise InvalidEdit({None: [(None, why)]})

    def check(self, saved: Iterable[forms.ModelForm[Any]]) -> None:
        """Raise `InvalidEdit` for errors that are new, or that are in a field of this page."""
        by_row = {form.instance: form for form in saved if form.instance.pk}
        errors: Errors = defaultdict(list)
        for problem in version_problems(TariffVersion.objects.get(pk=self.version.pk)):
            form = by_row.get(problem.row)
            if form and problem.table_row is not None:
                self.row_errors.setdefault(problem.table_row, show(problem.message))
            elif form and problem.field in form.fields:
                errors[form.prefix].append((problem.field, show(problem.message)))
            elif not problem.unfinished and problem not in self.faults_before:
                errors[None].append((None, str(problem)))
        if errors or self.row_errors:
            raise InvalidEdit(errors)


def edit_of(request: HttpRequest) -> Edit:
    edit: Edit = vars(request)["edit"]
    return edit


def row_title(row: Part) -> str:
    return f"{capfirst(row._meta.verbose_name)}: {row}"


def in_use(row: CodedPart, users: Iterable[Part]) -> str:
    """Return the refusal to remove a row, or to change its type, while others depend on it."""
    return _("“%(name)s” is in use. Take it out of these first. %(users)s.") % {
        "name": show(row.name) or row.code,
        "users": "; ".join(map(row_title, users)),
    }


class CheckedForm(forms.ModelForm[Any]):
    # The admin makes a form class for each request, and sets this on it.
    edit: Edit
    # For a row of a table, its `PagedFormSet`.
    formset: Any = None

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        # In a table's row, the only label in sight is the column's heading.
        for item in self.fields.values() if self.prefix else ():
            if not item.widget.is_hidden and not item.widget.use_fieldset:
                item.widget.attrs["aria-label"] = item.label
        if not self.instance.pk:
            self.initial.pop("position", None)
            if "position" in self.fields:
                self.fields["position"].initial = None
            if self.instance.owner == "version":
                self.instance.version = self.edit.version

    def clean_code(self) -> str:
        """Check that the code is unused. A formset finds the duplicates within its page."""
        code: str = self.cleaned_data["code"]
        if self.formset is not None:
            taken = code in self.formset.codes_elsewhere
        else:
            others = type(self.instance).objects.exclude(pk=self.instance.pk)
            taken = others.filter(version=self.edit.version, code=code).exists()
        if taken:
            raise forms.ValidationError(_("This version already uses this code."))
        return code

    def clean(self) -> dict[str, Any] | None:
        for name, message in self.edit.errors.get(self.prefix, ()):
            self.add_error(name, message)
        return super().clean()
