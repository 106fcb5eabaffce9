from django.urls import path

from underwriting.review import audit_report, methodology, trial_views, views

app_name = "review"
urlpatterns = [
    path("<int:pk>/", views.publish, name="publish"),
    path("<int:pk>/changes/", views.changes, name="changes"),
    path("<int:pk>/audit-report/", audit_report.download, name="audit_report"),
    path("<int:pk>/trial/", trial_views.trial, name="trial"),
    path("<int:pk>/tests/", trial_views.tests, name="tests"),
    path("<int:pk>/tests/<int:test>/", trial_views.trial, name="test"),
    path("<int:pk>/methodology/<slug:language>/", methodology.download, name="methodology"),
    path(
        "<int:pk>/methodology/<slug:language>/word/",
        methodology.download,
        {"extension": "docx"},
        name="methodology_word",
    ),
]
