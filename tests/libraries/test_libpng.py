"""libpng, against an encoder and a decoder written from the PNG specification."""

import gc
import struct
import zlib

import numpy as np

LIBRARY = dict(title="libpng", headers=["png.h"], package="libpng", own=r"/png\w*\.h", exports=["libpng.so"])
SIGNATURE = b"\x89PNG\r\n\x1a\n"
PIXELS = np.random.default_rng(1).integers(0, 256, (5, 7, 3), dtype=np.uint8)
HEADER = struct.pack(">IIBBBBB", 7, 5, 8, 2, 0, 0, 0)
UNFILTERED = b"".join(b"\0" + row.tobytes() for row in PIXELS)


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def chunks_of(file):
    position, found = len(SIGNATURE), {}
    while position < len(file):
        size, kind = struct.unpack_from(">I4s", file, position)
        found[kind] = found.get(kind, b"") + file[position + 8 : position + 8 + size]
        position += size + 12
    return found


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_decodes_from_memory_that_it_keeps(m):
    parts = [SIGNATURE, chunk(b"IHDR", HEADER), chunk(b"IDAT", zlib.compress(UNFILTERED)), chunk(b"IEND", b"")]
    image = m.png_image(version=m.PNG_IMAGE_VERSION)
    assert m.png_image_begin_read_from_memory(image, b"".join(parts))
    gc.collect()
    image.format = m.PNG_FORMAT_BGR
    pixels = np.zeros((image.height, image.width, 3), np.uint8)
    assert m.png_image_finish_read(image, m.ffi.NULL, pixels, 0, m.ffi.NULL), image.message
    assert np.array_equal(pixels[..., ::-1], PIXELS)


def test_encodes_through_a_callback(m):
    file, null = bytearray(), m.ffi.NULL
    png = m.png_create_write_struct(m.PNG_LIBPNG_VER_STRING, null, null, null)
    info = m.png_create_info_struct(png)
    m.png_set_write_fn(png, null, lambda _, data, size: file.extend(data.view(size)), lambda _: None)
    m.png_set_IHDR(png, info, 7, 5, 8, m.PNG_COLOR_TYPE_RGB, m.PNG_INTERLACE_NONE, 0, 0)
    m.png_set_filter(png, 0, m.PNG_FILTER_NONE)
    m.png_write_info(png, info)
    for row in PIXELS:
        m.png_write_row(png, row)
    m.png_write_end(png, info)
    m.png_destroy_write_struct(png, info)

    chunks = chunks_of(bytes(file))
    assert (file[:8], chunks[b"IHDR"], zlib.decompress(chunks[b"IDAT"])) == (SIGNATURE, HEADER, UNFILTERED)
    assert "closed" in repr(png) and "closed" in repr(info)
