"""In place of numba's extension API, which kernels' modules use while they are imported."""


class _Inert:
    """Can be called, looked into and derived from, to no effect."""

    def __call__(self, *_values: object, **_named: object) -> "_Inert":
        return self

    def __getattr__(self, name: str) -> "_Inert":
        return _anything(name)

    def __mro_entries__(self, _bases: object) -> tuple[type]:
        return (object,)


def _anything(name: str) -> _Inert:
    if name.startswith("__"):
        raise AttributeError(name)
    return _Inert()


__getattr__ = _anything
