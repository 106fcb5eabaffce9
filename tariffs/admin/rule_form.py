"""The form of a rule, on which answers are typed in words."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from tariffs.admin.validation import CheckedForm
from tariffs.catalogue.load import question_of_row
from tariffs.formats.conditions import parse_condition, type_condition
from tariffs.formats.display import show
from tariffs.formats.notation import dump_condition, load_condition
from tariffs.formats.numbers import Unreadable
from tariffs.models import Question
from tariffs.rating.conditions import TableKey, question_key

# The field of each answer, and that of its question.
ANSWERS = {"answer": "question", "target_answer": "target_question"}


def _key(question: Question | None) -> TableKey | None:
    return question_key(question_of_row(question)) if question else None


class RuleForm(CheckedForm):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        questions = self.edit.version.questions.prefetch_related("listed", "risks")
        self.keys = {row.pk: key for row in questions if (key := _key(row))}
        for answer, question in ANSWERS.items():
            if key := self.keys.get(self.initial.get(question)):  # type: ignore[arg-type]
                self.initial[answer] = type_condition(key, load_condition(self.initial[answer]))
            if answer in self.fields:
                choice: Any = self.fields[question]
                choice.choices = [(pk, name) for pk, name in choice.choices if self._offers(pk)]
                self.fields[answer].help_text = _(
                    "Name the answers in words: one or several with “;” between them, yes or no,"
                    " a number or a band such as “over 150”."
                )
                self.fields[answer].widget = forms.TextInput(
                    {"autocomplete": "off", "data-answer-to": question, "size": 40}
                )

    def _offers(self, choice: Any) -> bool:
        return not choice or choice.value in self.keys

    def suggestions(self) -> dict[int, list[str]]:
        """Return the names of each question's answers, for the page to suggest."""
        return {pk: list(map(show, key.values.values())) for pk, key in self.keys.items()}

    def clean(self) -> dict[str, Any] | None:
        for answer, question in ANSWERS.items():
            if {answer, question} <= self.cleaned_data.keys():
                try:
                    self.cleaned_data[answer] = self._read(answer, self.cleaned_data[question])
                except Unreadable as error:
                    self.add_error(answer, str(error))
        return super().clean()

    def _read(self, field: str, question: Question | None) -> str:
        """Return the typed answer in the stored notation."""
        text = self.cleaned_data[field]
        key = self.keys.get(question.pk) if question else None
        if key is None and text:
            raise Unreadable(_("Choose the question that this answers."))
        if key and not text:
            raise Unreadable(_("Type the answers that the rule is about."))
        return dump_condition(parse_condition(key, text)) if key else ""
