"""libcurl, on files that the test makes, and against Python's urllib."""

import gc
import urllib.parse

import pytest

LIBRARY = dict(title="libcurl", headers=["curl/curl.h"], package="libcurl", own=r"/curl/", exports=["libcurl.so"])
TOML = '''
[module]
name = "fetch"
headers = ["curl/curl.h"]
packages = ["libcurl"]
only = ["curl_easy_init", "curl_easy_perform", "curl_easy_cleanup", "set_*", "CURLoption", "CURLcode"]
code = """
CURLcode set_text(CURL *curl, CURLoption option, const char *text) { return curl_easy_setopt(curl, option, text); }
CURLcode set_writer(CURL *curl, curl_write_callback write) {
    return curl_easy_setopt(curl, CURLOPT_WRITEFUNCTION, write);
}
"""

[function.curl_easy_init]
returns.free = "curl_easy_cleanup"

[function.set_writer]
params.write = { kept-by = "curl", params.buffer = { shape = ["size * nitems"], as = "bytes" } }

[function.curl_easy_perform]
error = { when = "result != CURLE_OK", message = "curl_easy_strerror(result)" }
'''


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_takes_a_url_apart(m, tmp_path):
    url, text = (tmp_path / "é b.txt").as_uri(), "a b&c/é"
    with m.ffi.own(m.curl_url(), m.curl_url_cleanup) as parsed:
        assert m.curl_url_set(parsed, m.CURLUPART_URL, url, 0) == m.CURLUE_OK
        path = m.ffi.new("char *")
        assert m.curl_url_get(parsed, m.CURLUPART_PATH, path, m.CURLU_URLDECODE) == m.CURLUE_OK
    assert path[0] == urllib.parse.unquote(urllib.parse.urlsplit(url).path)
    assert m.curl_easy_escape(m.ffi.NULL, text, 0) == urllib.parse.quote(text, safe="")


def test_fetches_a_file(configured, tmp_path):
    c, data, pieces = configured, bytes(range(256)) * 1000, []
    (tmp_path / "data.bin").write_bytes(data)

    curl = c.curl_easy_init()
    c.set_writer(curl, lambda piece, size, count, _: pieces.append(piece) or len(piece))
    c.set_text(curl, c.CURLOPT_URL, (tmp_path / "data.bin").as_uri())
    gc.collect()
    c.curl_easy_perform(curl)
    assert b"".join(pieces) == data

    c.set_text(curl, c.CURLOPT_URL, (tmp_path / "absent.bin").as_uri())
    with pytest.raises(c.ffi.Error, match="file") as raised:
        c.curl_easy_perform(curl)
    assert raised.value.code == c.CURLE_FILE_COULDNT_READ_FILE
