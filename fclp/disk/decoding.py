"""The text in the bytes of a file, however it was saved."""

import codecs
import re
from contextlib import suppress

from fclp.disk import archives
from fclp.disk.faults import Remark, Unreadable

_SAMPLE = 4096
# UTF-32's mark begins like UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)
_CONTROL = "[\0-\x08\x0e-\x19\x1c-\x1f]"
_UNPACK = "unpack it first: only gzip, bzip2 and xz of a single file are read"
_SAVE = "save the program as plain text"
_NAME_IT = "name its character set with --charset"
_ESCAPING = ("idna", "punycode", "raw-unicode-escape", "unicode-escape", "utf-7")
_FOREIGN = (
    (b"PK\x03\x04", 0, "a zip archive, or an office document", _UNPACK),
    (b"\x28\xb5\x2f\xfd", 0, "compressed with zstd", _UNPACK),
    (b"7z\xbc\xaf", 0, "a 7z archive", _UNPACK),
    (b"ustar\0", 257, "a tar archive", _UNPACK),
    (b"ustar  \0", 257, "a tar archive", _UNPACK),
    (b"%PDF-1.", 0, "a PDF document", _SAVE),
    (b"{\\rtf", 0, "an RTF document", _SAVE),
)


def decode(data: bytes, name: str, charset: str | None = None) -> tuple[str, Remark | None]:
    r"""The text, and a remark when its encoding is in doubt. `charset` is for what is no Unicode.

    >>> decode("é.\r\n".encode("utf-16-be"), "x")
    ('é.\n', None)
    >>> decode(b"\xe6", "x", "cp1251")
    ('ж', None)
    """
    if kind := archives.kind_of(data):
        data = archives.unpack(data, kind, name, is_binary)
    for magic, offset, what, advice in _FOREIGN:
        if data.startswith(magic, offset):
            raise Unreadable(Remark(f"{name} is {what}", advice))
    wide = _wide_encoding(data)
    binary = Unreadable(Remark(f"{name} holds binary data, not text"))
    if not wide and b"\0" in data:
        raise binary
    if charset and not wide and not data.startswith(codecs.BOM_UTF8):
        return _as_named(data, name, charset)
    try:
        text = data.decode(wide or "UTF-8")
    except UnicodeDecodeError as error:
        if wide:
            raise _invalid(data, error.start, wide) from None
        if re.search(_CONTROL.encode(), data):
            raise binary from None
        return _as_windows(data, error.start)
    if wide and "\0" in text:
        raise binary
    return tidy(text), None


def check_charset(charset: str) -> None:
    """Python's codecs also hold some that are no character set."""
    try:
        known = "a".encode(charset) and codecs.lookup(charset).name not in _ESCAPING
    except (LookupError, ValueError):
        known = False
    if not known:
        advice = "some names are latin-1, cp1251, koi8-r, shift_jis and gbk"
        raise Unreadable(Remark(f"there is no character set called '{charset}'", advice))


def is_binary(start: bytes) -> bool:
    """Whether `decode` refuses all uncompressed data that begins so."""
    wide = _wide_encoding(start)
    return "\0" in start.decode(wide, "replace") if wide else b"\0" in start


def argument(text: str) -> str:
    r"""A command line's word as UTF-8, where the locale could not decode it.

    >>> argument("\udcc3\udca9")
    'é'
    """
    try:
        return text.encode(errors="surrogateescape").decode()
    except UnicodeError:
        return text


def tidy(text: str) -> str:
    r"""Lines end in a line feed, and byte-order marks go, also those that `cat` left inside.

    A lone carriage return ends a line only in a text that has no line feed.

    >>> tidy("\ufeffa.\r\n\ufeffb.\rc."), tidy("a.\rb.")
    ('a.\nb.\rc.', 'a.\nb.')
    """
    if text.isascii() and "\r" not in text:
        return text
    text = text.removeprefix("\ufeff").replace("\r\n" if "\n" in text else "\r", "\n")
    if "\r\n" in text:  # The line ends were converted for Windows twice.
        text = re.sub(r"(?<!\r)\r++\n", "\n", text)
    return text.replace("\n\ufeff", "\n")


def _wide_encoding(data: bytes) -> str | None:
    """Without a mark, the right one gives much ASCII and no control characters."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if b"\0" not in (sample := data[:_SAMPLE]):
        return None
    for _, encoding in _MARKS:
        text = sample.decode(encoding, "replace")
        if 3 * sum(map(str.isascii, text)) > len(text) and not re.search(_CONTROL, text):
            return encoding
    return None


def _as_named(data: bytes, name: str, charset: str) -> tuple[str, Remark | None]:
    """Valid UTF-8 is hardly ever chance, so it wins: a program and its facts may differ."""
    if not data.isascii() and not codecs.lookup(charset).name.startswith("utf-8"):
        with suppress(UnicodeDecodeError):
            remark = Remark(f"{name} is valid UTF-8, so it is read as that and not as {charset}")
            return tidy(data.decode()), remark
    try:
        return tidy(data.decode(charset)), None
    except UnicodeDecodeError as error:
        raise _invalid(data, error.start, charset, "is --charset right for this file?") from None


def _as_windows(data: bytes, first: int) -> tuple[str, Remark]:
    """One sound UTF-8 character beyond ASCII shows that the file is damaged UTF-8 instead."""
    if not data.decode("UTF-8", "ignore").isascii():
        advice = f"other parts are valid UTF-8: retype this character, or else {_NAME_IT}"
        raise _invalid(data, first, "UTF-8", advice)
    try:
        text = tidy(data.decode("Windows-1252"))
    except UnicodeDecodeError as error:
        tried = "UTF-8 or Windows-1252"
        raise _invalid(data, error.start, "Windows-1252", _NAME_IT, tried) from None
    offset = len(tidy(data[:first].decode()))
    reading = f"the byte 0x{data[first]:02X} is {text[offset]}"
    message = f"this file is not UTF-8, and is read as Windows-1252, where {reading}"
    return text, Remark(f"{message}; --charset names another", None, text, offset)


def _invalid(
    data: bytes, at: int, encoding: str, advice: str = "save the file as UTF-8", known: str = ""
) -> Unreadable:
    before, whole = (tidy(part.decode(encoding, "replace")) for part in (data[:at], data))
    message = f"the byte 0x{data[at]:02X} is not valid {known or encoding}"
    return Unreadable(Remark(message, advice, whole, len(before)))
