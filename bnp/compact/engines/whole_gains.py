"""Real gains as whole numbers, rounded so that a bound on the one is a bound on the other."""

from typing import NamedTuple

import numpy as np

from bnp.compact.milp import Milp

_CLOSE_ENOUGH = 0.001  # What rounding may add to the value of any solution.
_LARGEST_SUM = 2.0**60  # CP-SAT refuses an objective that could pass 2**62.
_NOISE = 1e-15  # A product this little above a whole number is that number.


class WholeGains(NamedTuple):
    gains: list[int]
    scale: float
    understated: float
    """The most by which a solution's scaled gain falls short of its real one."""

    @classmethod
    def of(cls, milp: Milp) -> "WholeGains":
        """Round up, at the smallest scale that is close enough, or else at the largest that cannot overflow."""
        real, upper = np.array(milp.gain), np.maximum(np.array(milp.upper), 1)
        reach = float(np.abs(real) @ upper)
        scale = 60.0  # Delay is priced by the hour and counted in minutes.
        while reach * scale > _LARGEST_SUM:
            scale /= 10
        while True:
            scaled = real * scale
            whole = np.ceil(scaled - _NOISE * np.abs(scaled))
            excess = (whole - scaled) / scale
            if np.maximum(excess, 0) @ upper <= _CLOSE_ENOUGH or reach * scale * 10 > _LARGEST_SUM:
                return cls(whole.astype(np.int64).tolist(), scale, float(np.maximum(-excess, 0) @ upper))
            scale *= 10

    def bound(self, scaled_bound: float) -> float:
        return scaled_bound / self.scale + self.understated
