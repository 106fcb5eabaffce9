"""The page that adopts derived rates: the editor picks a rounding, previews and confirms."""

import re
from collections.abc import Collection
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from tariffs.admin.pages import version_page, version_view
from tariffs.catalogue.derived import Rounding, adopt_rates, propose_rates
from tariffs.models import TariffVersion, editing

MAX_DIGITS = 10
KINDS = {"places": _("decimal places"), "significant": _("significant digits")}
DIRECTIONS = {
    ROUND_HALF_UP: _("to the nearest"),
    ROUND_UP: _("upwards"),
    ROUND_DOWN: _("downwards"),
}
USUAL = {"digits": "3", "kind": "significant", "direction": ROUND_HALF_UP}


class RoundingForm(forms.Form):
    digits = forms.IntegerField(label=_("Digits to keep"), min_value=0, max_value=MAX_DIGITS)
    kind = forms.ChoiceField(label=_("Counted as"), choices=KINDS.items())
    direction = forms.ChoiceField(label=_("Round"), choices=DIRECTIONS.items())

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if data.get("kind") == "significant" and data.get("digits") == 0:
            self.add_error("digits", _("Keep at least one significant digit."))
        return data

    @property
    def rounding(self) -> Rounding:
        data = self.cleaned_data
        return Rounding(data["digits"], data["kind"] == "significant", data["direction"])

    @property
    def reason(self) -> str:
        data = self.cleaned_data
        return gettext("Derived rate adopted; %(kind)s: %(digits)s, rounded %(direction)s") % {
            "kind": KINDS[data["kind"]],
            "digits": data["digits"],
            "direction": DIRECTIONS[data["direction"]],
        }


@version_view("tariffs.view_tariffversion", "tariffs.change_baserate")
def adopt(request: HttpRequest, version: TariffVersion) -> HttpResponse:
    """Preview or adopt the derived rates. `rates` gives their ids, and may be repeated."""
    listed = " ".join((request.POST or request.GET).getlist("rates"))
    return adoption_page(request, version, set(map(int, re.findall(r"[0-9]{1,18}", listed))))


def adoption_page(
    request: HttpRequest, version: TariffVersion, keys: Collection[int]
) -> HttpResponse:
    form = RoundingForm(request.POST if "direction" in request.POST else USUAL)
    with editing(version):
        proposals = propose_rates(version, keys, form.rounding) if form.is_valid() else []
    if form.is_valid() and not proposals:
        messages.warning(request, gettext("Choose rates that have n, q, S and Sb."))
        return redirect("admin:tariffs_tariffversion_audit", version.pk)
    if proposals and "adopt" in request.POST:
        try:
            changed = adopt_rates(version, keys, form.rounding, form.reason)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            text = ngettext("%(count)s rate was changed.", "%(count)s rates were changed.", changed)
            messages.success(request, text % {"count": changed})
            return redirect("admin:tariffs_tariffversion_audit", version.pk)
    return version_page(
        request,
        version,
        "admin/tariffs/actuarial/adopt.html",
        gettext("Adopt the derived rate"),
        form=form,
        keys=sorted(keys),
        proposals=proposals,
        left_out=len(keys) - len(proposals) if proposals else 0,
    )
