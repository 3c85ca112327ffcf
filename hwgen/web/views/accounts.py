"""Signing in and out, invitations, and passwords."""

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_POST

from hwgen.web import throttle
from hwgen.web.access import user_of
from hwgen.web.accounts import invitation_path
from hwgen.web.forms import AccountForm, ChangePasswordForm, PasswordForm, SignInForm
from hwgen.web.models import Invitation, Role, Setting, User
from hwgen.web.pages import form_data, page, refusal, site_url


@login_not_required
def sign_in(request: HttpRequest) -> HttpResponse:
    form = SignInForm(form_data(request))
    if form.is_valid():
        email, address = form.cleaned_data["email"], request.META.get("REMOTE_ADDR")
        throttle.SIGN_IN.count(email, address)
        throttle.SIGN_IN_FROM_ADDRESS.count(address)
        throttle.SIGN_IN_TO_ACCOUNT.count(email)
        if user := auth.authenticate(request, username=email, password=form.cleaned_data["password"]):
            throttle.SIGN_IN.forget(email, address)
            auth.login(request, user)
            wanted = request.GET.get("next", "")
            is_here = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, allowed_hosts=None)
            return redirect(wanted if is_here else "/")
        form.add_error(None, "That address and password do not match an account.")
    return page(request, "sign-in", form=form)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    auth.logout(request)
    return redirect("sign-in")


@login_not_required
def join(request: HttpRequest, token: str) -> HttpResponse:
    """Only sending the form uses the invitation up, so a mail scanner's visit does not."""
    invitation = Invitation.objects.filter(token=token, expires__gt=timezone.now()).first()
    if invitation is None:
        text = "It has been used, or is more than a week old. Sign in if it was you, and else ask for a new one."
        return refusal(request, 404, "This invitation is no longer good", text)
    user = user_of(request) if request.user.is_authenticated else None
    form = None if user else AccountForm(form_data(request))
    if request.method != "POST" or (form and not form.is_valid()):
        return page(request, "join", invitation=invitation, form=form)
    if form:
        user = User(email=form.cleaned_data["email"], name=form.cleaned_data["name"])
        user.set_password(form.cleaned_data["password"])
    assert user
    if _accept(invitation, user):
        auth.login(request, user)
    return redirect("home")


@transaction.atomic
def _accept(invitation: Invitation, user: User) -> bool:
    if not Invitation.objects.filter(pk=invitation.pk).delete()[0]:
        return False
    if invitation.kind == Invitation.ADMINISTRATOR:
        Invitation.objects.filter(kind=Invitation.ADMINISTRATOR).delete()
        user.is_administrator = True
    user.may_create_courses = user.may_create_courses or invitation.kind != Role.ASSISTANT
    user.save()
    if invitation.course:
        role, _ = Role.objects.get_or_create(course=invitation.course, user=user, defaults={"kind": invitation.kind})
        # An instructor who tries out a link for an assistant must not lose their course.
        if invitation.kind == Role.INSTRUCTOR:
            Role.objects.filter(pk=role.pk).update(kind=Role.INSTRUCTOR)
    return True


@require_POST
def invite_instructor(request: HttpRequest) -> HttpResponse:
    if not user_of(request).is_administrator:
        raise PermissionDenied
    link = site_url(request) + invitation_path(Role.INSTRUCTOR)
    return page(
        request, "invitation", link=link, what="an account, with which to make courses of their own", course=None
    )


@login_not_required
def reset_password(request: HttpRequest, key: int, token: str) -> HttpResponse:
    user = User.objects.filter(pk=key).first()
    if user is None or not default_token_generator.check_token(user, token):
        text = "It has been used, or is more than a day old. Whoever runs this site can make another."
        return refusal(request, 404, "This link is no longer good", text)
    form = PasswordForm(form_data(request))
    if not form.is_valid():
        return page(request, "password", form=form, email=user.email)
    _set_password(request, user, form.cleaned_data["password"])
    return redirect("home")


def change_password(request: HttpRequest) -> HttpResponse:
    form, user = ChangePasswordForm(form_data(request)), user_of(request)
    if form.is_valid():
        throttle.SIGN_IN.count(user.email, "a change of password")
        if user.check_password(form.cleaned_data["old_password"]):
            _set_password(request, user, form.cleaned_data["password"])
            return redirect("home")
        form.add_error("old_password", "That is not your password.")
    return page(request, "password", form=form, email=user.email)


def _set_password(request: HttpRequest, user: User, password: str) -> None:
    """It also signs the user out everywhere else."""
    user.set_password(password)
    user.save()
    auth.login(request, user)
    messages.success(request, "Your password has been changed.")


@login_not_required
def enter_demo(request: HttpRequest, token: str) -> HttpResponse:
    """Only while the site is served with --demo."""
    kept = dict(Setting.objects.filter(name__startswith="demo").values_list("name", "value"))
    is_right = settings.IS_DEMO and "demo token" in kept and constant_time_compare(token, kept["demo token"])
    if not is_right or (user := User.objects.filter(pk=int(kept["demo instructor"])).first()) is None:
        raise Http404
    auth.login(request, user)
    course = user.roles.order_by("pk").values_list("course", flat=True).first()
    return redirect("course", course) if course else redirect("home")
