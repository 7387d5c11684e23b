"""Downloads a study's data. Nothing else in waal uses the network."""

import filecmp
import os
import shutil
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

import pandas as pd
import pooch
import requests
from urllib3.exceptions import InvalidHeader
from urllib3.util import Retry

from waal.config.base import TableFile, TableOptions
from waal.config.downloads import Download, Downloads, Original
from waal.errors import StudyError, attempt, warn
from waal.io.tables.headings import Layout
from waal.io.tables.table import read_tables

_DATES = ("date", "datetime")


def write_cut(originals: list[Path], options: TableOptions, path: Path) -> int:
    """Write the chosen rows and columns as CSV, with every cell as it was but for dates. Returns the number of rows."""
    layout = Layout(dict.fromkeys(options.columns, ()), required=[], telling=())
    table = read_tables(originals, TableFile(path=originals[0].parent, **options.model_dump()), layout)
    columns = {
        name: table.moment(name, blank=True) if name in _DATES and options.date_order else table.as_written(name)
        for name in options.columns
    }
    pd.DataFrame(columns).to_csv(path, index=False, lineterminator="\n")
    return len(table)


_DRAFTS = ".fetching-"
_ABANDONED_SECONDS = 3600
_FAILURES_BEFORE_OFFLINE = 2
_USUAL_WAIT_SECONDS, _LONGEST_WAIT_SECONDS = 10, 120


class _Failed(Exception):
    """One download failed. The message is the cause."""


def mirrored(address: str, mirror: str | None) -> str:
    """The address with the mirror in place of its scheme and host."""
    return mirror.rstrip("/") + urlsplit(address)._replace(scheme="", netloc="").geturl() if mirror else address


def _cause(error: Exception) -> str:
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return f"the host answered {error.response.status_code} {error.response.reason}"
    if isinstance(error, requests.exceptions.SSLError):
        return "the host's certificate was not trusted; on a network that inspects traffic, set REQUESTS_CA_BUNDLE"
    if isinstance(error, requests.exceptions.ProxyError):
        return "the proxy refused or could not be reached; check HTTPS_PROXY and HTTP_PROXY"
    if isinstance(error, requests.Timeout) or "timed out" in str(error):
        return "the host timed out"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the connection was cut"
    if isinstance(error, requests.RequestException):
        return "the host could not be reached"
    return "what came has the wrong checksum: it was cut short, or the file has changed at its source"


def _asked_wait(error: Exception) -> float | None:
    """The seconds that a host which is too busy asks us to wait. None for any other failure."""
    response = getattr(error, "response", None)
    if response is None or not (response.status_code == 429 or "Retry-After" in response.headers):
        return None
    try:
        return Retry().parse_retry_after(response.headers["Retry-After"])
    except (KeyError, InvalidHeader):
        return _USUAL_WAIT_SECONDS


def _may_pass(error: Exception) -> bool:
    """Whether the same request could do better another time."""
    if isinstance(error, requests.HTTPError) and error.response is not None:
        return error.response.status_code >= 500 or error.response.status_code in (408, 429)
    return not isinstance(error, requests.exceptions.SSLError)


class Fetcher:
    """Each file is made in a hidden folder, and takes its name only when it is whole and right."""

    def __init__(self, settings: Downloads, folder: Path, mirror: str | None, say: Callable[[str], None]) -> None:
        self.settings, self.folder, self.mirror, self.say = settings, folder, mirror, say
        self._failures: Counter[str] = Counter()
        self._given_up: dict[str, str] = {}  # Why a host is asked for no more files.

    def _target(self, name: str) -> Path:
        target = self.folder / name
        if not target.parent.resolve().is_relative_to(self.folder.resolve()):
            raise StudyError(
                f"{target}: a link leads out of the data folder, {self.folder}, so nothing is written there."
            )
        return target

    @contextmanager
    def _draft(self, name: str) -> Iterator[Path]:
        target = self._target(name)
        self.folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=_DRAFTS, dir=self.folder) as drafts:
            yield Path(drafts, target.name)
            target.parent.mkdir(parents=True, exist_ok=True)
            if not os.path.lexists(target):
                Path(drafts, target.name).replace(target)

    def _download(self, name: str, source: Original) -> None:
        address = mirrored(source.url, self.mirror)
        host = urlsplit(address).netloc
        if host in self._given_up:
            raise _Failed(self._given_up[host])
        downloader = pooch.HTTPDownloader(
            progressbar=sys.stderr.isatty(), chunk_size=1 << 16, timeout=self.settings.timeout_seconds
        )
        with self._draft(name) as draft:
            store = pooch.Pooch(draft.parent, "", {draft.name: source.sha256}, {draft.name: address})
            for tries in range(1, self.settings.retries + 2):
                try:
                    store.fetch(draft.name, downloader=downloader)
                    break
                except (requests.RequestException, ValueError) as error:
                    self._wait_or_fail(host, error, tries)
        self._failures[host] = 0

    def _wait_or_fail(self, host: str, error: Exception, tries: int) -> None:
        asked, cause = _asked_wait(error), _cause(error)
        if tries <= self.settings.retries and _may_pass(error) and (asked or 0) <= _LONGEST_WAIT_SECONDS:
            if asked:
                self.say(f"{host} is busy, so waiting {asked:.0f} seconds.")
            time.sleep(tries if asked is None else asked)
            return
        self._failures[host] += isinstance(error, requests.ConnectionError | requests.Timeout)
        if asked is not None:
            cause = f"{cause}, and asks for a wait of {asked:,.0f} seconds"
        if asked is not None or self._failures[host] >= _FAILURES_BEFORE_OFFLINE:
            self._given_up[host] = cause
        raise _Failed(cause) from error

    def _is_right(self, name: str, source: Original) -> bool:
        return (self.folder / name).is_file() and pooch.file_hash(self.folder / name) == source.sha256

    def _changed(self, download: Download) -> list[str]:
        """Of an entry that is there. A cut table has no checksum, so it is set against a fresh cut of its originals."""
        here = {name: source for name, source in download.sources.items() if os.path.lexists(self.folder / name)}
        changed = [name for name, source in here.items() if not self._is_right(name, source)]
        if changed or not download.cut or len(here) < len(download.sources):
            return changed
        with tempfile.TemporaryDirectory() as drafts:
            attempt(
                partial(write_cut, [self.folder / name for name in here], download.cut, fresh := Path(drafts, "cut"))
            )
            return [] if fresh.is_file() and filecmp.cmp(fresh, self.folder / download.file, False) else [download.file]

    def _get(self, download: Download) -> dict[str, str]:
        """Get one entry. Returns the cause of each failure, by the file that is lacking."""
        if os.path.lexists(self.folder / download.file):
            for name in self._changed(download):
                warn(
                    f"{self.folder / name} is not the file that the study lists, and was kept as it is, so results may "
                    f"differ. To get the listed one, move it and any {download.file} away, and run this again."
                )
            return {}
        failures = {}
        for name, source in download.sources.items():
            try:
                if not self._is_right(name, source):
                    if os.path.lexists(self.folder / name):
                        raise _Failed("a different file has that name, and was kept; move it away")
                    self._download(name, source)
            except _Failed as failure:
                failures[name] = str(failure)
        if download.cut and not failures:
            with self._draft(download.file) as draft:
                write_cut([self.folder / name for name in download.sources], download.cut, draft)
        return failures

    def fetch_all(self) -> int:
        """Get what is missing, and return how many files that was. All failures come in one message."""
        pooch.get_logger().setLevel("ERROR")
        for drafts in self.folder.glob(f"{_DRAFTS}*"):  # Left by a run that was killed.
            if time.time() - drafts.stat().st_mtime > _ABANDONED_SECONDS:
                shutil.rmtree(drafts, ignore_errors=True)
        missing = [each for each in self.settings.downloads if not os.path.lexists(self.folder / each.file)]
        by_hand = []
        for download in self.settings.downloads:
            if download in missing:
                self.say(f"[{missing.index(download) + 1}/{len(missing)}] {download.file}")
            for name, cause in self._get(download).items():
                by_hand.append(f"  {self.folder / name} ({cause})\n    {download.sources[name].url}")
        if by_hand:
            advice = (
                "Run the same command again, try another host with --mirror, or get them by hand: save each address under the "
                "name above it, then run the command again to check them and cut the tables."
            )
            raise StudyError("\n".join(["These files could not be fetched:", *by_hand, advice]))
        return len(missing)
