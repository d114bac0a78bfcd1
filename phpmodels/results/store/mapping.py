"""Arrays that lie on disk and are mapped into memory.

Their files have no name, so the system takes the space back when the process ends, however it ends.
"""

import io
import mmap
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, Protocol

import numpy as np

from phpmodels.support.storage import cause, spare_folders

# In values. Long arrays are handled a megabyte at a time.
CHUNK = 2**17
# Arrays that together take fewer bytes than this are not worth an open file.
SMALLEST_MAPPED = 8e6
# In bytes: enough for every type of number.
ALIGNMENT = 16


class Values(Protocol):
    """What can be read a slice at a time: an array, a variable of a file, or a formula."""

    @property
    def dtype(self) -> Any: ...
    def __len__(self) -> int: ...
    def __getitem__(self, rows: slice, /) -> np.ndarray: ...


class _Mapping(mmap.mmap):
    """Marks a mapping as shared with its file, so that `release` loses nothing."""


class Shelf:
    """A growing file in the first of `folders` that has room for it. With none left, it is in memory."""

    def __init__(self, folders: Sequence[Path]) -> None:
        self.size = 0
        self.failures: list[str] = []
        self._folders = list(folders)
        self._file: IO[bytes] = io.BytesIO()
        self._move()

    @property
    def in_memory(self) -> bool:
        return isinstance(self._file, io.BytesIO)

    def append(self, values: np.ndarray) -> None:
        """Add the bytes of an array."""
        while True:
            try:
                self._file.seek(self.size)
                _write(self._file, np.ascontiguousarray(values).view(np.uint8).data)
            except OSError as error:
                self._give_up_folder(error)
                self._move()
            else:
                self.size += values.nbytes
                return

    def peek(self) -> np.ndarray:
        """The bytes so far, while more may still be added."""
        if self.size and not self.in_memory:
            with suppress(OSError):  # Some file systems cannot map.
                return np.frombuffer(_Mapping(self._file.fileno(), self.size), np.uint8)
        self._file.seek(0)
        return np.frombuffer(bytearray(self._file.read()), np.uint8)[: self.size]

    def close(self) -> np.ndarray:
        """All bytes. The file lasts as long as this array or a view of it."""
        with self._file:
            return self.peek()

    def _move(self) -> None:
        while True:
            new: IO[bytes] = io.BytesIO()
            try:
                if self._folders:
                    new = tempfile.TemporaryFile(dir=self._folders[0], buffering=0)  # noqa: SIM115
                self._file.seek(0)
                for first in range(0, self.size, CHUNK):
                    _write(new, memoryview(self._file.read(min(CHUNK, self.size - first))))
            except OSError as error:
                new.close()
                if not self._folders:
                    raise
                self._give_up_folder(error)
            else:
                self._file.close()
                self._file = new
                return

    def _give_up_folder(self, error: OSError) -> None:
        self.failures.append(f"{self._folders.pop(0)}: {cause(error)}")


def gather(sources: Iterable[Values], size: float, folders: Sequence[Path] | None = None) -> list[np.ndarray]:
    """Copies of arrays of `size` bytes in all: in memory if that is little, and else mapped from one file."""
    if size < SMALLEST_MAPPED:
        return [np.array(source[:]) for source in sources]
    shelf = Shelf(spare_folders() if folders is None else folders)
    places = []
    for source in sources:
        shelf.append(np.zeros(-shelf.size % ALIGNMENT, np.uint8))
        start = shelf.size
        for _, values in chunks(source):
            shelf.append(values.astype(source.dtype, copy=False))
        places.append((slice(start, shelf.size), source.dtype))
    content = shelf.close()
    return [content[place].view(dtype) for place, dtype in places]


def chunks(source: Values, length: int = CHUNK) -> Iterator[tuple[slice, np.ndarray]]:
    """Consecutive rows with their values. Of a mapped array, only the present ones take memory."""
    for first in range(0, len(source), length):
        rows = slice(first, min(first + length, len(source)))
        yield rows, source[rows]
        release(source)


def release(*arrays: object) -> None:
    """Give back the memory that reading mapped arrays has taken. They stay valid. Others are left alone."""
    for owner in arrays:
        while isinstance(owner, np.ndarray | memoryview):
            owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
        if isinstance(owner, _Mapping) and hasattr(mmap, "MADV_DONTNEED"):
            with suppress(OSError):
                owner.madvise(mmap.MADV_DONTNEED)


def _write(file: IO[bytes], content: memoryview) -> None:
    while content:  # A disk that is filling up takes a part, and refuses only the next write.
        content = content[file.write(content) :]
