import html
import re

import attrs
import pytest
from hypothesis import given, settings

import bnp
from bnp.report.page import format_report
from bnp.testing import instances
from tests.report.samples import sample


def text_of(result, language="en"):
    page = format_report(result, language=language)
    main = page[page.index("<main>") : page.index("</main>")]
    return " ".join(html.unescape(re.sub(r"<script.*?</script>|<.*?>", " ", main)).split())


def test_the_page_tells_the_figures_the_reasons_and_the_work():
    text = text_of(sample())
    assert "This plan is optimal." in text
    assert "Orders served 3 of 4 Priority served 60 of 65 Resources at work 2 of 2 Travel 240 km" in text
    assert "Travel cost 1,200.00 -10 -12,000.00 Delay, in hours 3.17 -1 -3.17 Value of this plan 5,987,996.83" in text
    assert "No resource offers the service grinding." in text
    assert "Tue 10 Mar · Shift 2 01:00 West (km 0) Leave 02:30\N{EN DASH}04:00 Tunnel (km 90) weld: manual" in text
    assert "90.0 km After tamp (T1) 04:10 East (km 100) Park 10.0 km" in text


def test_portuguese_has_its_own_words_and_numbers():
    text = text_of(sample(), "pt")
    assert "Valor deste plano 5.987.996,83" in text
    assert "Nenhum recurso oferece o serviço grinding." in text
    assert not {"the", "of", "Shift", "Order"} & set(text.split())


def test_a_gap_is_rounded_up_and_never_called_optimal():
    result = sample()
    text = text_of(attrs.evolve(result, status="feasible", bound=result.objective + 3, stopped="time limit"))
    assert "This plan is within 0.01% of the best possible." in text
    assert "would gain at most 3.00. The search stopped at its time limit." in text
    assert "nothing is known of how much better" in text_of(attrs.evolve(result, status="feasible", bound=None))


@pytest.mark.parametrize(("status", "words"), [("infeasible", "There is no plan."), ("unknown", "No plan was found.")])
def test_without_a_plan_only_what_is_proved_is_listed(status, words):
    text = text_of(bnp.Result(instance=sample().instance, status=status, objective=None, bound=None))
    assert words in text
    assert "grind" in text
    assert "weld" not in text
    assert "Orders served" not in text


def test_an_instance_without_orders_gets_a_small_page():
    empty = attrs.evolve(sample().instance, orders=[], syncs=[], precedences=[], resources=[])
    result = bnp.Result(instance=empty, status="optimal", objective=0, bound=0)
    assert "Orders served 0 of 0" in text_of(result)
    assert len(format_report(result)) < 20_000


def test_a_matrix_says_that_it_has_no_line():
    assert "heights are not kilometres" in text_of(sample("matrix"))


def test_many_shifts_and_resources_are_split_over_several_charts():
    result = sample()
    later = [bnp.Shift(1140 * number, 1140 * number + 480) for number in range(12)]
    more = [bnp.Resource(f"extra-{number}", "crew", "West") for number in range(30)]
    instance = attrs.evolve(result.instance, shifts=later, resources=[*result.instance.resources, *more])
    page = format_report(
        attrs.evolve(result, instance=instance, routes=(*result.routes, bnp.Route("C1", 12, "East", "West")))
    )
    assert re.findall("<h3>(.*?)</h3>", page[: page.index("</main>")]) == ["Shifts 1 to 6", "Shifts 7 to 12"]
    assert page.count('aria-label="Schedule by resource"') == 2


@settings(max_examples=15)
@given(instances())
def test_any_result_gets_a_page_that_names_its_orders(instance):
    result = bnp.solve(instance)
    text = text_of(result, "pt")
    assert result.objective is None or all(order.id in text for order in instance.orders)
