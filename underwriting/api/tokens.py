"""The page where people make and revoke their own tokens."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST

from underwriting.api.models import Token
from underwriting.quotes.views.common import Request


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name"]


@never_cache
@require_http_methods(["GET", "POST"])
def tokens(request: Request) -> HttpResponse:
    form, secret = TokenForm(request.POST if request.method == "POST" else None), ""
    if form.is_valid():
        # No redirect: the secret would have to wait in the session, unhashed.
        form, secret = TokenForm(), Token.objects.grant(request.user, form.cleaned_data["name"])
    own = Token.objects.live().filter(user=request.user)
    return render(request, "api/tokens.html", {"form": form, "secret": secret, "tokens": own})


@require_POST
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk, user=request.user)
    Token.objects.filter(pk=token.pk).revoke()
    messages.success(request, _("The token “%(name)s” is revoked.") % {"name": token.name})
    return redirect("tokens")
