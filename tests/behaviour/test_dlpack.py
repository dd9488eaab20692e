"""Tensors that arrive through DLPack, from a producer written here and from real ones."""

import ctypes as c

import numpy as np
import pytest

HEADER = """
#include <stddef.h>
static inline double total(const double *x, size_t n) { double s = 0; while (n--) s += x[n]; return s; }
static inline void twice(double *x, size_t n) { while (n--) x[n] *= 2; }
static inline double second(const double *m, int rows, int cols) { (void)rows; (void)cols; return m[1]; }
static inline size_t wipe(void *data, size_t size) {
    for (size_t i = 0; i < size; i++) ((char *)data)[i] = 0;
    return size;
}
typedef struct { double *data; } Holder;
"""
READ_ONLY, IS_COPIED, IS_PADDED = 1, 2, 4
CPU, CUDA = 1, 2
Deleter = c.CFUNCTYPE(None, c.c_void_p)
new_capsule = c.PYFUNCTYPE(c.py_object, c.c_void_p, c.c_char_p, c.c_void_p)(("PyCapsule_New", c.pythonapi))


class Tensor(c.Structure):
    _fields_ = (
        ("data", c.c_void_p),
        ("device", c.c_int32 * 2),
        ("ndim", c.c_int32),
        ("code", c.c_uint8),
        ("bits", c.c_uint8),
        ("lanes", c.c_uint16),
        ("shape", c.POINTER(c.c_int64)),
        ("strides", c.POINTER(c.c_int64)),
        ("byte_offset", c.c_uint64),
    )


class Legacy(c.Structure):
    _fields_ = (("tensor", Tensor), ("context", c.c_void_p), ("deleter", Deleter))


class Versioned(c.Structure):
    _fields_ = (
        ("version", c.c_uint32 * 2),
        ("context", c.c_void_p),
        ("deleter", Deleter),
        ("flags", c.c_uint64),
        ("tensor", Tensor),
    )


class Producer:
    """Exports the doubles 0 to 5. Further keywords replace fields of the tensor."""

    def __init__(self, shape=(6,), strides=None, flags=0, major=1, **changes):
        self.values = (c.c_double * 6)(*range(6))
        self.flags, self.major, self.deletions = flags, major, 0
        self.deleter = Deleter(self.delete)
        self.tensor = Tensor(c.addressof(self.values), (CPU, 0), len(shape), 2, 64, 1)
        self.tensor.shape = (c.c_int64 * len(shape))(*shape)
        if strides:
            self.tensor.strides = (c.c_int64 * len(shape))(*strides)
        for name, value in changes.items():
            setattr(self.tensor, name, value)

    def delete(self, _):
        self.deletions += 1

    def __dlpack_device__(self):
        return tuple(self.tensor.device)

    def __dlpack__(self, *, stream=None, max_version=None, dl_device=None, copy=None):
        assert max_version[0] == 1
        self.managed = Versioned((self.major, 1), None, self.deleter, self.flags, self.tensor)
        self.capsule = new_capsule(c.addressof(self.managed), b"dltensor_versioned", None)
        return self.capsule


class LegacyProducer(Producer):
    def __dlpack__(self, stream=None):
        self.managed = Legacy(self.tensor, None, self.deleter)
        self.capsule = new_capsule(c.addressof(self.managed), b"dltensor", None)
        return self.capsule


class OnlyDLPack:
    def __init__(self, values):
        self.__dlpack__, self.__dlpack_device__ = values.__dlpack__, values.__dlpack_device__


@pytest.fixture(scope="module")
def m(bind):
    return bind(HEADER)


@pytest.mark.parametrize("kind", [Producer, LegacyProducer])
def test_a_tensor_is_written_in_place_and_released_once(m, kind):
    tensor = kind(shape=(2,), byte_offset=16)
    m.twice(tensor)
    assert (list(tensor.values), tensor.deletions) == ([0, 1, 4, 6, 4, 5], 1)
    assert '"used_dltensor' in repr(tensor.capsule)


def test_shapes_and_strides(m):
    assert m.second(Producer(shape=(2, 3))) == 1
    assert m.second(Producer(shape=(3, 2), strides=(1, 3))) == 3
    assert m.total(Producer(shape=(2,), strides=(-2,), byte_offset=40)) == 8
    assert m.total(Producer(shape=(), byte_offset=8)) == 1
    assert m.total(Producer(shape=(0,), data=None)) == 0


def test_the_deleter_is_optional(m):
    tensor = Producer()
    tensor.deleter = Deleter()
    assert m.total(tensor) == 15


@pytest.mark.parametrize("flags", [READ_ONLY, IS_COPIED])
def test_writes_must_be_allowed_and_reach_the_original(m, flags):
    tensor = Producer(flags=flags)
    with pytest.raises(TypeError, match="writable"):
        m.twice(tensor)
    assert (m.total(tensor), tensor.deletions) == (15, 2)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"major": 2}, BufferError),
        ({"data": None}, BufferError),
        ({"shape": (-1,)}, BufferError),
        ({"lanes": 2, "shape": (3,)}, TypeError),
        ({"bits": 8}, TypeError),
        ({"code": 0, "bits": 24}, TypeError),
        ({"code": 4, "bits": 16}, TypeError),
    ],
)
def test_a_refused_tensor_is_released_too(m, changes, error):
    tensor = Producer(**changes)
    with pytest.raises(error, match=r"total\(\) argument 'x'"):
        m.total(tensor)
    assert tensor.deletions == 1


@pytest.mark.parametrize(
    ("kind", "changes", "size"),
    [
        (Producer, {"bits": 4, "shape": (16,)}, 8),
        (LegacyProducer, {"bits": 4, "shape": (2, 8), "strides": (8, 1)}, 8),
        (Producer, {"bits": 4, "shape": (3,)}, 2),
        (Producer, {"bits": 6, "shape": (3, 4)}, 9),
        (Producer, {"bits": 1, "shape": (17,)}, 3),
        (Producer, {"bits": 4, "lanes": 3, "shape": (4,)}, 6),
        (Producer, {"bits": 4, "lanes": 2, "shape": (5,)}, 5),
        (Producer, {"bits": 4, "shape": (16,), "flags": IS_PADDED}, 16),
    ],
)
def test_items_of_under_a_byte_are_measured_as_they_lie(m, kind, changes, size):
    tensor = kind(code=1, **changes)
    c.memset(tensor.values, 255, 48)
    assert m.wipe(tensor) == size
    assert bytes(tensor.values) == bytes(size) + b"\xff" * (48 - size)
    with pytest.raises(TypeError, match="unsupported type"):
        m.total(tensor)


@pytest.mark.parametrize(
    "changes", [{"bits": 4, "strides": (2,)}, {"bits": 4, "lanes": 2, "flags": IS_PADDED}, {"bits": 0}, {"lanes": 0}]
)
def test_items_whose_bytes_cannot_be_told_apart_are_refused(m, changes):
    with pytest.raises(BufferError, match="contiguous|size of an item"):
        m.wipe(Producer(**changes))


def test_another_device_is_refused(m):
    tensor = Producer(device=(CUDA, 0))
    with pytest.raises(TypeError, match="CPU memory"):
        m.total(tensor)
    assert not hasattr(tensor, "capsule")
    tensor.__dlpack_device__ = lambda: (CPU, 0)
    with pytest.raises(TypeError, match="CPU memory"):
        m.total(tensor)
    assert tensor.deletions == 1


def test_a_capsule_is_taken_only_once(m):
    tensor = Producer()
    m.total(tensor)
    tensor.__dlpack__ = lambda **_: tensor.capsule
    with pytest.raises(TypeError, match="unused DLPack capsule"):
        m.total(tensor)
    assert tensor.deletions == 1


@pytest.mark.parametrize("kind", [Producer, LegacyProducer])
def test_a_bare_capsule_serves_once(m, kind):
    tensor = kind(shape=(2,), byte_offset=8)
    capsule = tensor.__dlpack__(**({"max_version": (1, 0)} if kind is Producer else {}))
    m.twice(capsule)
    with pytest.raises(TypeError, match=r"twice\(\) argument 'x'.*has been used.*export it again"):
        m.twice(capsule)
    assert (list(tensor.values), tensor.deletions) == ([0, 2, 4, 3, 4, 5], 1)


def test_a_bare_capsule_keeps_its_marks_and_its_memory(m):
    tensor = Producer(flags=READ_ONLY)
    with pytest.raises(TypeError, match="writable"):
        m.twice(tensor.__dlpack__(max_version=(1, 0)))
    holder = m.Holder(np.arange(1e6).__dlpack__())
    assert holder.data[999_999] == 999_999


@pytest.mark.parametrize("name", [None, b"other", b"dltensor_of_another_kind"])
def test_another_capsule_is_no_tensor(m, name):
    with pytest.raises(TypeError, match="array of double"):
        m.total(new_capsule(1, name, None))


class OnlyForReading:
    """As MXNet's arrays are, it is a sequence too."""

    def __init__(self, values):
        self.values, self.asked = values, []

    def __len__(self):
        return len(self.values)

    def __getitem__(self, index):
        return self.values[index]

    def to_dlpack_for_read(self):
        self.asked.append("read")
        return self.values.__dlpack__()


class ForReadingOrWriting(OnlyForReading):
    def to_dlpack_for_write(self):
        self.asked.append("write")
        return self.values.__dlpack__()


def test_the_methods_of_mxnet_are_chosen_by_what_c_does(m):
    tensor = ForReadingOrWriting(np.arange(3.0))
    m.twice(tensor)
    assert (m.total(tensor), tensor.asked) == (6, ["write", "read"])
    with pytest.raises(TypeError, match="writable"):
        m.twice(OnlyForReading(np.arange(3.0)))
    tensor.to_dlpack_for_read = lambda: 1 / 0
    with pytest.raises(ZeroDivisionError):
        m.total(tensor)
    tensor.to_dlpack_for_read = lambda: None
    with pytest.raises(TypeError, match="DLPack capsule"):
        m.total(tensor)


def test_overloads_take_every_kind_of_tensor(bind):
    m = bind("inline void bump(double *x) { ++*x; }\ninline void bump(bool) {}", cpp=True)
    values = np.zeros(1)
    for tensor in (values.__dlpack__(), OnlyDLPack(values), ForReadingOrWriting(values)):
        m.bump(tensor)
    assert values[0] == 3


def test_a_field_holds_the_tensor(m):
    tensor = Producer()
    holder = m.Holder(tensor)
    assert (holder.data[5], tensor.deletions) == (5, 0)
    del holder
    assert tensor.deletions == 1


def test_numpy_as_the_producer(m):
    values = np.arange(4.0)
    m.twice(OnlyDLPack(values))
    assert m.total(OnlyDLPack(values.astype("f4")[::-2])) == 8


def test_tvm_as_the_producer(m):
    tvm_ffi = pytest.importorskip("tvm_ffi")

    values = np.arange(4.0)
    m.twice(tvm_ffi.from_dlpack(values))
    assert values.tolist() == [0, 2, 4, 6]
    assert m.second(tvm_ffi.from_dlpack(values.astype("i4").reshape(2, 2))) == 2
