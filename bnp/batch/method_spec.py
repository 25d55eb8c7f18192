"""How a comparison names a method: `bnp`, `compact:highs`, `paper@20`, `bnp:no-reach-cuts`."""

import re

from bnp.batch.runner import checked
from bnp.errors import InputError, did_you_mean, within
from bnp.model.fields import text
from bnp.pools.task import Options
from bnp.search.settings import Settings
from bnp.solving.request import ENGINES, METHODS


def parse_method(spec: str, *, time_limit: float | None, threads: int) -> Options:
    """`METHOD[:ENGINE][:no-TECHNIQUE]...[@SECONDS]`; the seconds take the place of `time_limit`."""
    with within(f"method {spec!r}"):
        words, has_limit, seconds = text(spec, "it").partition("@")
        method, *parts = (part.strip() for part in re.split("[:,]", words))
        if method not in METHODS:
            raise InputError(f"must begin with one of {', '.join(METHODS)}{did_you_mean(method, METHODS)}")
        without = [part.removeprefix("no-") for part in parts if part.startswith("no-")]
        engines = [part for part in parts if not part.startswith("no-")]
        for engine in engines:
            if engine not in ENGINES:
                known = [*ENGINES, *(f"no-{name.replace('_', '-')}" for name in Settings.techniques())]
                raise InputError(f"{engine!r} is neither an engine nor no-TECHNIQUE{did_you_mean(engine, known)}")
        if len(engines) > 1:
            raise InputError("names more than one engine")
        if without and method != "bnp":
            raise InputError("only the method bnp has techniques to switch off")
        if has_limit:
            try:
                time_limit = float(seconds)
            except ValueError:
                raise InputError(f"after @ comes a time limit in seconds, not {seconds!r}") from None
        options = Options(
            method=method,
            engine=engines[0] if engines else "scip",
            time_limit=time_limit,
            threads=threads,
            settings=Settings().without(*without) if without else None,
        )
        return checked(options)
