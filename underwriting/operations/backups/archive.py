"""The backup format: a zip whose manifest gives the schema and each other member's SHA-256."""

import hashlib
import json
import shutil
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from django.conf import settings
from django.utils import timezone

from tariffs.errors import UnderwritingError

FORMAT = 1
MANIFEST = "manifest.json"
TABLES, FILES = "tables/", "files/"

# An applied migration: its app and its name.
MigrationKey = tuple[str, str]


class BackupError(UnderwritingError):
    """A backup or a restore was not carried out. The message says why."""


class ArchiveWriter:
    def __init__(self, zip_file: ZipFile) -> None:
        self.zip = zip_file
        self.digests: dict[str, str] = {}

    def add(self, name: str, chunks: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip.open(name, "w", force_zip64=True) as member:
            for chunk in chunks:
                digest.update(chunk)
                member.write(chunk)
        self.digests[name] = digest.hexdigest()


@contextmanager
def writing(file: IO[bytes], schema: list[MigrationKey]) -> Iterator[ArchiveWriter]:
    with ZipFile(file, "w", ZIP_DEFLATED) as zip_file:
        yield (writer := ArchiveWriter(zip_file))
        manifest = {
            "format": FORMAT,
            "made_at": timezone.now().isoformat(),
            "migrations": schema,
            "sha256": writer.digests,
        }
        zip_file.writestr(MANIFEST, json.dumps(manifest, indent=1, ensure_ascii=False))


class ArchiveReader:
    """A reader that checks the archive's manifest, paths and checksums when it is created."""

    def __init__(self, zip_file: ZipFile) -> None:
        self.zip = zip_file
        if (
            sum(i.file_size for i in zip_file.infolist())
            > shutil.disk_usage(settings.DATA_DIR).free
        ):
            raise BackupError("The backup unpacks to more than the free space on the disk.")
        manifest = json.loads(zip_file.read(MANIFEST))
        if manifest["format"] != FORMAT:
            raise BackupError("A later release made this backup. Upgrade, then restore it.")
        self.schema: list[MigrationKey] = [
            (str(app), str(name)) for app, name in manifest["migrations"]
        ]
        self.digests: dict[str, str] = dict(manifest["sha256"])
        self._check_members()

    def _check_members(self) -> None:
        if sorted(self.zip.namelist()) != sorted([MANIFEST, *self.digests]):
            raise BackupError("The backup is damaged: it does not hold what its manifest lists.")
        for name, digest in self.digests.items():
            if not _is_safe(name):
                raise BackupError(f"The backup is unsafe: {name!r} leads out of its folders.")
            with self.zip.open(name) as member:
                if hashlib.file_digest(member, "sha256").hexdigest() != digest:  # type: ignore[arg-type]
                    raise BackupError(f"The backup is damaged: {name} has changed.")

    def names(self, folder: str) -> list[str]:
        return [name.removeprefix(folder) for name in self.digests if name.startswith(folder)]


def _is_safe(name: str) -> bool:
    plain = not {"", ".", ".."} & set(name.split("/")) and "\\" not in name
    return plain and name.startswith((TABLES, FILES))


@contextmanager
def reading(path: Path) -> Iterator[ArchiveReader]:
    with path.open("rb") as file:
        try:
            reader = ArchiveReader(ZipFile(file))
        except _MALFORMED as error:
            raise BackupError(f"{path} is not a backup, or is damaged or cut short.") from error
        yield reader


# The exceptions that zipfile and json raise on malformed input.
_MALFORMED = (
    BadZipFile,
    EOFError,
    KeyError,
    OSError,
    RuntimeError,
    TypeError,
    ValueError,
    zlib.error,
)
