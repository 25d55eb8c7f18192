"""What each sheet and column is for, in English and Portuguese, as workbooks and templates explain it."""

from bnp.language import Phrase

_TIME = (
    "A date and time, or minutes from the origin.",
    "Data e hora, ou minutos a partir da origem.",
)
_LIST = ("Separate them with commas.", "Separe com vírgulas.")


def _joined(*phrases: Phrase) -> Phrase:
    return " ".join(phrase[0] for phrase in phrases), " ".join(phrase[1] for phrase in phrases)


# By "sheet", "sheet.column", or ".column" where it means the same in every sheet.
NOTES: dict[str, Phrase] = {
    "instance": ("Settings, in one row.", "Parâmetros, em uma linha."),
    ".format": ("The version of this layout. Leave it as it is.", "A versão deste formato. Não altere."),
    ".name": ("The name that reports show.", "O nome que aparece nos relatórios."),
    ".origin": (
        "The date and time of minute 0. Without it, all times are minutes.",
        "A data e a hora do minuto 0. Sem ela, todos os tempos são minutos.",
    ),
    ".release": (
        "Minutes between an order and one that follows it, where no min_gap is given. Empty: 0.",
        "Minutos entre uma OM e a que vem depois, quando não há intervalo mínimo. Vazio: 0.",
    ),
    ".priority_weight": (
        "What a point of priority served earns. Empty: 100000.",
        "Quanto vale cada ponto de prioridade atendido. Vazio: 100000.",
    ),
    ".travel_weight": (
        "What a unit of travel cost loses. Empty: 10.",
        "Quanto se perde por unidade de custo de deslocamento. Vazio: 10.",
    ),
    ".delay_weight": (
        "What an hour between request and start loses. Empty: 1.",
        "Quanto se perde por hora entre a solicitação e o início. Vazio: 1.",
    ),
    "orders": ("The work to plan, an order in each row.", "O trabalho a programar, uma OM por linha."),
    ".id": ("A name or number that no other row has.", "Um nome ou número que não se repete."),
    "orders.location": ("Where the work is: one of the locations.", "Onde é o trabalho: um dos locais."),
    ".service": (
        "What is to be done: a service of some resource type.",
        "O que fazer: um serviço de algum tipo de recurso.",
    ),
    ".requested": _joined(("The earliest start.", "O início mais cedo."), _TIME),
    ".latest": _joined(
        ("The latest start, not the latest end.", "O último horário para começar, não para terminar."), _TIME
    ),
    ".duration": ("Minutes, or h:mm.", "Minutos, ou h:mm."),
    ".priority": ("0 or more. The higher, the more it is worth.", "0 ou mais. Quanto maior, mais a OM vale."),
    ".required": ("yes if every plan must serve it. Empty: no.", "sim se todo plano deve atendê-la. Vazio: não."),
    ".load": ("What it takes of a resource's capacity. Empty: 0.", "Quanto ocupa da capacidade do recurso. Vazio: 0."),
    "orders.resources": _joined(
        ("The only resources that may serve it. Empty: any.", "Os únicos recursos que podem atendê-la. Vazio: todos."),
        _LIST,
    ),
    ".sync": ("Orders with the same label start together.", "OMs com o mesmo rótulo começam juntas."),
    ".all_or_none": (
        "no if a part of the sync may be served alone. Empty: yes.",
        "não se uma parte do sincronismo pode ser atendida sozinha. Vazio: sim.",
    ),
    "orders.after": _joined(("The orders that come before this one.", "As OMs que vêm antes desta."), _LIST),
    ".min_gap": (
        "The fewest minutes from the earlier order's end to this start. Empty: the release.",
        "O mínimo de minutos entre o fim da anterior e este início. Vazio: a liberação.",
    ),
    ".max_gap": (
        "The most minutes from the earlier order's end to this start. Empty: no limit.",
        "O máximo de minutos entre o fim da anterior e este início. Vazio: sem limite.",
    ),
    ".needs_before": (
        "no if it may be served even when the earlier order is not. Empty: yes.",
        "não se pode ser atendida mesmo sem a anterior. Vazio: sim.",
    ),
    "syncs": ("Orders that start at the same minute.", "OMs que começam no mesmo minuto."),
    "syncs.orders": _joined(("Two or more orders.", "Duas ou mais OMs."), _LIST),
    "precedences": (
        "Orders that follow others, a pair in each row.",
        "OMs que vêm depois de outras, um par por linha.",
    ),
    ".before": ("The order that comes first.", "A OM que vem primeiro."),
    "precedences.after": ("The order that follows it.", "A OM que vem depois."),
    "shifts": (
        "Working time, in order. The first row is shift 1.",
        "Os turnos, em ordem. A primeira linha é o turno 1.",
    ),
    ".start": _TIME,
    ".end": _TIME,
    "blocks": ("When trains have the track, and no work is under way.", "Quando a via é dos trens e não há trabalho."),
    "blocks.locations": _joined(("Where. Empty: everywhere.", "Onde. Vazio: em todos os locais."), _LIST),
    "resources": ("Machines, crews and trucks.", "Máquinas, equipes e caminhões."),
    ".type": ("One of the resource types.", "Um dos tipos de recurso."),
    ".yard": ("The yard where it is parked before shift 1.", "O pátio onde está antes do turno 1."),
    ".off": (
        "The numbers of the shifts that it does not work, as in 2; 3.",
        "Os turnos em que não trabalha, como 2; 3.",
    ),
    "resource_types": ("What each kind of resource does and costs.", "O que cada tipo de recurso faz e quanto custa."),
    ".services": _joined(("The services that it offers.", "Os serviços que executa."), _LIST),
    ".speed": ("km/h.", "km/h."),
    ".cost_per_km": ("The cost of travelling one km.", "O custo de percorrer um km."),
    ".capacity": ("The most load in one shift. Empty: no limit.", "A carga máxima em um turno. Vazio: sem limite."),
    "locations": ("Yards and places of work.", "Pátios e locais de trabalho."),
    "locations.km": (
        "Its km post on a single line. Not needed with tracks or distances.",
        "O marco quilométrico em uma linha única. Dispensável com vias ou distâncias.",
    ),
    "yards": ("Where resources park between shifts.", "Onde os recursos ficam entre os turnos."),
    "yards.location": ("One of the locations.", "Um dos locais."),
    "tracks": (
        "For a network with branches: its stretches, usable both ways. Empty for a single line.",
        "Para uma malha com ramais: seus trechos, nos dois sentidos. Vazia para uma linha única.",
    ),
    ".from": ("The location at one end.", "O local em uma ponta."),
    ".to": ("The location at the other end.", "O local na outra ponta."),
    "tracks.km": ("Its length.", "A extensão."),
    "distances": (
        "In place of tracks: a matrix of km. Usually empty.",
        "No lugar das vias: uma matriz de km. Em geral vazia.",
    ),
    ".from/to": (
        "Locations down this column and along this row; a cell is the km from its row to its column.",
        "Locais nesta coluna e nesta linha; cada célula é a distância da sua linha até a sua coluna.",
    ),
}


def note_on(sheet: str, column: str) -> Phrase:
    return NOTES.get(f"{sheet}.{column}") or NOTES[f".{column}"]
