"""The data folder, and what the settings keep there: the secret key and translations."""

import hashlib
import io
import os
import secrets
from contextlib import suppress
from pathlib import Path

from underwriting.system import durable


def at_home() -> Path:
    """Return the default data folder of an installed package. It survives a reinstall."""
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "underwriting"


def prepare(folder: str | Path) -> Path:
    """Create the data folder if needed. A new one is private, since it will hold personal data."""
    path = Path(folder).expanduser().resolve()
    path.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def secret_key(data_dir: Path) -> str:
    path = data_dir / "secret-key"
    if not path.exists():
        _create_once(path, secrets.token_urlsafe(50).encode())
    if not (key := path.read_text().strip()):
        raise SystemExit(f"{path} is empty. Delete it, and a new key will be generated.")
    return key


def compiled_translations(source: Path, data_dir: Path) -> Path:
    """Compile the `.po` files under `source`, so that no installation needs gettext."""
    catalogues = sorted(source.rglob("*.po"))
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in catalogues)).hexdigest()
    target = data_dir / "cache" / f"locale-{digest[:16]}"
    for catalogue in catalogues:
        compiled = target / catalogue.relative_to(source).with_suffix(".mo")
        if compiled.exists() and not compiled.stat().st_size:
            compiled.unlink(missing_ok=True)
        if not compiled.exists():
            _create_once(compiled, _compile(catalogue))
    return target


def _compile(catalogue: Path) -> bytes:
    from babel.messages import mofile, pofile

    compiled = io.BytesIO()
    with catalogue.open("rb") as file:
        mofile.write_mo(compiled, pofile.read_po(file))
    return compiled.getvalue()


def _create_once(path: Path, content: bytes) -> None:
    """Create a private file atomically. If several processes start together, the first wins."""
    try:
        durable.make_folder(path.parent)
        with suppress(FileExistsError), durable.new_file(path) as file:
            file.write(content)
    except OSError as error:
        raise SystemExit(f"Cannot write {path}: {error.strerror}.") from error
