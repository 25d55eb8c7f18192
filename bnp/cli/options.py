"""The options that several commands share, and the reading that they steer."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Option

if TYPE_CHECKING:
    from bnp.model.instance import Instance

TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", help="Stop a search after this long, with its best plan and bound."),
]
Gap = Annotated[
    float,
    Option("--gap", metavar="FRACTION", help="Stop once the plan is proved this close to the best: 0.01 is 1%."),
]
Threads = Annotated[int | None, Option("--threads", metavar="N", help="Threads to use.  [default: all cores]")]
Method = Annotated[
    Literal["bnp", "compact", "paper"],
    Option("--method", help="Branch-and-price, the tight compact model, or the paper's model."),
]
Engine = Annotated[
    Literal["scip", "highs", "cpsat"], Option("--engine", help="The solver of the methods compact and paper.")
]
Without = Annotated[
    list[str] | None,
    Option("--without", metavar="TECHNIQUE", help="Switch off a technique of branch-and-price. May be repeated."),
]
Orders = Annotated[
    Path | None,
    Option("--orders", metavar="TABLE", help="Take the orders and their links from this CSV or XLSX table."),
]
Customers = Annotated[
    int | None, Option("--customers", metavar="N", help="Of a Solomon or VRPLIB file, read the first N customers.")
]
Orienteering = Annotated[
    int | None,
    Option("--orienteering", metavar="M", help="Read a Solomon or VRPLIB file as team orienteering with M vehicles."),
]
Dates = Annotated[
    Literal["day-first", "month-first"] | None, Option("--dates", help="How to read a table's 03/04/2026.")
]
Decimal = Annotated[Literal["comma", "point"] | None, Option("--decimal", help="The decimal mark of a table.")]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The text encoding of a CSV table, such as cp1252.")
]
Language = Annotated[Literal["en", "pt"], Option("--language", help="The language of reports and work lists.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]


def read_instance(
    path: Path,
    *,
    orders: Path | None = None,
    customers: int | None = None,
    orienteering: int | None = None,
    dates: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> "Instance":
    """Read an instance as the reading options say."""
    import bnp

    table = _given(dates=dates, decimal=decimal, encoding=encoding)
    instance = bnp.read(path, **_given(customers=customers, orienteering=orienteering), **table)
    return instance if orders is None else bnp.with_orders(instance, orders, **table)


def _given(**options: object) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}
