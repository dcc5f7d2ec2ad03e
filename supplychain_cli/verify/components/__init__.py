"""The components. Each file holds its own checks and its terms in the objectives."""

from importlib import import_module
from pkgutil import iter_modules

from supplychain_cli.verify.component import Component

# Violations are listed in this order, and then those of the folder's other files.
_FIRST = (
    *("sites", "sizes", "timing", "lanes", "optional_lanes", "loads", "trips", "sourcing"),
    *("recipes", "stock", "capacity", "repairs", "service", "coverage", "social"),
)
_others = sorted({module.name for module in iter_modules(__path__)} - set(_FIRST))
COMPONENTS: list[Component] = [
    import_module(f"{__name__}.{name}").COMPONENT for name in (*_FIRST, *_others)
]
