"""The options that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

from typer import Option

from bnp.language import languages

TimeLimit = Annotated[
    float | None,
    Option("--time-limit", metavar="SECONDS", min=0, help="Stop a search after this long, with its best plan."),
]
Gap = Annotated[
    float,
    Option("--gap", metavar="FRACTION", min=0, help="Stop once the plan is proved this close to the best: 0.01 is 1%."),
]
Threads = Annotated[int | None, Option("--threads", metavar="N", min=1, help="Threads to use; all cores if not given.")]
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
Legend = Annotated[
    list[str] | None,
    Option(
        "--legend",
        metavar="THEIRS=OURS",
        help="A table's own heading or priority, as in Doc=id, Asset=note or High=100. May be repeated.",
    ),
]
if TYPE_CHECKING:
    _Code = str
else:
    _Code = Literal[languages()]
Language = Annotated[_Code, Option("--language", help="The language of what is written and said.")]
Quiet = Annotated[bool, Option("--quiet", "-q", help="Show no progress.")]
Verbose = Annotated[bool, Option("--verbose", "-v", help="Show the solver's log, and where the time went.")]
