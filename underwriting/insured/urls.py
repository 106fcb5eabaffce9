from django.urls import path

from underwriting.insured import views

app_name = "insured"
urlpatterns = [
    path("quotes/<int:pk>/list/", views.upload, name="upload"),
    path("quotes/<int:pk>/list/template/", views.template, name="template"),
    path("quotes/<int:pk>/list/<uuid:key>/", views.review, name="review"),
    path("quotes/<int:pk>/list/<uuid:key>/marked/", views.marked, name="marked"),
]
