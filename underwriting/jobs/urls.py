from django.urls import path

from underwriting.jobs import views

app_name = "jobs"
urlpatterns = [
    path("<uuid:pk>/", views.job, name="job"),
    path("<uuid:pk>/file/", views.file, name="file"),
]
