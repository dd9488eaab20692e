"""cJSON, against Python's json."""

import gc
import json

import pytest

LIBRARY = dict(title="cJSON", headers=["cJSON.h"], package="libcjson", own=r"/cJSON\.h", exports=["libcjson.so"])


def dumped(m, item):
    text = bytearray(1000)
    assert m.cJSON_PrintPreallocated(item, text, format=0)
    return json.loads(text.partition(b"\0")[0])


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_edits_a_document(m):
    root = m.cJSON_Parse(json.dumps({"name": "Zoë", "sizes": [1, 2.5, None], "old": True}))
    sizes = m.cJSON_GetObjectItem(root, "sizes")
    assert (m.cJSON_GetObjectItem(root, "name").valuestring, m.cJSON_GetArrayItem(sizes, 1).valuedouble) == ("Zoë", 2.5)
    m.cJSON_AddItemToArray(sizes, m.cJSON_CreateIntArray([3, 4]))
    m.cJSON_AddItemToObject(root, "tags", m.cJSON_CreateStringArray(["a", "é"]))
    m.cJSON_DeleteItemFromObject(root, "old")
    gc.collect()
    assert dumped(m, root) == {"name": "Zoë", "sizes": [1, 2.5, None, [3, 4]], "tags": ["a", "é"]}
    m.cJSON_Delete(root)
    with pytest.raises(ValueError, match="closed"):
        sizes.child


def test_a_replacement_keeps_its_new_parent_alive(m):
    replacement = m.cJSON_CreateString("new")
    assert m.cJSON_ReplaceItemInArray(m.cJSON_Parse("[1, 2]"), 0, replacement)
    gc.collect()
    assert (replacement.valuestring, replacement.next.valueint) == ("new", 2)


def test_a_reference_keeps_what_it_refers_to(m):
    array = m.cJSON_CreateArray()
    m.cJSON_AddItemToArray(array, m.cJSON_CreateStringReference("".join(["te", "xt"])))
    m.cJSON_AddItemToArray(array, m.cJSON_CreateArrayReference(m.cJSON_CreateNumber(7)))
    gc.collect()
    assert dumped(m, array) == ["text", [7]]
