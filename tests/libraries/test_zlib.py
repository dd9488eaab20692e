"""zlib, against Python's zlib and gzip."""

import gzip
import zlib

import pytest

LIBRARY = dict(title="zlib", headers=["zlib.h"], package="zlib", own=r"/z(lib|conf)\.h", exports=["libz.so"])
DATA = b"".join(b"line %d\0\n" % (number * number) for number in range(5000))


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_checksums(m):
    assert (m.crc32(0, DATA), m.adler32(1, DATA)) == (zlib.crc32(DATA), zlib.adler32(DATA))
    with pytest.raises(ValueError, match="buf"):
        m.crc32(0, b"abc", 4)


def test_compresses_in_one_call(m):
    packed, size = bytearray(m.compressBound(len(DATA))), m.ffi.new("uLongf")
    size[0] = len(packed)
    assert m.compress2(packed, size, DATA, level=9) == m.Z_OK
    assert zlib.decompress(packed[: size[0]]) == DATA


def test_inflates_a_stream_in_pieces(m):
    packed = zlib.compress(DATA)
    stream, piece, pieces = m.z_stream(next_in=bytearray(packed), avail_in=len(packed)), bytearray(1000), []
    status = m.inflateInit(stream)
    while status == m.Z_OK:
        stream.next_out, stream.avail_out = piece, len(piece)
        status = m.inflate(stream, m.Z_NO_FLUSH)
        pieces.append(piece[: len(piece) - stream.avail_out])
    assert (status, m.inflateEnd(stream), b"".join(pieces)) == (m.Z_STREAM_END, m.Z_OK, DATA)


def test_a_dropped_gzip_file_is_flushed(m, tmp_path):
    assert m.gzwrite(m.gzopen(tmp_path / "data.gz", "wb"), DATA) == len(DATA)
    assert gzip.decompress((tmp_path / "data.gz").read_bytes()) == DATA
