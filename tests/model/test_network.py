import itertools
import math

import pytest
from hypothesis import given

import bnp
from bnp.model import limits
from bnp.model.network import Network
from bnp.testing import instances


def on_tracks(places, *tracks):
    return Network([bnp.Location(place) for place in places], [bnp.Track(*track) for track in tracks], None)


def test_a_line_measures_between_posts():
    network = Network([bnp.Location("A", -2.5), bnp.Location("B", 10)], None, None)
    assert network.km("A", "B") == network.km("B", "A") == 12.5


def test_tracks_give_shortest_paths_both_ways_and_no_way_between_parts():
    network = on_tracks("ABCD", ("A", "B", 4), ("B", "A", 9), ("B", "C", 1), ("A", "C", 7))
    assert [network.km("C", place) for place in "ABCD"] == [5, 1, 0, math.inf]
    assert network.km("D", "D") == 0


def test_a_far_place_is_found_beyond_many_short_tracks():
    network = on_tracks("ABCDE", ("A", "B", 0), ("B", "C", 0.5), ("C", "D", 0.5), ("D", "E", 1e9))
    assert [network.km("A", place) for place in "BEC"] == [0, 1e9 + 1, 0.5]


def test_a_matrix_is_taken_as_it_is():
    network = Network([bnp.Location(place) for place in "ABC"], None, [[0, 1, 50], [2, 0, 1], [3, 4, 0]])
    assert (network.km("A", "C"), network.km("C", "A"), network.is_metric) == (50, 3, False)


@given(instances())
def test_the_table_for_solvers_equals_the_legs_for_the_checker(instance):
    places = sorted(location.id for location in instance.locations)
    legs = [instance.network.km(*leg) for leg in itertools.product(places, repeat=2)]
    assert instance.network.matrix(places).ravel().tolist() == legs


def test_a_table_too_large_to_keep_is_refused():
    places = [str(number) for number in range(limits.PLACES_TO_SOLVE + 1)]
    network = Network([bnp.Location(place, 0) for place in places], None, None)
    with pytest.raises(bnp.InputError, match=r"10,001 locations .* the limit is 10,000"):
        network.matrix(places)
