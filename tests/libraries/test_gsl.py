"""GSL, against NumPy and closed forms."""

import gc
import math

import numpy as np
import pytest

# Instrumenting all its wrappers takes minutes, so the work is done by a module that holds only some.
LIBRARY = dict(
    title="GSL",
    headers=["gsl/*.h"],
    package="gsl",
    own=r"/gsl/",
    exports=["libgsl.so", "libgslcblas.so"],
    cflags="-g0 -fno-sanitize=all",
)
TOML = """
[module]
name = "science"
headers = ["gsl/gsl_eigen.h", "gsl/gsl_roots.h", "gsl/gsl_spline.h", "gsl/gsl_fft_complex.h", "gsl/gsl_poly.h"]
packages = ["gsl"]
only = [
    "gsl_matrix_alloc", "gsl_matrix_free", "gsl_vector_alloc", "gsl_vector_free", "gsl_vector_complex_view_array",
    "gsl_vector_complex_get", "gsl_eigen_symm*", "gsl_root_fsolver_*", "gsl_spline_*", "gsl_interp_*",
    "gsl_fft_complex_radix2_forward", "gsl_poly_*",
]

[type.gsl_matrix]
fields.data = { shape = ["size1", "tda"], as = "array" }

[type.gsl_vector]
fields.data = { shape = ["size"], as = "array" }
"""


def test_every_function_is_bound(unbound):
    assert unbound == []


def test_the_whole_module_computes(m):
    values = np.random.default_rng(1).normal(size=100)
    assert m.gsl_stats_sd(values, 2, 50) == pytest.approx(values[::2].std(ddof=1))
    assert m.cblas_ddot(50, values, 2, values, 1) == pytest.approx(values[::2] @ values[:50])
    assert m.gsl_sf_gamma(4.5) == pytest.approx(math.gamma(4.5))
    # The C++ standard requires this of the 10000th number of a Mersenne twister.
    with m.gsl_rng_alloc(m.vars.gsl_rng_mt19937) as generator:
        generator.set(5489)
        assert [generator.get() for _ in range(10000)][-1] == 4123659995


def test_a_matrix_is_an_array(configured):
    c, square = configured, np.random.default_rng(1).normal(size=(6, 6))
    matrix, values = c.gsl_matrix_alloc(6, 6), c.gsl_vector_alloc(6)
    matrix.data[:] = square + square.T
    assert c.gsl_eigen_symm(matrix, values, c.gsl_eigen_symm_alloc(6)) == 0
    found = values.data
    del values
    gc.collect()
    np.testing.assert_allclose(np.sort(found), np.linalg.eigvalsh(square + square.T))


def test_a_solver_keeps_its_function(configured):
    c = configured
    with c.gsl_root_fsolver_alloc(c.vars.gsl_root_fsolver_brent) as solver:
        assert c.gsl_root_fsolver_set(solver, c.gsl_function(lambda x, _: math.cos(x)), 1, 2) == 0
        gc.collect()
        assert [c.gsl_root_fsolver_iterate(solver) for _ in range(8)] == [0] * 8
        assert c.gsl_root_fsolver_root(solver) == pytest.approx(math.pi / 2)


def test_interpolates(configured):
    c, x = configured, np.linspace(0, 3, 10)
    spline = c.gsl_spline_alloc(c.vars.gsl_interp_linear, len(x))
    assert c.gsl_spline_init(spline, x, np.sin(x)) == 0
    assert c.gsl_spline_eval(spline, 1.1, c.ffi.NULL) == pytest.approx(np.interp(1.1, x, np.sin(x)))
    assert c.gsl_poly_eval([1, 2, 3], x=2) == np.polyval([3, 2, 1], 2)


def test_packed_complex_numbers_are_counted_by_the_caller(configured):
    c, signal = configured, np.exp(1j * np.arange(16.0) ** 2)
    spectrum = signal.copy()
    assert c.gsl_fft_complex_radix2_forward(spectrum.view(float), 1, 16) == 0
    np.testing.assert_allclose(spectrum, np.fft.fft(signal))
    with pytest.raises(TypeError, match="'n'"):
        c.gsl_vector_complex_view_array(signal.view(float))
    vector = c.gsl_vector_complex_view_array(signal.copy().view(float), 16).vector
    gc.collect()
    assert complex(*c.gsl_vector_complex_get(vector, 15).dat) == signal[15]
