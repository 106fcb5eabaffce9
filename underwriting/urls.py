from django.contrib import admin
from django.urls import include, path

urlpatterns = [
    path("", include("underwriting.office.urls")),
    path("", include("underwriting.quotes.urls")),
    path("", include("underwriting.insured.urls")),
    path("", include("underwriting.operations.urls")),
    path("help/", include("underwriting.help.urls")),
    path("jobs/", include("underwriting.jobs.urls")),
    path("", include("underwriting.api.urls")),
    path("admin/review/", include("underwriting.review.urls")),
    path("admin/", admin.site.urls),
]

handler400 = "underwriting.office.errors.bad_request"
handler403 = "underwriting.office.errors.forbidden"
handler404 = "underwriting.office.errors.not_found"
handler500 = "underwriting.office.errors.server_error"
