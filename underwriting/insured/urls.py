from django.urls import URLPattern

app_name = "insured"
urlpatterns: list[URLPattern] = []
