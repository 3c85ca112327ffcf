"""Django's settings. They come from the environment, which `site.open_site` fills and a job's process inherits."""

import os
from pathlib import Path

from hwgen.web.database import database_settings

SITE = Path(os.environ.get("HWGEN_SITE", "output/site"))
PUBLIC_URL = os.environ.get("HWGEN_URL", "")
IS_DEMO = bool(os.environ.get("HWGEN_DEMO"))

DATABASES = {"default": database_settings(SITE, os.environ.get("HWGEN_DATABASE_URL", ""))}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# The real key is in the database, so that all of a site's processes share it. `open_site` puts it here.
SECRET_KEY = os.urandom(32).hex()
DEBUG = False
# A link that is kept or sent on is made from the public address, and never from a request's Host header.
ALLOWED_HOSTS = ["*"]
ROOT_URLCONF = "hwgen.web.urls"
APPEND_SLASH = False
USE_I18N = False
USE_TZ = True
# With a zone here, Django would change that of the whole process, in which a date without one is read.
TIME_ZONE = None

INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "django.contrib.sessions", "hwgen.web"]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "hwgen.web.middleware.guard_replies",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "hwgen.web.middleware.limit_size",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "hwgen.web.middleware.ExplainRefusals",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.jinja2.Jinja2",
        "APP_DIRS": True,
        "OPTIONS": {"environment": "hwgen.web.pages.environment"},
    }
]

AUTH_USER_MODEL = "web.User"
LOGIN_URL = "/sign-in"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
PASSWORD_RESET_TIMEOUT = 24 * 3600
MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"

SESSION_COOKIE_NAME, CSRF_COOKIE_NAME = "hwgen_session", "hwgen_csrf"
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = PUBLIC_URL.startswith("https:")
CSRF_COOKIE_HTTPONLY = True
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
CSRF_FAILURE_VIEW = "hwgen.web.views.refusals.expired_form"
# A student's link is their password, so no other site may learn it.
SECURE_REFERRER_POLICY = "same-origin"
SECURE_HSTS_SECONDS = 180 * 24 * 3600
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000
DATA_UPLOAD_MAX_NUMBER_FILES = 1000

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "filters": {"links": {"()": "hwgen.web.middleware.HideLinks"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "filters": ["links"]}},
    "loggers": {
        "django": {"handlers": ["console"], "level": "ERROR", "propagate": False},
        "hwgen": {"handlers": ["console"], "level": "WARNING", "propagate": False},
        "waitress.queue": {"level": "ERROR"},
    },
}
