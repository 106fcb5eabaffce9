"""A job's progress page, and the download of its file."""

from pathlib import PurePosixPath
from uuid import UUID

from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe
from django_htmx.http import HttpResponseClientRedirect

from underwriting.jobs.models import Job
from underwriting.jobs.queue import as_recovered, fail, is_neglected, recover
from underwriting.system.storage import DamagedFile


@never_cache
@require_http_methods(["GET", "POST"])
def job(request: HttpRequest, pk: UUID) -> HttpResponse:
    """Show the progress bar, which polls this view until the job ends. A POST cancels the job."""
    if request.method == "POST":
        recover()
    found = as_recovered(get_object_or_404(Job, pk=pk, user=request.user))
    if request.method == "POST":
        if found.status == Job.Status.QUEUED:
            fail(found, _("Cancelled."))
        return redirect(found)
    polling = "HX-Request" in request.headers
    if found.status == Job.Status.DONE and not found.file:
        return HttpResponseClientRedirect(found.next_url) if polling else redirect(found.next_url)
    context = {"job": found, "neglected": is_neglected(found)}
    return render(request, "jobs/_progress.html" if polling else "jobs/job.html", context)


@never_cache
@require_safe
def file(request: HttpRequest, pk: UUID) -> FileResponse:
    stored = get_object_or_404(Job, pk=pk, user=request.user).file
    if not stored.name:
        raise Http404
    name = PurePosixPath(stored.name).name
    try:
        return FileResponse(stored.open("rb"), as_attachment=True, filename=name)
    except OSError as error:
        advice = _("The file %(file)s is no longer on the server. Export it again.")
        raise DamagedFile(advice % {"file": name}) from error
