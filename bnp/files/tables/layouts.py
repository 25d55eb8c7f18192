"""The sheets of a workbook and their columns: what each holds, and what it may be called."""

from typing import Literal

from attrs import frozen

WORKBOOK_FORMAT = "bnp-workbook/1"

Kind = Literal[
    "text", "texts", "id", "label", "one", "many", "service", "time", "span", "whole", "wholes", "real", "flag"
]
NUMBER_KINDS = ("time", "span", "whole", "real")


@frozen
class Column:
    """`key` is the name in JSON and in English, `portuguese` the one in Portuguese; `aliases` are parted by commas.

    An "id" column defines the ids `of` some kind of record; "one" and "many" refer to them.
    """

    key: str
    portuguese: str
    kind: Kind
    required: bool = True
    of: str = ""
    least: float | None = None
    aliases: str = ""

    def title(self, language: str) -> str:
        return self.portuguese if language == "pt" else self.key


@frozen
class Layout:
    key: str
    portuguese: str
    columns: tuple[Column, ...]
    aliases: str = ""

    def title(self, language: str) -> str:
        return self.portuguese if language == "pt" else self.key


_START = Column("start", "Início", "time", aliases="from, de, começo")
_END = Column("end", "Fim", "time", aliases="to, até, término")
_ALL_OR_NONE = Column("all_or_none", "Todas ou nenhuma", "flag", False, aliases="tudo ou nada, todos ou nenhum")
_GAPS = (
    Column("min_gap", "Intervalo mínimo", "span", False, aliases="minimum gap, folga mínima, espera mínima"),
    Column("max_gap", "Intervalo máximo", "span", False, aliases="maximum gap, folga máxima, espera máxima"),
    Column("needs_before", "Exige a anterior", "flag", False, aliases="exige anterior, requer anterior"),
)

INSTANCE = Layout(
    "instance",
    "Instância",
    (
        Column("format", "Formato", "text"),
        Column("name", "Nome", "text", False),
        Column("origin", "Origem", "time", False),
        Column("release", "Liberação", "span", False),
        Column("priority_weight", "Peso da prioridade", "real", False, least=0),
        Column("travel_weight", "Peso do deslocamento", "real", False, least=0),
        Column("delay_weight", "Peso do atraso", "real", False, least=0),
    ),
)
SHIFTS = Layout("shifts", "Turnos", (_START, _END))
LOCATIONS = Layout(
    "locations",
    "Locais",
    (Column("id", "Local", "id", of="location", aliases="location, trecho"), Column("km", "km", "real", False)),
    aliases="trechos",
)
YARDS = Layout("yards", "Pátios", (Column("location", "Local", "one", of="location", aliases="yard, pátio, id"),))
TRACKS = Layout(
    "tracks",
    "Vias",
    (
        Column("from", "De", "one", of="location"),
        Column("to", "Para", "one", of="location"),
        Column("km", "km", "real", least=0),
    ),
)
DISTANCES = Layout("distances", "Distâncias", (Column("from/to", "De/Para", "one", of="location"),))
RESOURCE_TYPES = Layout(
    "resource_types",
    "Tipos de recurso",
    (
        Column("id", "Tipo", "id", of="type", aliases="type"),
        Column("services", "Serviços", "texts", False),
        Column("speed", "Velocidade", "real", least=1e-6),
        Column("cost_per_km", "Custo por km", "real", least=0),
        Column("capacity", "Capacidade", "whole", False, least=0),
    ),
)
RESOURCES = Layout(
    "resources",
    "Recursos",
    (
        Column("id", "Recurso", "id", of="resource", aliases="resource"),
        Column("type", "Tipo", "one", of="type"),
        Column("yard", "Pátio", "one", of="yard"),
        Column("off", "Folgas", "wholes", False, aliases="folga, shifts off"),
    ),
)
ORDERS = Layout(
    "orders",
    "Ordens",
    (
        Column(
            "id",
            "OM",
            "id",
            of="order",
            aliases="order, order id, order no, order number, work order, ordem, ordem de manutenção, ordem de serviço,"
            " código, número da OM, número da ordem, nº OM, n° OM, nº da OM, n° da OM, nº da ordem, n° da ordem",
        ),
        Column("location", "Local", "one", of="location", aliases="trecho, localização, localidade, section, site"),
        Column("service", "Serviço", "service", aliases="tipo de serviço, service type"),
        Column(
            "requested",
            "Início solicitado",
            "time",
            aliases="requested start, earliest, earliest start, solicitado, data solicitada, início mais cedo",
        ),
        Column("latest", "Início limite", "time", aliases="latest start, limite, data limite, início mais tarde"),
        Column(
            "duration",
            "Duração",
            "span",
            least=1,
            aliases="duration min, duration minutes, duração min, tempo de execução",
        ),
        Column("priority", "Prioridade", "real", least=0),
        Column("required", "Obrigatória", "flag", False, aliases="mandatory, obrigatório"),
        Column("load", "Carga", "whole", False, least=0),
        Column("resources", "Recursos", "many", False, of="resource", aliases="recursos permitidos"),
        Column("sync", "Sincronismo", "label", False, aliases="sincronização, sincronia, sync group"),
        _ALL_OR_NONE,
        Column(
            "after",
            "Precedência",
            "many",
            False,
            of="order",
            aliases="predecessor, predecessors, precedências, predecessora, predecessoras, após, depois de",
        ),
        *_GAPS,
    ),
    aliases="OMs, ordens de manutenção",
)
SYNCS = Layout("syncs", "Sincronismos", (Column("orders", "Ordens", "many", of="order"), _ALL_OR_NONE))
PRECEDENCES = Layout(
    "precedences",
    "Precedências",
    (Column("before", "Anterior", "one", of="order"), Column("after", "Posterior", "one", of="order"), *_GAPS),
)
BLOCKS = Layout("blocks", "Bloqueios", (_START, _END, Column("locations", "Locais", "many", False, of="location")))
GUIDE = Layout("guide", "Guia", ())

WORKBOOK = (
    INSTANCE,
    ORDERS,
    SYNCS,
    PRECEDENCES,
    SHIFTS,
    BLOCKS,
    RESOURCES,
    RESOURCE_TYPES,
    LOCATIONS,
    YARDS,
    TRACKS,
    DISTANCES,
)
