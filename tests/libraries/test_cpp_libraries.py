"""Debian's tinyxml2, jsoncpp and Box2D, from their own headers."""

import gc
import io
import json
import os
import xml.etree.ElementTree as ET

import pytest

LIBRARIES = {
    "tinyxml2": ["tinyxml2.h", "-ltinyxml2"],
    "jsoncpp": ["json/json.h", "--pkg", "jsoncpp"],
    "box2d": ["box2d/box2d.h", "-lbox2d"],
}


@pytest.fixture(scope="module")
def library(ferrule, load, tmp_path_factory):
    """Builds a library with no configuration, once. Gives its module and its report."""
    built = {}

    def build(name):
        if name not in built:
            folder = tmp_path_factory.mktemp(name)
            flags = {"CFLAGS": f"{os.environ.get('CFLAGS', '')} -O0 -g1 -Wall -Wextra"}
            done = ferrule("build", *LIBRARIES[name], "-m", name, cwd=folder, env=flags)
            assert "warning" not in done.stderr, done.stderr
            report = ferrule("inspect", *LIBRARIES[name], "-m", name, "--json", cwd=folder, env=flags)
            built[name] = load(folder, name), json.loads(report.stdout)["declarations"]
        return built[name]

    return build


@pytest.mark.parametrize("name", LIBRARIES)
def test_nearly_every_function_is_bound(library, name):
    functions = [each for each in library(name)[1] if each["kind"] == "function"]
    skipped = [
        each["name"] for each in functions if each["status"] == "skipped" and "template" not in each["reasons"][0]
    ]
    bound = [each for each in functions if each["status"] == "bound"]
    assert len(bound) > 200
    assert len(bound) / (len(bound) + len(skipped)) >= 0.95, skipped


@pytest.mark.parametrize("name", LIBRARIES)
def test_the_stub_agrees(library, stubtest, name):
    stubtest(library(name)[0])


def test_tinyxml2_edits_a_document(library):
    m, _ = library("tinyxml2")
    document = m.XMLDocument()
    assert document.Parse('<shop><item price="3">tea</item><item price="4.5">café</item></shop>') == m.XML_SUCCESS
    shop = document.RootElement()
    first = shop.FirstChildElement("item")
    assert (first.IntAttribute("price"), first.NextSiblingElement().GetText()) == (3, "café")
    assert type(first.FirstChild()) is m.XMLText

    added = document.NewElement("item")
    for name, value in {"price": 2.25, "count": 7, "fresh": True, "note": "a<b"}.items():
        added.SetAttribute(name, value)
    added.SetText("jam")
    shop.InsertEndChild(added)
    shop.DeleteChild(first)
    with pytest.raises(ValueError, match="closed"):
        first.Name()

    printer = m.XMLPrinter(compact=True)
    document.Print(printer)
    assert [(each.text, each.attrib) for each in ET.fromstring(printer.CStr())] == [
        ("café", {"price": "4.5"}),
        ("jam", {"price": "2.25", "count": "7", "fresh": "true", "note": "a<b"}),
    ]


def test_tinyxml2_calls_a_python_visitor(library):
    m, _ = library("tinyxml2")
    seen = []

    class Names(m.XMLVisitor):
        def VisitEnter(self, node, attribute=None):
            seen.append(node.Value())
            return True

    def parsed_root():
        document = m.XMLDocument()
        document.Parse("<a><b/><c>text</c></a>")
        return m.XMLHandle(document).FirstChildElement().ToElement()

    root = parsed_root()
    gc.collect()
    root.Accept(Names())
    assert seen == ["a", "b", "c"]


def test_jsoncpp_round_trips(library):
    m, _ = library("jsoncpp")
    data = {"name": "Zoë", "sizes": [1, 2.5, None], "big": 2**63, "on": True}
    root = m.Value()
    assert m.Reader().parse(json.dumps(data), root)
    assert (root["name"].asString(), root["sizes"][1].asDouble(), len(root["sizes"])) == ("Zoë", 2.5, 3)
    assert (root.getMemberNames(), [each.isNull() for each in root["sizes"]]) == (sorted(data), [False, False, True])

    root["sizes"].append("more")
    root["nested"]["depth"] = -3
    data["sizes"].append("more")
    data["nested"] = {"depth": -3}
    assert json.loads(m.writeString(m.StreamWriterBuilder(), root)) == json.loads(str(root)) == data
    with pytest.raises(RuntimeError, match="not convertible"):
        root["name"].asInt()


def test_jsoncpp_reports_errors(library):
    m, _ = library("jsoncpp")
    errors = bytearray()
    assert not m.parseFromStream(m.CharReaderBuilder(), io.StringIO("[1,"), m.Value(), errors)
    assert b"Line 1" in errors


def test_box2d_drops_a_box_on_a_python_listener(library):
    m, _ = library("box2d")
    touches = []

    class Listener(m.b2ContactListener):
        def BeginContact(self, contact):
            touches.append((steps, {contact.GetFixtureA().GetBody(), contact.GetFixtureB().GetBody()}))

    def add_box(height, half_width, kind):
        definition, shape = m.b2BodyDef(), m.b2PolygonShape()
        definition.type = kind
        definition.position.Set(0, height)
        shape.SetAsBox(half_width, 0.5)
        body = world.CreateBody(definition)
        body.CreateFixture(shape, 1.0)
        return body

    world = m.b2World(m.b2Vec2(0, -10))
    world.SetContactListener(Listener())
    gc.collect()
    ground, box = add_box(-0.5, 50, m.b2_staticBody), add_box(5.5, 0.5, m.b2_dynamicBody)
    for steps in range(180):  # noqa: B007
        world.Step(1 / 60, 8, 3)

    # It falls 5 m at 10 m/s², which takes a second.
    assert touches == [(pytest.approx(60, abs=2), {ground, box})]
    assert box.GetPosition().y == pytest.approx(0.5, abs=0.02)
    assert type(box.GetFixtureList().GetShape()) is m.b2PolygonShape
    world.DestroyBody(box)
    with pytest.raises(ValueError, match="closed"):
        box.GetPosition()
