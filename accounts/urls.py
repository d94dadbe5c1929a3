from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from accounts import views
from accounts.forms import SignInForm
from accounts.roles import public

login = LoginView.as_view(template_name="accounts/login.html", form_class=SignInForm)

app_name = "accounts"
urlpatterns = [
    path("", views.own_account, name="index"),
    path("login/", public(login), name="login"),
    path("logout/", public(LogoutView.as_view()), name="logout"),
    path("link/<slug:secret>/", views.follow_link, name="link"),
    path("users/", views.account_list, name="users"),
    path("users/<int:user_id>/", views.account, name="user"),
    path("users/<int:user_id>/link/", views.new_link, name="new_link"),
    path("users/<int:user_id>/token/", views.new_token, name="new_token"),
    path("tokens/<int:token_id>/revoke/", views.revoke_token, name="revoke_token"),
]
