from django.urls import path

from underwriting.help import views

app_name = "help"
urlpatterns = [
    path("<slug:name>/", views.page, name="page"),
    path("images/<slug:language>/<slug:name>.png", views.picture, name="picture"),
]
