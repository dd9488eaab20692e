"""Expat, against the tree that Python's ElementTree wrote."""

import gc
import itertools
import xml.etree.ElementTree as ET

import pytest

LIBRARY = dict(title="Expat", headers=["expat.h"], package="expat", own=r"/expat\w*\.h", exports=["libexpat.so"])


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_parses_a_document_in_pieces(m):
    shop = ET.Element("shop", city="Zürich")
    for number in range(30):
        ET.SubElement(shop, "item", id=str(number), note="a<b").text = f"café & thé {number}"
    document, builder = ET.tostring(shop, encoding="utf-8"), ET.TreeBuilder()

    def start(_, name, attributes):
        words = list(itertools.takewhile(lambda word: word is not None, (attributes[i] for i in itertools.count())))
        builder.start(name, dict(zip(words[::2], words[1::2], strict=True)))

    with m.XML_ParserCreate(m.ffi.NULL) as parser:
        m.XML_SetElementHandler(parser, start, lambda _, name: builder.end(name))
        m.XML_SetCharacterDataHandler(parser, lambda _, text, length: builder.data(text))
        gc.collect()
        for position in range(0, len(document), 7):
            piece = document[position : position + 7]
            assert m.XML_Parse(parser, piece, len(piece), 0) == m.XML_STATUS_OK
        assert m.XML_Parse(parser, b"", 0, 1) == m.XML_STATUS_OK
    assert ET.tostring(builder.close(), encoding="utf-8") == document


def test_reports_errors_and_exceptions(m):
    parser = m.XML_ParserCreate(m.ffi.NULL)
    assert m.XML_Parse(parser, "<a>\n</b>", 8, 1) == m.XML_STATUS_ERROR
    assert (m.XML_GetErrorCode(parser), m.XML_GetCurrentLineNumber(parser)) == (m.XML_ERROR_TAG_MISMATCH, 2)

    m.XML_ParserReset(parser, m.ffi.NULL)
    m.XML_SetEndElementHandler(parser, lambda _, name: {}[name])
    with pytest.raises(KeyError, match="a"):
        m.XML_Parse(parser, "<a/>", 4, 1)
