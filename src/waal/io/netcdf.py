"""Opens NetCDF files. On Windows, netCDF4 cannot find a path with letters beyond ASCII, so Python reads or writes those."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import xarray as xr

_PADDING = bytes(4096)  # The library may read a little past the end of a small file in memory.


def _is_ascii(path: Path) -> bool:
    return f"{path.absolute()}{path.resolve()}".isascii()


@contextmanager
def opened(path: Path) -> Iterator[Any]:
    """The file as a netCDF4 Dataset."""
    import netCDF4

    file = netCDF4.Dataset(path) if _is_ascii(path) else netCDF4.Dataset("memory", memory=path.read_bytes() + _PADDING)
    with file:
        yield file


def as_xarray(file: Any, **options: Any) -> xr.Dataset:
    return xr.open_dataset(xr.backends.NetCDF4DataStore(file), engine=xr.backends.StoreBackendEntrypoint, **options)


def save(data: xr.Dataset, path: Path, encoding: dict[Any, Any]) -> None:
    import netCDF4

    if _is_ascii(path):
        data.to_netcdf(path, engine="netcdf4", encoding=encoding)
        return
    file = netCDF4.Dataset("memory", "w", memory=0)
    data.dump_to_store(xr.backends.NetCDF4DataStore(file), encoding=encoding)
    path.write_bytes(file.close())
