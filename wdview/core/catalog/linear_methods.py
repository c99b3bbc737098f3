"""The entries of the linear filters."""

from wdview.core.catalog.filters import FILTERS
from wdview.core.catalog.method import Method
from wdview.core.catalog.parameters import LINEAR

METHODS: tuple[Method, ...] = (
    *(
        Method(
            id=filter_id,
            name=entry.name,
            family=entry.family,
            description=entry.description,
            module="separable" if entry.kernel else "nearest",
            reach=entry.kernel.radius - 1 if entry.kernel else 0,
            parameters=(LINEAR,) if entry.kernel else (),
            picks=not entry.kernel,
            common=entry.common,
        )
        for filter_id, entry in FILTERS.items()
    ),
)
