from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from bnp.compact.engines.whole_gains import WholeGains
from bnp.compact.milp import Milp


def whole_gains(variables):
    milp = Milp()
    for gain, upper in variables:
        milp.variable("x", upper, gain=gain)
    return WholeGains.of(milp)


@given(st.lists(st.tuples(st.floats(-1e15, 1e15), st.integers(0, 10**7)), max_size=5))
def test_rounding_never_understates_a_solution_and_never_overflows(variables):
    rounded = whole_gains(variables)
    for whole, (gain, upper) in zip(rounded.gains, variables, strict=True):
        real = Fraction(gain) * upper
        assert rounded.bound(whole * upper) >= real - abs(real) * Fraction(1, 10**15) - Fraction(1, 10**300)
    assert sum(abs(whole) * upper for whole, (_, upper) in zip(rounded.gains, variables, strict=True)) < 2**62


def test_usual_gains_are_exact_at_a_small_scale():
    rounded = whole_gains([(100_000, 1), (-29.4 * 12.3, 1), (-1 / 60, 480)])
    assert (rounded.scale, rounded.gains) == (600, [60_000_000, -216_972, -10])
