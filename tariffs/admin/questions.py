"""The admin of questions, with their listed answers and the parts of repeated ones."""

from typing import Any, cast

from django import forms
from django.contrib import admin
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.base import VersionedAdmin
from tariffs.admin.conditional import reset_hidden
from tariffs.admin.listed_answers import ListedAnswersField, TypedAnswer
from tariffs.admin.validation import CheckedForm, edit_of, in_use, row_title
from tariffs.catalogue.checks.common import check_code
from tariffs.catalogue.references import rename_question, users_of_question
from tariffs.formats.display import show
from tariffs.models import Question
from tariffs.models.base import CODE_LENGTH
from tariffs.rating.questions import QuestionType

_FIGURES = {QuestionType.NUMBER, QuestionType.MONEY}
_BOUNDED = ("type", {*_FIGURES, QuestionType.REPEATED})


class QuestionForm(CheckedForm):
    """A part's form shows only the part's own code, without that of its repeated question."""

    # The repeated question that this one is a part of. The admin sets it like `edit`.
    parent: Question | None = None

    listed = ListedAnswersField(
        label=_("Listed answers"),
        help_text=_(
            "A name in one language is enough. An empty code is made from the name;"
            " programs that use the API send the codes. You can paste the list from Excel."
        ),
    )

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.old_code, self.old_parts = self.instance.code, self.instance.parts()
        self.answers = cast(ListedAnswersField, self.fields["listed"])
        self.initial.update(code=self.instance.key, listed=self.answers.load(self.instance))
        if "risks" in self.fields:
            why = gettext("It is asked if one of these is covered. None means every risk.")
            self.fields["risks"].help_text = why
        if self.parent:
            self.instance.asked_of = self.parent.asked_of
        if self.parent and "type" in self.fields:
            types: Any = self.fields["type"]
            types.choices = [item for item in types.choices if item[0] != QuestionType.REPEATED]

    def clean_code(self) -> str:
        key: str = self.cleaned_data["code"]
        if errors := [show(message) for _field, message in check_code(key)]:
            raise forms.ValidationError(errors)
        code = self.cleaned_data["code"] = f"{self.parent.code}.{key}" if self.parent else key
        if max(map(len, [code, *(f"{code}.{part.key}" for part in self.old_parts)])) > CODE_LENGTH:
            why = gettext(
                "The codes of a repeated question and of its part take at most %(limit)s"
                " characters together."
            )
            raise forms.ValidationError(why % {"limit": CODE_LENGTH - 1})
        return super().clean_code()

    def clean_type(self) -> str:
        new: str = self.cleaned_data["type"]
        if self.instance.pk and new != self.instance.type and {new, self.instance.type} != _FIGURES:
            if self.old_parts:
                raise forms.ValidationError(gettext("Delete the question's parts first."))
            if users := users_of_question(self.instance):
                raise forms.ValidationError(in_use(self.instance, users))
        return new

    def clean_listed(self) -> list[TypedAnswer]:
        if self.cleaned_data.get("type") != QuestionType.CHOICE:
            return []
        return self.answers.read(self.cleaned_data["listed"])


@admin.register(Question)
class QuestionAdmin(VersionedAdmin):
    anchor = "questions"
    form = QuestionForm
    change_form_template = "admin/tariffs/question_form.html"
    shown_when = {
        "listed": ("type", {QuestionType.CHOICE}),
        "minimum": _BOUNDED,
        "maximum": _BOUNDED,
        "whole": ("type", _FIGURES),
        "parts": ("type", {QuestionType.REPEATED}),
    }

    def _parent(self, request: HttpRequest, obj: Question | None) -> Question | None:
        """Return the repeated question of a part. The add form takes it from `?part_of=`."""
        code = obj.parent_code if obj else request.GET.get("part_of")
        repeated = edit_of(request).version.questions.filter(type=QuestionType.REPEATED)
        parent = repeated.filter(code=code).first() if code and code.isprintable() else None
        if code and not obj and not parent:
            raise Http404
        return parent

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        # A part is asked wherever its repeated question is.
        own = self._parent(request, obj) is None
        answer = ["type", ("minimum", "maximum"), "whole", "listed"]
        asking = [*["asked_of"] * own, "presence", "printed", "guidance_ru", "guidance_en"]
        return [
            (None, {"fields": [("code", "position"), "name_ru", "name_en", *answer]}),
            (_("How it is asked"), {"fields": [*asking, *["risks"] * own]}),
        ]

    def get_form(self, request: HttpRequest, obj: Any = None, *args: Any, **kwargs: Any) -> Any:
        form = super().get_form(request, obj, *args, **kwargs)
        form.parent = self._parent(request, obj)
        return form

    def render_change_form(
        self, request: HttpRequest, context: dict[str, Any], *args: Any, **kwargs: Any
    ) -> HttpResponse:
        form = context["adminform"].form
        context["parts"] = form.parent.parts() if form.parent else form.old_parts
        if parent := form.parent:
            context["title"] = gettext("A part of “%(question)s”") % {"question": show(parent.name)}
        return super().render_change_form(request, context, *args, **kwargs)

    def save_model(self, request: HttpRequest, obj: Question, form: Any, change: bool) -> None:
        reset_hidden(obj, self.shown_when)
        super().save_model(request, obj, form, change)
        if change and obj.code != form.old_code:
            rename_question(obj, form.old_code)
        for part in obj.parts():
            if part.asked_of != obj.asked_of:
                part.asked_of = obj.asked_of
                part.save()
        form.answers.save(form.cleaned_data["listed"])

    def _next_part(self, request: HttpRequest, obj: Question) -> HttpResponse | None:
        """Go on to a new part if the editor asked for one, or a repeated question has none."""
        needs_one = obj.type == QuestionType.REPEATED and not obj.parts()
        if not (needs_one or "_addpart" in request.POST):
            return None
        page, parent = reverse("admin:tariffs_question_add"), obj.parent_code or obj.code
        return redirect(f"{page}?version={obj.version_id}&part_of={parent}")

    def response_post_save_add(self, request: HttpRequest, obj: Question) -> Any:
        return self._next_part(request, obj) or super().response_post_save_add(request, obj)

    def response_post_save_change(self, request: HttpRequest, obj: Question) -> Any:
        return self._next_part(request, obj) or super().response_post_save_change(request, obj)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        """A repeated question goes with its parts. A table or a rule that reads one holds it."""
        questions = [*objs, *objs[0].parts()]
        rows, counts, forbidden, _held = super().get_deleted_objects(questions, request)
        users = dict.fromkeys(user for item in questions for user in users_of_question(item))
        return rows, counts, forbidden, list(map(row_title, users))

    def delete_model(self, request: HttpRequest, obj: Question) -> None:
        for question in (*obj.parts(), obj):
            question.delete()
