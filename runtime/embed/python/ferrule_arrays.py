"""What an embedded library needs of Python for arrays. Its text follows that of ferrule_loader.py."""

from typing import Any


def own_array(value: Any, dtype: object) -> object:  # noqa: ANN401
    """A copy that C can have, of an array that it cannot have as it is."""
    import numpy

    if not isinstance(value, numpy.ndarray | numpy.generic) or hasattr(value, "mask"):
        raise TypeError(f"expected an ndarray of {dtype}, got {'None' if value is None else type(value).__name__}")
    wanted: Any = dtype
    if not numpy.can_cast(value.dtype, wanted):
        raise TypeError(f"expected an ndarray of {dtype}, got one of {value.dtype}; convert it with astype()")
    # NumPy calls this conversion safe, but it rounds.
    may_round = value.dtype.kind in "iu" and wanted.kind in "fc"
    if may_round and max(int(value.max(initial=0)), -int(value.min(initial=0))) > 2**53:
        raise ValueError(f"expected an ndarray of {dtype}, got one of {value.dtype} with values that would be rounded")
    return numpy.array(value, wanted, order="C")


def views_of(array: object) -> list[object]:
    """The arrays over its memory. A memoryview cannot be moved, so it is released."""
    import contextlib
    import gc

    def is_view(each: Any) -> bool:  # noqa: ANN401
        if type(each) is memoryview:
            with contextlib.suppress(ValueError):
                return each.obj is array or is_view(each.obj)
        # as_strided puts a DummyArray between the two.
        has_base = issubclass(type(each), type(array)) or type(each).__name__ == "DummyArray"
        return has_base and (each.base is array or is_view(each.base))

    # The collector tracks neither arrays nor the containers that hold nothing else.
    views, pending = {}, gc.get_objects()
    while pending:
        for each in gc.get_referents(pending.pop()):
            if type(each) in (dict, tuple) and not gc.is_tracked(each):
                pending.append(each)
            elif is_view(each):
                views[id(each)] = each
    for each in views.values():
        with contextlib.suppress(BufferError):
            if type(each) is memoryview:
                each.release()
    return [each for each in views.values() if issubclass(type(each), type(array))]
