"""API tokens, and the records that make API calls safe to repeat."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.models import User
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from underwriting.quotes.models import Event, Quote

# The prefix lets a secret scanner, or a person, recognise a leaked token.
TOKEN_PREFIX = "uw_"
# Recording every use would make each read a write.
USE_NOTED_EVERY = timedelta(minutes=5)


def _digest(secret: str) -> str:
    """A token is 256 random bits, so a fast hash without salt is as safe as a slow one."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


class TokenQuerySet(models.QuerySet["Token"]):
    def grant(self, user: User, name: str) -> str:
        """Create a token and return its secret, which is not stored."""
        secret = TOKEN_PREFIX + secrets.token_urlsafe(32)
        self.create(user=user, name=name, digest=_digest(secret), ending=secret[-4:])
        return secret

    def live(self) -> "TokenQuerySet":
        return self.filter(revoked_at=None)

    def revoke(self) -> int:
        return self.live().update(revoked_at=timezone.now())

    def holder(self, secret: str) -> User | None:
        found = self.live().filter(digest=_digest(secret), user__is_active=True)
        token, now = found.select_related("user").first(), timezone.now()
        if token and (not token.used_at or now - token.used_at > USE_NOTED_EVERY):
            self.filter(pk=token.pk).update(used_at=now)
        return token.user if token else None


class Token(models.Model):
    """Lets a program act as its user, with that user's permissions and authority."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+", verbose_name=_("user"))
    name = models.CharField(_("purpose"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    ending = models.CharField(_("ends in"), max_length=4, editable=False)
    created_at = models.DateTimeField(_("created at"), default=timezone.now, editable=False)
    used_at = models.DateTimeField(_("last used"), null=True, editable=False)
    revoked_at = models.DateTimeField(_("revoked at"), null=True, editable=False)

    objects = TokenQuerySet.as_manager()

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class IdempotencyKey(models.Model):
    """The quote that a request made, so that a retry finds it instead of making another."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_digest = models.CharField(max_length=64)
    quote = models.OneToOneField(Quote, models.CASCADE, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_quote_per_key")]

    def __str__(self) -> str:
        return self.key


class RepricingNotice(models.Model):
    """A record that the API has told a user the premium that a repricing gave."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    event = models.ForeignKey(Event, models.CASCADE, related_name="+")

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["user", "event"], name="one_notice_per_repricing")
        ]

    def __str__(self) -> str:
        return f"{self.user}: {self.event}"
