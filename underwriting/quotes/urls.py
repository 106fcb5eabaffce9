from django.urls import path

from underwriting.quotes.views import (
    comparison,
    detail,
    edit,
    files,
    lists,
    notes,
    products,
    programmes,
    steps,
    target,
)

app_name = "quotes"
urlpatterns = [
    path("", lists.home, name="home"),
    path("referrals/", lists.referrals, name="referrals"),
    path("policyholders/", lists.policyholders, name="policyholders"),
    path("products/", products.products, name="products"),
    path("products/<slug:code>/", products.product, name="product"),
    path("products/<slug:code>/quote/", products.new_quote, name="new"),
    path("programmes/", programmes.programme_list, name="programmes"),
    path("programmes/<int:programme_id>/", programmes.programme, name="programme"),
    path("programmes/<int:programme_id>/quote/", programmes.start_quote, name="start_programme"),
    path("programmes/<int:programme_id>/retire/", programmes.retire, name="retire_programme"),
    path("quotes/", lists.register, name="register"),
    path("quotes/export/", lists.export, name="export"),
    path("quotes/<int:pk>/", detail.detail, name="detail"),
    path("quotes/<int:pk>/edit/", edit.edit, name="edit"),
    path("quotes/<int:pk>/do/<slug:step>/", steps.take_step, name="step"),
    path("quotes/<int:pk>/target/", target.target, name="target"),
    # Routes and URL names are public, and they call a quote's alternatives "options".
    path("quotes/<int:pk>/options/", comparison.alternatives, name="options"),
    path("quotes/<int:pk>/options/pdf/", files.alternatives_document, name="options_pdf"),
    path(
        "quotes/<int:pk>/options/word/",
        files.alternatives_document,
        {"extension": "docx"},
        name="options_word",
    ),
    path("quotes/<int:pk>/options/names/", comparison.name_alternatives, name="name_options"),
    path("quotes/<int:pk>/programme/", programmes.new_programme, name="new_programme"),
    path("quotes/<int:pk>/notes/", notes.add, name="add_note"),
    path("quotes/<int:pk>/notes/<int:note_id>/remove/", notes.remove, name="remove_note"),
    path("quotes/<int:pk>/notes/<int:note_id>/file/", notes.attachment, name="attachment"),
    path("quotes/<int:pk>/renewal/", comparison.renewal, name="renewal"),
    path("quotes/<int:pk>/preview/<slug:kind>/", files.preview, name="preview"),
    path("quotes/<int:pk>/documents/<slug:kind>/", files.document, name="document"),
]
