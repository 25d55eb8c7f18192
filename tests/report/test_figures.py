import itertools

import attrs
import pytest
from hypothesis import given, settings

import bnp
from bnp import report
from bnp.language import Language
from bnp.report.clock import Clock
from bnp.report.lines import Lines
from bnp.report.marks import place_labels
from bnp.testing import instances
from tests.report.samples import sample

DASH = "\N{EN DASH}"


def strokes(figure, mark):
    """Each stroke of that kind, as its points."""
    points = [point for trace in figure.data if trace.meta == mark for point in zip(trace.x, trace.y, strict=True)]
    return [list(run) for is_gap, run in itertools.groupby(points, lambda point: point[0] is None) if not is_gap]


def ends(figure, mark):
    return sorted((stroke[0], stroke[-1]) for stroke in strokes(figure, mark))


def test_marks_lie_where_the_plan_puts_them():
    (figure,) = report.time_distance_figures(sample()).values()
    second = 480 + 38.4  # The rest of 660 minutes is folded.
    weld = ((second + 90, 90), (second + 180, 90))
    assert ends(figure, "work") == [((80, 20), (200, 20)), ((80, 20), (260, 20)), weld]
    assert {((0, 100), (80, 20)), ((60, 0), (80, 20)), ((200, 20), (220, 0))} < set(ends(figure, "travel"))
    assert strokes(figure, "sync") == [[(80, 20)]]
    assert ends(figure, "tie") == [((200, 20), weld[0])]
    assert strokes(figure, "unserved") == [[(200, 60)]]
    assert {x for x, _ in strokes(figure, "block")[0]} == {360, 420}


def test_a_branch_has_its_own_diagram_and_a_leg_is_split_at_the_junction():
    figures = report.time_distance_figures(sample("tracks"), shifts=(2, 2))
    assert list(figures) == [f"West {DASH} East", f"Junction {DASH} Tunnel"]
    main, branch = figures.values()
    assert ((518.4, 0), (578.4, 60)) in ends(main, "travel")
    assert ((578.4, 0), (608.4, 30)) in ends(branch, "travel")
    assert (len(strokes(main, "work")), len(strokes(branch, "work"))) == (0, 1)


def test_a_matrix_is_not_drawn_in_kilometres():
    (figure,) = report.time_distance_figures(sample("matrix")).values()
    assert figure.layout.yaxis.title.text == "Places (not to scale)"
    assert figure.layout.yaxis.ticktext == ("West", "Bridge", "Junction", "Tunnel", "East")


def test_lines_round_loops_have_different_names():
    pairs = [("West", "Bridge"), ("West", "Junction"), ("West", "Tunnel"), ("East", "East")]
    pairs += [(place, "East") for place in ("Bridge", "Junction", "Tunnel")]
    lines = Lines(attrs.evolve(sample("tracks").instance, tracks=[bnp.Track(*pair, 10) for pair in pairs])).all
    assert len({line.name for line in lines}) == len(lines)
    assert sum(len(line.position) - 1 for line in lines) == 6


def test_a_line_keeps_km_posts_that_agree_with_its_tracks():
    posts = {"West": 300, "Bridge": 280, "Junction": 240, "East": 200, "Tunnel": 0}
    main, branch = Lines(
        attrs.evolve(sample("tracks").instance, locations=[bnp.Location(*each) for each in posts.items()])
    ).all
    assert main.position == {"East": 200, "Junction": 240, "Bridge": 280, "West": 300}
    assert branch.position == {"Tunnel": 0, "Junction": 30}


def test_utilisation_leaves_out_shifts_off():
    shares = {trace.meta: trace.x for trace in report.utilisation_figure(sample()).data}
    assert shares["work"] == pytest.approx([100 * 120 / 480, 100 * 270 / 960])
    assert shares["travel"] == pytest.approx([100 * 40 / 480, 100 * 200 / 960])


def test_convergence_follows_the_history():
    result = sample()
    bound, plan = report.convergence_figure(result).data
    assert (bound.x, bound.y) == ((0.1, 0.5, 1.25), (6.5e6, 6e6, result.bound))
    assert (plan.x, plan.y) == ((0.5, 1.25), (result.objective - 9000, result.objective))


def test_times_are_dates_only_with_an_origin():
    def span(origin, language, start, end):
        return Clock(sample(origin=origin).instance, Language(language)).span(start, end)

    assert span("2026-03-09T06:00", "en", 0, 90) == f"Mon 9 Mar 06:00 {DASH} 07:30"
    assert span("2026-03-09T06:00", "pt", 0, 1140) == f"seg 9 mar 06:00 {DASH} ter 10 mar 01:00"
    assert span(None, "en", 0, 1140) == "minute 0 to 1140"
    assert span("2026-03-09T06:00", "en", 0, 10**10) == f"Mon 9 Mar 06:00 {DASH} 10000000000"


def test_labels_give_way_to_bars_and_to_each_other():
    assert place_labels([(0, 50, 0)] * 3 + [(100, 150, 0)], ["job"] * 4) == ["top", "bottom", None, "top"]


@pytest.mark.parametrize("shifts", [(0, 1), (2, 1), (1, 3), 1, "12"])
def test_shifts_that_do_not_exist_are_refused(shifts):
    with pytest.raises(bnp.InputError, match="from 1 to 2"):
        report.gantt_figure(sample(), shifts=shifts)


@settings(max_examples=25)
@given(instances(min_orders=2))
def test_every_served_order_is_drawn_once_and_every_km_is_travelled(instance):
    result = bnp.solve(instance)
    figures = report.time_distance_figures(result).values()
    assert sum(len(strokes(figure, "work")) for figure in figures) == result.score.served
    assert (
        sum(len(trace.x) for trace in report.gantt_figure(result).data if trace.meta == "work") == result.score.served
    )
    if instance.distances is None:
        drawn = sum(abs(last[1] - first[1]) for figure in figures for first, last in ends(figure, "travel"))
        assert drawn == pytest.approx(result.score.km, abs=0.05)
