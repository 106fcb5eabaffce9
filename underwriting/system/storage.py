"""Storage backends for stored files (documents, lists, exports, the logo) and static files."""

from pathlib import Path
from typing import Any

from django.core.files import File
from django.core.files.storage import FileSystemStorage
from django.utils.encoding import force_bytes

from tariffs.errors import UnderwritingError
from underwriting.system import durable


class DamagedFile(UnderwritingError):
    """A stored file is lost or has changed. The text is translated and says what to do."""


class DurableStorage(FileSystemStorage):
    """Storage that syncs a file to disk before `save` returns. A failed save leaves no file."""

    def _save(self, name: str, content: "File[Any]") -> str:
        durable.make_folder(Path(self.path(name)).parent)
        while True:
            path = Path(self.path(name))
            try:
                with durable.new_file(path, self.file_permissions_mode or 0o600) as file:
                    file.writelines(map(force_bytes, content.chunks()))
            except FileExistsError:
                name = self.get_available_name(name)
            else:
                return name

    def delete(self, name: str) -> None:
        super().delete(name)
        durable.remove_unfinished(Path(self.path(name)))
