"""Settings. An installation changes them through environment variables only."""

import logging
import os
from datetime import timedelta
from pathlib import Path

import bootstrap_wrapper
import dj_database_url
import django_stubs_ext
from django.utils.translation import gettext_lazy as _

from underwriting.system import datadir, environment

django_stubs_ext.monkeypatch()

PACKAGE_DIR = Path(__file__).resolve().parent
# A wheel carries the repository's templates/, static/, fixtures/ and docs/ inside the package.
_INSTALLED = (PACKAGE_DIR / "bundled").is_dir()
BASE_DIR = PACKAGE_DIR / "bundled" if _INSTALLED else PACKAGE_DIR.parent
DATA_DIR = datadir.prepare(
    os.environ.get("UNDERWRITING_DATA") or (datadir.at_home() if _INSTALLED else BASE_DIR / "data")
)
FILINGS_DIR = BASE_DIR / "fixtures"

# A one-person office may publish a version that the same person edited.
SINGLE_EDITOR = environment.flag("UNDERWRITING_SINGLE_EDITOR")

DEBUG = environment.flag("UNDERWRITING_DEBUG")
SECRET_KEY = os.environ.get("UNDERWRITING_SECRET_KEY") or datadir.secret_key(DATA_DIR)

_URLS = environment.origins("UNDERWRITING_URL")
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *map(environment.host, _URLS)]
CSRF_TRUSTED_ORIGINS = [f"{url.scheme}://{url.netloc}" for url in _URLS]
_TLS = any(url.scheme == "https" for url in _URLS)
# The number of trusted proxies in front of the site, each of which adds to X-Forwarded-For.
PROXIES = environment.count("UNDERWRITING_PROXIES", default=int(_TLS))
if _TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^health/?$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "tariffs",
    "underwriting.office",
    "underwriting.quotes",
    "underwriting.insured",
    "underwriting.jobs",
    "underwriting.review",
    "underwriting.api",
    "underwriting.operations",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "underwriting.office.apps.ThrottlingConfig",
    "crispy_forms",
    "crispy_bootstrap5",
    "django_filters",
    "django_htmx",
    "import_export",
    "ninja",
    "simple_history",
]

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "underwriting.operations.middleware.protective_headers",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "underwriting.operations.middleware.limit_requests",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "underwriting.office.stale_forms.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
    "underwriting.operations.middleware.DamagedFileMiddleware",
]

ROOT_URLCONF = "underwriting.urls"
WSGI_APPLICATION = "underwriting.wsgi.application"

FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [BASE_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "tariffs.templatetags.figures",
            ],
        },
    }
]
CRISPY_ALLOWED_TEMPLATE_PACKS = "bootstrap5"
CRISPY_TEMPLATE_PACK = "bootstrap5"

DATABASES = {"default": dj_database_url.config(default=f"sqlite:///{DATA_DIR / 'db.sqlite3'}")}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Without these, parallel writers fail as "database is locked" instead of waiting their turn.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        "init_command": "PRAGMA journal_mode=WAL",
    }
    # A file, not memory: browser tests use the database from several threads.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "cache" / "test.sqlite3")}
else:
    DATABASES["default"]["CONN_MAX_AGE"] = 60
    DATABASES["default"]["CONN_HEALTH_CHECKS"] = True
if DATABASES["default"]["ENGINE"] == "django.db.backends.postgresql":
    DATABASES["default"]["ENGINE"] = "underwriting.system.postgresql"
    DATABASES["default"]["OPTIONS"] = {
        "connect_timeout": environment.count("PGCONNECT_TIMEOUT", default=5),
        # Keepalives detect a connection that a firewall or a failover has silently dropped.
        "keepalives_idle": 30,
        "keepalives_interval": 10,
        "keepalives_count": 3,
        **DATABASES["default"].get("OPTIONS", {}),
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"
CSRF_FAILURE_VIEW = "underwriting.office.errors.csrf_failure"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
_VALIDATORS = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATORS}.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": f"{_VALIDATORS}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATORS}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATORS}.NumericPasswordValidator"},
]
# Lock out the pair: an office shares one address, and a stranger must not lock a user out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_CLIENT_IP_CALLABLE = "underwriting.operations.middleware.client_address"
AXES_LOCKOUT_CALLABLE = "underwriting.office.errors.locked_out"

LANGUAGE_CODE = "en"
LANGUAGES = [("ru", _("Russian")), ("en", _("English"))]
LOCALE_PATHS = [
    PACKAGE_DIR / "locale",
    datadir.compiled_translations(PACKAGE_DIR / "locale", DATA_DIR),
]
TIME_ZONE = os.environ.get("UNDERWRITING_TIME_ZONE", "Europe/Moscow")

STATIC_URL = "static/"
STATICFILES_DIRS = [BASE_DIR / "static", ("bootstrap", bootstrap_wrapper.get_bootstrap_dir())]
STORAGES = {
    "default": {"BACKEND": "underwriting.system.storage.DurableStorage"},
    "staticfiles": {"BACKEND": "underwriting.system.storage.FingerprintedStorage"},
}
WHITENOISE_USE_FINDERS = True
# A script that another script imports has no fingerprint, so it must expire soon after an upgrade.
WHITENOISE_MAX_AGE = 0 if DEBUG else 60
# Stored files have no public URL: views serve them after checking permissions.
MEDIA_ROOT = DATA_DIR / "files"

# The quote page posts every risk and coefficient of a product, and a page of persons.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000
DATA_UPLOAD_MAX_NUMBER_FILES = 10
DATA_UPLOAD_MAX_MEMORY_SIZE = 10 * 2**20
# Well above the largest list, so that a list a little too large is refused on its own page.
MAX_REQUEST_BYTES = 100 * 2**20

# If the log's disk is full, `logging` would print each request's query and cookies to stderr.
logging.raiseExceptions = DEBUG
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "impersonal": {
            "class": "underwriting.operations.logs.ImpersonalFormatter",
            "format": "%(asctime)s %(levelname)s %(name)s[%(process)d] %(message)s",
        }
    },
    "handlers": {
        "console": {
            "class": "logging.StreamHandler",
            "formatter": "impersonal",
            "stream": "ext://sys." + os.environ.get("UNDERWRITING_LOG_STREAM", "stdout"),
        }
    },
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        name: {"handlers": [], "level": level, "propagate": True}
        for name, level in {
            "django": "WARNING",
            "gunicorn.access": "INFO",
            "gunicorn.error": "WARNING",
            "underwriting": "INFO",
        }.items()
    },
}
