"""A model's constructor arguments, read and changed as in scikit-learn."""

import inspect
from typing import Any, Self

from trollsign._base import checks


class Parameters:
    """A class whose constructor stores each of its arguments under the argument's own name."""

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """The constructor's arguments.

        Args:
            deep: Ignored, and accepted for scikit-learn's sake.

        Returns:
            Each argument's present value, by name.
        """
        return {name: getattr(self, name) for name in inspect.signature(type(self)).parameters}

    def set_params(self, **params: Any) -> Self:
        """Change constructor arguments, for the next `fit`.

        Args:
            **params: New values, by the names that the constructor takes.

        Returns:
            The model itself.
        """
        for name in params:
            checks.choice(f"a parameter of {type(self).__name__}", name, self.get_params())
        vars(self).update(params)
        return self

    def _unfitted_copy(self, **changes: Any) -> Self:
        """A new model with the same arguments, except for `changes`."""
        return type(self)(**(self.get_params() | changes))

    def _call(self) -> str:
        """The call that would construct this model, without the arguments left at default."""
        defaults = inspect.signature(type(self)).parameters
        changed = [
            f"{name}={value!r}"
            for name, value in self.get_params().items()
            if repr(value) != repr(defaults[name].default)
        ]
        return f"{type(self).__name__}({', '.join(changed)})"
