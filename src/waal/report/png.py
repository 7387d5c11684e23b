"""Writes pixels as PNG. Pillow tries five filters on every row, which takes three times as long to save a sixth."""

import struct
import zlib
from pathlib import Path

import numpy as np

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS, _RGBA, _PER_METRE = 8, 6, 1
_INCH_METRES = 0.0254


def _chunk(kind: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_png(path: Path, pixels: np.ndarray, dpi: int) -> None:
    """`pixels` are bytes by row, column and RGBA."""
    height, width, _ = pixels.shape
    unfiltered = np.pad(pixels.reshape(height, -1), ((0, 0), (1, 0)))
    density = round(dpi / _INCH_METRES)
    chunks = {
        b"IHDR": struct.pack(">IIBBBBB", width, height, _BITS, _RGBA, 0, 0, 0),
        b"pHYs": struct.pack(">IIB", density, density, _PER_METRE),
        b"IDAT": zlib.compress(unfiltered.data, 3),
        b"IEND": b"",
    }
    path.write_bytes(_SIGNATURE + b"".join(_chunk(kind, data) for kind, data in chunks.items()))
