"""The pages for uploading a list, reviewing it and importing it."""

from collections.abc import Callable
from functools import wraps
from io import BytesIO
from uuid import UUID

from django.contrib import messages
from django.http import FileResponse, Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from tariffs.catalogue.load import book_for
from tariffs.formats.display import show
from tariffs.formats.numbers import Unreadable
from tariffs.formats.sheets.limits import MAX_FILE_BYTES, MEGABYTE
from tariffs.formats.sheets.writing import XLSX_TYPE
from tariffs.rating import read_application
from tariffs.rating.limits import MAX_PERSONS
from underwriting.insured import tasks
from underwriting.insured.forms import posted_answers
from underwriting.insured.models import Upload
from underwriting.insured.reader.types import ListContext
from underwriting.insured.services import uploads, workbooks
from underwriting.jobs.queue import Task, enqueue
from underwriting.quotes.models import InsuredList, Quote
from underwriting.quotes.models.quote import EDITABLE
from underwriting.quotes.services.guards import QuoteRefused, require_status
from underwriting.quotes.views.common import Request, get_quote, may_change

View = Callable[..., HttpResponseBase]


def _of_open_quote(view: View) -> View:
    """Pass the view its quote, or its upload if the URL names one. Show errors as messages."""

    @wraps(view)
    def wrapped(request: Request, pk: int, key: UUID | None = None) -> HttpResponseBase:
        quote = get_quote(pk)
        upload = (
            Upload.objects.defer("persons").filter(pk=key, quote=quote).first() if key else None
        )
        if upload and upload.user_id != request.user.pk:
            raise Http404
        try:
            require_status(quote, EDITABLE)
            if key is None:
                return view(request, quote)
            if upload:
                upload.quote = quote
                return view(request, upload)
            messages.info(request, uploads.gone())
        except QuoteRefused as error:
            messages.error(request, str(error))
        except Unreadable as error:
            messages.error(request, str(error))
            return redirect("insured:upload", pk)
        return redirect(quote)

    return may_change(never_cache(wrapped))


@require_http_methods(["GET", "POST"])
@_of_open_quote
def upload(request: Request, quote: Quote) -> HttpResponse:
    if request.method == "POST":
        if "file" not in request.FILES:
            raise Unreadable(_("Choose a file."))
        received = uploads.receive(quote, request.user, request.FILES.getlist("file")[0])
        return _check(received)
    context = {
        "quote": quote,
        "waiting": Upload.objects.filter(quote=quote, user=request.user).only("quote", "name"),
        "megabytes": MAX_FILE_BYTES // MEGABYTE,
        "persons": MAX_PERSONS,
        "objects_name": _objects_name(quote),
    }
    return render(request, "insured/upload.html", context)


@require_http_methods(["GET", "POST"])
@_of_open_quote
def review(request: Request, upload: Upload) -> HttpResponse:
    if request.method == "POST":
        return _act(request, upload)
    context = {"upload": upload, "quote": upload.quote, "objects_name": _objects_name(upload.quote)}
    if not uploads.is_checked(upload):
        if _is_long(upload):
            return render(request, "insured/outdated.html", context)
        uploads.preview(upload)
    return render(request, "insured/review.html", context | _shown(upload))


def _objects_name(quote: Quote) -> str:
    """Return the plural of what the quote insures, or an empty string for persons."""
    book = book_for(quote.version)
    return show(book.objects_name) if book.insures_objects else ""


def _shown(upload: Upload) -> dict[str, object]:
    report = upload.report
    cells = zip(*([(c, text) for text in c["cells"]] for c in report["columns"]), strict=True)
    return {
        "report": report,
        "sample": zip(report["sample_rows"], cells, strict=False),
        "sex_of_the_rest": upload.answers.get("sex.rest", ""),
        "replaces": InsuredList.objects.filter(quote=upload.quote).exclude(persons=[]).exists(),
    }


def _act(request: Request, upload: Upload) -> HttpResponse:
    action = request.POST.get("action")
    if action == "cancel":
        uploads.row_of(upload).forget()
        return redirect(upload.quote)
    seen = request.POST.get("seen", "")[:64].replace("\x00", "")
    if seen != upload.checked_for and seen == uploads.circumstances(upload):
        # The page showed a preview. The form is compared with that report, so store it first.
        if _is_long(upload):
            return _check(upload)
        uploads.check(upload)
    if not upload.report:
        return _check(upload)
    answers = {} if action == "reset" else posted_answers(upload, request.POST)
    if action == "confirm" and answers == upload.answers:
        return _import(request, upload, seen)
    if action == "confirm":
        messages.info(request, _("Your changes are applied. Look the list over, then import it."))
    uploads.row_of(upload).update(answers=answers)
    upload.answers = answers
    return _check(upload)


def _is_long(upload: Upload) -> bool:
    return upload.size > tasks.LONG_FILE_BYTES


def _check(upload: Upload) -> HttpResponse:
    """Store a current check and redirect to it, or redirect to the job that will store it."""
    if not uploads.is_checked(upload):
        if _is_long(upload):
            back = reverse("insured:upload", args=[upload.quote_id])
            return _in_background(tasks.check, upload, _("Reading the list"), back)
        uploads.check(upload)
    return redirect(upload)


def _import(request: Request, upload: Upload, seen: str) -> HttpResponse:
    if upload.report["entries"] > tasks.LONG_LIST_PERSONS:
        title, back = _("Importing the list"), upload.get_absolute_url()
        return _in_background(tasks.import_list, upload, title, back, seen=seen)
    try:
        uploads.import_list(upload, seen)
    except QuoteRefused as error:
        messages.error(request, str(error))
        return _check(upload)
    messages.success(request, _("The list is imported."))
    return redirect(upload.quote)


@require_safe
@_of_open_quote
def marked(request: Request, upload: Upload) -> HttpResponseBase:
    if _is_long(upload):
        title = _("Marking up the list")
        return _in_background(tasks.mark, upload, title, upload.get_absolute_url())
    return _download(workbooks.marked_copy(uploads.read(upload)), workbooks.marked_name())


@require_safe
@_of_open_quote
def template(request: Request, quote: Quote) -> HttpResponseBase:
    terms = ListContext.of(book_for(quote.version), read_application(quote.application))
    return _download(workbooks.blank_list(terms), _("list-of-insured") + ".xlsx")


def _in_background(task: Task, upload: Upload, title: str, back: str, **more: str) -> HttpResponse:
    key = str(upload.pk)
    return redirect(enqueue(task, upload.user, title=title, back=back, upload_id=key, **more))


def _download(content: bytes, name: str) -> FileResponse:
    return FileResponse(BytesIO(content), as_attachment=True, filename=name, content_type=XLSX_TYPE)
