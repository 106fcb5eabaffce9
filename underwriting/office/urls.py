from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.urls import path
from django.views.i18n import set_language

urlpatterns = [
    path("login/", auth.LoginView.as_view(template_name="office/login.html"), name="login"),
    path("logout/", login_not_required(auth.LogoutView.as_view()), name="logout"),
    path(
        "password/",
        auth.PasswordChangeView.as_view(template_name="office/password.html"),
        name="password_change",
    ),
    path(
        "password/done/",
        auth.PasswordChangeDoneView.as_view(template_name="office/password.html"),
        name="password_change_done",
    ),
    path("language/", login_not_required(set_language), name="set_language"),
]
