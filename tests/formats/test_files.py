import bz2
import errno
import gzip
import io
import lzma
import os
import random
import tarfile
import tracemalloc
import zipfile

import pytest

from fclp import disk
from fclp.disk import archives
from fclp.errors import InputError
from fclp.formats import files
from fclp.notes import Note

TEXT = 'p "é".\nq.\n'
PACKERS = {".gz": gzip, ".bz2": bz2, ".xz": lzma}
packers = pytest.mark.parametrize("packer", PACKERS.values(), ids=PACKERS)
WIDE = [f"utf-{bits}{order}" for bits in (16, 32) for order in ("", "-le", "-be")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", *WIDE])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_marks_and_line_ends_make_no_difference(encoding, ending):
    assert files.decode(TEXT.replace("\n", ending).encode(encoding), "x").text == TEXT


def test_windows_1252_is_read_with_a_located_note():
    with pytest.warns(Note, match="x:2:4: .* Windows-1252, where the byte 0x80 is €"):
        assert files.decode(b'a.\r\np "\x80\xe9".', "x").text == 'a.\np "€é".'


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b'\xc3\xa9.\r\np "\xe9".', "0xE9 is not valid UTF-8"),
        (b'a.\r\np "\xe9\xc3\xa9".', "0xE9 is not valid UTF-8"),
        (b'\xef\xbb\xbfa.\r\np "\xe9".', "0xE9 is not valid UTF-8"),
        (b'\xe9.\r\np "\x81".', "0x81 is not valid UTF-8 or Windows-1252"),
        ('a.\r\np "x'.encode("utf-16")[:-1], "not valid UTF-16"),
    ],
)
def test_an_invalid_byte_is_located(data, cause):
    with pytest.raises(InputError, match=cause) as caught:
        files.decode(data, "x")
    assert str(caught.value.span) == "x:2:4"


@pytest.mark.parametrize(
    "data",
    [
        b"\x7fELF\0\0",
        b"a.\0",
        b"\0" * 8,
        b"\xff\xfe\0\0\0\0\0\0",
        b"\xd8\x01\x02",
        random.Random(0).randbytes(5000),
    ],
    ids=range(6),
)
def test_binary_data_is_refused(data):
    with pytest.raises(InputError, match="binary"):
        files.decode(data, "x")


def test_binary_data_is_not_read_to_its_end():
    file = io.BytesIO(bytes(2**20))
    with pytest.raises(InputError, match="binary"):
        files.decode(disk.drain(file), "x")
    assert file.tell() < 2**17


def test_an_archive_of_several_files_is_named():
    tar, zipped = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.lp"))
    with zipfile.ZipFile(zipped, "w") as other:
        other.writestr("a.lp", "a.")
    for file, kind in ((tar, "a tar archive"), (zipped, "a zip archive")):
        with pytest.raises(InputError, match=kind):
            files.decode(file.getvalue(), "x")


@packers
def test_every_stream_of_a_compressed_file_is_read(packer):
    noise = random.Random(0).randbytes(100_000).hex()
    parts = ["", noise, "a." * 2**20, TEXT]
    data = b"".join(packer.compress(part.encode()) + bytes(4) for part in parts)
    assert files.decode(data, "x").text == "".join(parts)


@packers
def test_a_damaged_archive_never_gives_another_text(packer):
    first = packer.compress(b"a.\n")
    data = first + packer.compress(TEXT.encode())
    for at in range(10, len(data)):
        if at != len(first):
            with pytest.raises(InputError, match=r"cut short|cannot be unpacked"):
                files.decode(data[:at], "x")
        try:
            text = files.decode(data[:at] + bytes([data[at] ^ 16]) + data[at + 1 :], "x").text
        except InputError:
            continue
        assert text == "a.\n" + TEXT


@packers
def test_the_size_limit_is_exact_and_a_refusal_keeps_little(packer, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED", 32 * 2**20)
    monkeypatch.setattr(archives, "_KEPT_UNMEASURED", 2**20)
    full = packer.compress(b" " * 2**20) * 32
    assert files.decode(full, "x").text == " " * 2**25
    over = full + packer.compress(b" ")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="x unpacks to more than 32 MiB"):
            files.decode(over, "x")
        assert tracemalloc.get_traced_memory()[1] < 24 * 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("extension", PACKERS)
def test_the_extension_of_an_output_compresses_it(tmp_path, extension):
    path = tmp_path / f"x.lp{extension.upper()}"
    files.write(str(path), TEXT.splitlines(keepends=True))
    assert PACKERS[extension].decompress(path.read_bytes()) == TEXT.encode()


@pytest.mark.parametrize("name", ["x.zip", "x.tar.gz", "x.lp.zst", "folder/"])
def test_a_name_that_promises_something_else_is_not_written(tmp_path, name):
    with pytest.raises(InputError, match="cannot write"):
        files.write(f"{tmp_path}/{name}", [TEXT])
    assert not list(tmp_path.iterdir())


def test_a_full_disk_replaces_none_of_several_files(tmp_path, monkeypatch):
    room = [1]

    def sync(_):
        if not room:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        room.pop()

    monkeypatch.setattr(os, "fsync", sync)
    for name in "ab":
        (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match="b: no space left"):
        files.write_all({str(tmp_path / name): ["new"] for name in "ab"})
    assert {p.name: p.read_text() for p in tmp_path.iterdir()} == {"a": "old", "b": "old"}


@pytest.mark.skipif(not os.path.isdir("/dev/fd"), reason="needs /dev/fd")
def test_a_file_that_the_shell_opened_is_not_replaced(tmp_path):
    with (tmp_path / "log").open("a") as log:
        print("old", file=log, flush=True)
        files.write(f"/dev/fd/{log.fileno()}", ["new"])
    assert (tmp_path / "log").read_text() == "old\nnew"


def test_a_failure_on_the_way_leaves_the_old_file_and_no_other(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt):
        files.write(str(path), pieces())
    assert [(p.name, p.read_text()) for p in tmp_path.iterdir()] == [("out", "old")]


def test_writing_keeps_a_link_and_the_permissions(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    files.write(str(link), ["new"])
    assert (link.is_symlink(), real.read_text(), real.stat().st_mode & 0o777) == (
        True,
        "new",
        0o600,
    )
