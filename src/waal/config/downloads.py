"""downloads.yaml: where a study's data files come from."""

from pathlib import PurePosixPath, PureWindowsPath
from typing import Annotated, Self
from urllib.parse import unquote, urlsplit

from pydantic import AfterValidator, Field, model_validator

from waal.config.base import Positive, Section, TableOptions, Whole


def _inside(name: str) -> str:
    path = PureWindowsPath(name)  # It takes both kinds of slash, and drive letters.
    if path.anchor or ".." in path.parts or not path.parts or name.startswith("~") or "\0" in name:
        raise ValueError(f"is '{name}', which is not a path inside the data folder")
    return path.as_posix()


def web_address(address: str) -> str:
    parts = urlsplit(address)
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise ValueError(f"is '{address}', but must start with https:// or http:// and a host")
    return address


Address = Annotated[str, AfterValidator(web_address)]
Checksum = Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$"), AfterValidator(str.lower)]


class Original(Section):
    """A file that a table is cut from. It is kept in `originals/` in the data folder."""

    url: Address
    """Its address."""
    sha256: Checksum
    """Its checksum."""

    @property
    def name(self) -> str:
        return PureWindowsPath(unquote(urlsplit(self.url).path)).name.strip(".") or self.sha256


class Download(Section):
    """One data file: downloaded as it is, or cut from `originals`."""

    file: Annotated[str, AfterValidator(_inside)]
    """Its path in the data folder, as inputs.yaml has it."""
    credit: str
    """Who holds it."""
    terms: str
    """What they allow. It is printed with the download."""
    url: Address | None = None
    """Its address."""
    sha256: Checksum | None = None
    """Its checksum."""
    originals: list[Original] = []
    """Or the files to cut it from."""
    cut: TableOptions | None = None
    """How to read those. `columns` lists the new table's headings, each with the original's. With
    `date_order`, a `date` or `datetime` is rewritten as in 2009-04-03."""

    @property
    def sources(self) -> dict[str, Original]:
        """What has to be downloaded, by its path in the data folder."""
        if self.url:
            return {self.file: Original(url=self.url, sha256=self.sha256)}
        return {f"originals/{PurePosixPath(self.file).with_suffix('')}/{each.name}": each for each in self.originals}

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        given = {name for name in ("url", "sha256", "originals", "cut") if getattr(self, name)}
        if given not in ({"url", "sha256"}, {"originals", "cut"}):
            raise ValueError("needs `url` and `sha256`, or else `originals` and `cut`")
        if self.cut and not self.cut.columns:
            raise ValueError("needs `columns` under `cut`: the new table's headings, each with the original's")
        if len(self.sources) < len(self.originals):
            raise ValueError("has two originals with the same name")
        return self


class Downloads(Section):
    """What `waal fetch` gets. A study that lacks this file has no downloads."""

    downloads: list[Download] = []
    """The files."""
    timeout_seconds: Annotated[Positive, Field(le=600)] = 15
    """How long a host may stay silent."""
    retries: Annotated[Whole, Field(ge=0, le=10)] = 2
    """Further tries at a download that fails."""

    @model_validator(mode="after")
    def _files_differ(self) -> Self:
        files = [each.file for each in self.downloads]
        for name in files:
            if files.count(name) > 1:
                raise ValueError(f"lists {name} twice")
        return self
