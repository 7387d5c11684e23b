"""What a step stored the last time that it ran, so that it need not do slow work again."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path

from waal.pipeline.output_folder import Record


@dataclass(frozen=True)
class LastRun:
    out: Path = Path()
    record: Record = field(default_factory=dict)

    def contents(self, *names: str) -> list[bytes] | None:
        """Those of these files, if each is just as the step wrote it. Another run may have replaced them since."""
        try:
            found = [(self.out / name).read_bytes() for name in names]
        except OSError:
            return None
        written = [self.record.get("checksums", {}).get(name) for name in names]
        return found if [hashlib.sha256(each).hexdigest() for each in found] == written else None
