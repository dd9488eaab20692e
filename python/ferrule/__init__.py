"""Turns unmodified C and C++ headers into fast, typed CPython extension modules."""

__all__ = ["BuildError", "BuildWarning", "load"]

# The command imports this package too, and should not wait for what only `load` needs.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ferrule._loading import BuildError, BuildWarning, load
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'ferrule' has no attribute {name!r}")
        from ferrule import _loading

        return getattr(_loading, name)

    def __dir__() -> list[str]:
        return sorted([*globals(), *__all__])
