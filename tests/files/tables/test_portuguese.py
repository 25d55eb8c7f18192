"""Messages about tables in Portuguese."""

import ast
from pathlib import Path

from bnp.files import tables as readers
from scripts.catalogues import marked_calls
from tests.files.tables.sheets import orders_with


def test_errors_and_notices_leave_what_they_quote_alone(tables, notices):
    table = orders_with(
        {"location": "row 3 is empty", "is empty": 1}, {"requested": 500, "latest": 400, "after": "OM11"}
    )
    assert tables.refusal(table, language="pt").split("\n  ") == [
        "3 erros",
        "linha 2, coluna B (location): local desconhecido 'row 3 is empty'",
        "linha 3, coluna E (latest): '400' é anterior a requested, '500'",
        "linha 3, coluna I (after): OM desconhecida 'OM11' (quis dizer 'OM1'?)",
    ]
    assert "colunas ignoradas: 'is empty'" in notices.text


def test_the_readers_say_nothing_that_is_not_marked():
    def is_unmarked(node):
        pieces = node.values if isinstance(node, ast.JoinedStr) else [node]
        return any(isinstance(each, ast.Constant) and " " in str(each.value) for each in pieces)

    unmarked = []
    for path in Path(readers.__file__).parent.glob("*.py"):
        marked = {arguments[0].lineno for _, _, arguments in marked_calls(path)}
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = ast.unparse(call.func).rpartition(".")[2] if isinstance(call, ast.Call) else ""
            if name in ("InputError", "Unreadable", "damaged", "error", "ask", "_notice"):
                unmarked += [path.name for text in call.args if is_unmarked(text) and text.lineno not in marked]
    # These speak to whoever writes a file or a program, and not about a table that is read.
    assert sorted(unmarked) == ["conventions.py", "instance_cells.py", "legend.py", "xlsx_writer.py", "xlsx_writer.py"]
