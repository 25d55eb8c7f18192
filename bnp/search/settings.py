"""The techniques of branch-and-price, each of which can be switched off."""

import attrs

from bnp.errors import InputError, did_you_mean
from bnp.model.fields import field, flag, optional, real


def _switch() -> bool | None:
    return field(optional(flag), None)  # type: ignore[no-any-return]


@attrs.frozen(kw_only=True)
class Settings:
    """For each technique, None chooses from the instance's shape, False switches it off and True forces it on."""

    reach_cuts: bool | None = _switch()
    memory_limit_gb: float = field(real(1e-3), 4.0)

    @classmethod
    def techniques(cls) -> tuple[str, ...]:
        return tuple(attribute.name for attribute in attrs.fields(cls) if attribute.default is None)

    def without(self, *techniques: str) -> "Settings":
        """A copy with these switched off; `reach-cuts` and `reach_cuts` are the same."""
        names = [technique.replace("-", "_") for technique in techniques]
        for name in names:
            if name not in self.techniques():
                raise InputError(f"unknown technique {name!r}{did_you_mean(name, self.techniques())}")
        return attrs.evolve(self, **dict.fromkeys(names, False))
