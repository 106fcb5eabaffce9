from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from underwriting.api.models import Token


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin[Token]):
    """Lets an administrator revoke any token. Users create their own on the tokens page."""

    list_display = readonly_fields = (
        "name",
        "user",
        "ending",
        "created_at",
        "used_at",
        "revoked_at",
    )
    search_fields = ["name", "user__username"]
    actions = ["revoke"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    @admin.action(description=_("Revoke the selected tokens"), permissions=["change"])
    def revoke(self, request: HttpRequest, chosen: QuerySet[Token]) -> None:
        Token.objects.filter(pk__in=chosen).revoke()
        self.message_user(request, _("Revoked."))
