"""The zip files that sigrok and DSView keep samples in."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from itertools import takewhile

from ..errors import DamagedError, InputError
from ..support.size_limits import MAX_METADATA_BYTES
from .source import CHUNK_BYTES, Source, refuse_unpacked_size

_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


class Archive:
    def __init__(self, source: Source) -> None:
        self._source = source
        path = source.as_file()
        try:
            self._zip = zipfile.ZipFile(path)
        except _ZIP_ERRORS:
            raise self.unreadable("its zip directory is damaged or cut off") from None
        source.close_with(self._zip.close)
        self.sizes = {info.filename: info.file_size for info in self._zip.infolist()}
        refuse_unpacked_size(source.name, sum(self.sizes.values()))

    def unreadable(self, cause: str) -> InputError:
        return InputError(f"{self._source.name}: {cause}: copy or save it again")

    def settings(self, member: str, section: str) -> Mapping[str, str]:
        """One section of a member in INI format."""
        # configparser takes quadratic time on runs of spaces.
        lines = [line.strip() for line in self.text(member).split("\n")]
        if f"[{section}]" not in lines:
            raise self.unreadable(f"its {member} is damaged")
        own = takewhile(lambda line: line[:1] != "[", lines[lines.index(f"[{section}]") + 1 :])
        pairs = (line.partition("=") for line in own)
        return {key.strip().lower(): value.strip() for key, equals, value in pairs if equals}

    def text(self, member: str, limit: int = MAX_METADATA_BYTES) -> str:
        if self.sizes[member] > limit:
            raise self.unreadable(f"its {member} is over {limit >> 20} MiB, the limit")
        try:
            return b"".join(self.chunks({0: member}, 0)).decode("utf-8-sig", "replace")
        except DamagedError:
            raise self.unreadable(f"its {member} is damaged") from None

    def numbered(self, prefix: str) -> dict[int, str]:
        """The members whose name is `prefix` followed by a number, keyed by that number."""
        pattern = re.compile(re.escape(prefix) + r"(\d{1,9})")
        return {int(m[1]): m[0] for name in self.sizes if (m := pattern.fullmatch(name))}

    def chunks(self, members: Mapping[int, str], first: int) -> Iterator[bytes]:
        """The bytes of the members in order. Their numbers must be consecutive from `first`."""
        total, done = sum(self.sizes[name] for name in members.values()), 0
        for number in range(first, first + len(members)):
            if number not in members:
                raise self.damaged(f"part {number} of its samples is missing")
            try:
                with self._zip.open(members[number]) as member:
                    while chunk := member.read(CHUNK_BYTES):
                        done += len(chunk)
                        if total > MAX_METADATA_BYTES:
                            self._source.progress(done / total)
                        yield chunk
            except _ZIP_ERRORS:
                raise self.damaged(f"its samples in {members[number]} are damaged") from None

    def damaged(self, cause: str) -> DamagedError:
        return DamagedError(f"{self._source.name}: {cause}: copy or save it again")


def numbered_settings(settings: Mapping[str, str], prefix: str) -> list[tuple[int, str]]:
    """The values of keys such as `probe3`, by number."""
    pattern = re.compile(prefix + r"(\d{1,6})")
    return sorted(
        (int(m[1]), name) for key, name in settings.items() if (m := pattern.fullmatch(key))
    )


def whole_number(settings: Mapping[str, str], key: str) -> int | None:
    value = settings.get(key, "")
    return int(value) if re.fullmatch(r"[0-9]{1,18}", value) else None
