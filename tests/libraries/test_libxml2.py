"""libxml2, against Python's ElementTree."""

import gc
import io
import xml.etree.ElementTree as ET

import pytest

LIBRARY = dict(
    title="libxml2",
    headers=["libxml/*.h"],
    package="libxml-2.0",
    own=r"/libxml/",
    exports=["libxml2.so"],
    # One of its headers has a #warning.
    cflags="-Wno-cpp",
)
DOCUMENT = '<shop><item price="3">tea</item><box><item price="4.5">café</item></box><item price="1"/></shop>'


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_evaluates_xpath(m):
    document = m.xmlReadMemory(DOCUMENT.encode(), URL="shop.xml", encoding="utf-8", options=0)
    with m.xmlXPathNewContext(document) as context, m.xmlXPathEvalExpression("sum(//@price)", context) as total:
        del document
        gc.collect()
        assert total.floatval == sum(float(item.get("price")) for item in ET.fromstring(DOCUMENT).iter("item"))


def test_builds_and_saves_a_tree(m, tmp_path):
    with m.xmlNewDoc("1.0") as document:
        root = m.xmlNewNode(m.ffi.NULL, "shop")
        m.xmlDocSetRootElement(document, root)
        item = m.xmlNewChild(root, m.ffi.NULL, "item", m.ffi.NULL)
        m.xmlSetProp(item, "note", "a<b")
        m.xmlAddChild(item, m.xmlNewText("café"))
        gc.collect()
        assert m.xmlSaveFile(tmp_path / "shop.xml", document) > 0
    assert [(each.text, each.attrib) for each in ET.parse(tmp_path / "shop.xml").getroot()] == [
        ("café", {"note": "a<b"})
    ]
    with pytest.raises(ValueError, match="closed"):
        m.xmlChildElementCount(item)


def element_names(m, reader):
    names = []
    while m.xmlTextReaderRead(reader) == 1:
        if m.xmlTextReaderNodeType(reader) == m.XML_READER_TYPE_ELEMENT:
            names.append(m.ffi.string(m.xmlTextReaderConstName(reader)))
    return names


def test_streams_from_a_callback_and_from_memory_that_it_keeps(m):
    source, null = io.BytesIO(DOCUMENT.encode()), m.ffi.NULL
    expected = [element.tag for element in ET.fromstring(DOCUMENT).iter()]
    with m.xmlReaderForIO(lambda _, buffer, size: source.readinto(buffer), null, null, null, null, 0) as reader:
        assert element_names(m, reader) == expected
        assert m.xmlReaderNewMemory(reader, DOCUMENT.encode(), URL=null, encoding=null, options=0) == 0
        gc.collect()
        assert element_names(m, reader) == expected
