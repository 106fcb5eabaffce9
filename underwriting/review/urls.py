from django.urls import path

from underwriting.review import methodology, views

app_name = "review"
urlpatterns = [
    path("<int:pk>/", views.publish, name="publish"),
    path("<int:pk>/changes/", views.changes, name="changes"),
    path("<int:pk>/trial/", views.trial, name="trial"),
    path("<int:pk>/methodology/<slug:language>/", methodology.download, name="methodology"),
]
