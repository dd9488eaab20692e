"""WCSLIB, against the formulas of the gnomonic projection."""

import numpy as np
import pytest

LIBRARY = dict(title="WCSLIB", headers=["wcslib.h"], package="wcslib", own=r"/wcslib[^/]*/", exports=["libwcs.so"])
TOML = """
[module]
name = "sky"
headers = ["wcs.h"]
packages = ["wcslib"]
only = ["wcsini", "wcsfree", "wcsp2s"]

[type.wcsprm]
fields.crpix.shape = ["naxis"]
fields.cdelt.shape = ["naxis"]
fields.crval.shape = ["naxis"]
fields.ctype.shape = ["naxis"]

[function.wcsp2s]
params.pixcrd.shape = ["ncoord", "nelem"]
params.imgcrd = { scratch = true, shape = ["ncoord", "nelem"] }
params.phi = { scratch = true, shape = ["ncoord"] }
params.theta = { scratch = true, shape = ["ncoord"] }
params.stat = { scratch = true, shape = ["ncoord"] }
params.world = { dir = "out", shape = ["ncoord", "nelem"] }
error = { when = "result != 0", message = "wcs_errmsg[result]" }
returns.drop = true
"""
CENTRE, REFERENCE, SCALE = (150.0, 35.0), (512.0, 256.0), (-0.01, 0.01)
PIXELS = np.random.default_rng(1).uniform(1, 1024, (50, 2))


def expected_sky():
    x, y = np.radians((PIXELS - REFERENCE) * SCALE).T
    ra, dec = np.radians(CENTRE)
    across = np.cos(dec) - y * np.sin(dec)
    return np.degrees([ra + np.arctan2(x, across), np.arctan2(np.sin(dec) + y * np.cos(dec), np.hypot(x, across))]).T


def tangent_plane(m):
    wcs = m.wcsprm(flag=-1)
    assert m.wcsini(1, 2, wcs) == 0
    for axis, kind in enumerate(["RA---TAN", "DEC--TAN"]):
        wcs.crpix[axis], wcs.cdelt[axis], wcs.crval[axis] = REFERENCE[axis], SCALE[axis], CENTRE[axis]
        wcs.ctype[axis] = kind
    return wcs


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_finds_pixels_in_the_c_form(m):
    wcs, count, pixels = tangent_plane(m), len(PIXELS), np.zeros_like(PIXELS)
    workspace = np.zeros(count), np.zeros(count), np.zeros_like(PIXELS)
    assert m.wcss2p(wcs, count, 2, expected_sky(), *workspace, pixels, np.zeros(count, np.intc)) == 0
    assert m.wcsfree(wcs) == 0
    np.testing.assert_allclose(pixels, PIXELS, atol=1e-7)


def test_finds_the_sky_with_shapes(configured):
    wcs = tangent_plane(configured)
    np.testing.assert_allclose(configured.wcsp2s(wcs, PIXELS), expected_sky(), atol=1e-10)
    wcs.ctype[1], wcs.flag = "DEC--SIN", 0
    with pytest.raises(configured.ffi.Error, match="Inconsistent"):
        configured.wcsp2s(wcs, PIXELS)
    assert configured.wcsfree(wcs) == 0
