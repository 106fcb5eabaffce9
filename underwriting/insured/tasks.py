"""Background jobs for lists that are too long to process in a request."""

from tariffs.formats.numbers import Unreadable
from underwriting.insured.models import Upload
from underwriting.insured.services import uploads
from underwriting.insured.services.workbooks import marked_copy, marked_name
from underwriting.jobs.models import Job
from underwriting.jobs.queue import Failed
from underwriting.quotes.services.guards import QuoteRefused
from underwriting.quotes.services.state import current_state

# Above these sizes the work takes more than a few seconds.
LONG_FILE_BYTES = 600_000
LONG_LIST_PERSONS = 20_000


def check(job: Job, upload_id: str) -> str:
    upload = _upload(upload_id)
    try:
        uploads.check(upload, job.report)
    except Unreadable as error:
        raise Failed(str(error)) from None
    return upload.get_absolute_url()


def mark(job: Job, upload_id: str) -> None:
    try:
        checked = uploads.read(_upload(upload_id), lambda percent: job.report(percent // 2))
    except Unreadable as error:
        raise Failed(str(error)) from None
    job.attach(marked_name(), marked_copy(checked))


def import_list(job: Job, upload_id: str, seen: str) -> str:
    upload = _upload(upload_id)
    try:
        uploads.import_list(upload, seen)
    except QuoteRefused as error:
        raise Failed(str(error)) from error
    return upload.quote.get_absolute_url()


def _upload(pk: str) -> Upload:
    if upload := Upload.objects.defer("persons").filter(pk=pk).first():
        upload.quote = current_state(upload.quote)
        return upload
    raise Failed(uploads.gone())
