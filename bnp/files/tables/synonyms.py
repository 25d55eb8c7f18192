"""What other systems call our columns. These give way to the names that the model's fields declare."""

from bnp.files.tables.layouts import Column

LATEST_END = "latest_end, latest finish, finish by, end by, término limite, fim limite, término mais tarde"
"""These stand for `latest`, once the duration is taken off."""
START_OR_END = "prazo, deadline, due, vencimento, fim, final, término, conclusão, entrega, end, finish, até, máxima"
"""A heading with one of these words may be the latest start or the latest end, which only the user knows."""
PLACES = (
    "local, locais, location, locations, trecho, trechos, section, sections, site, sites, place, places, segmento,"
    " segmentos, segment, localização, localidade, estação, estações, station, stations, onde, where,"
    " local de instalação, functional location, local inicial"
)
POSTS = "km, marco km, km post, km inicial, km início, km de, start km, from km, km from, km range, quilômetro"
"""Under these, a plain number is a km post."""

_STARTS = "início, inicial, start, begin"
_BY_KEY = {
    "service": "atividade, tipo de atividade, tarefa, operação, tipo de manutenção, activity, activity type, task,"
    " operation, work type, job type",
    "services": "serviço, atividades, service, activities",
    "requested": f"{_STARTS}, início solicitada, solicitação, a partir de, mais cedo, início mínimo,"
    " início da janela, window start, not before, request",
    "latest": f"início máximo, início até, último início, start by, last start, {LATEST_END}",
    "duration": "tempo, tempo de serviço, tempo de trabalho, dur, work time, service time",
    "priority": "prior, prio",
    "start": _STARTS,
    "end": "final, finish",
    "km": "marco km, km post, quilômetro, posição, position, extensão, length, distância, distance",
    **dict.fromkeys(("to", "to_location"), "km final, km fim, km até, end km, to km, km to"),
    "after": "depende de, depends on, predecessores, OM anterior, OS anterior",
    "possession": "number, nº, número, reference, ref, referência, código",
    "order": "OS, OT, WO, job, ordem de trabalho",
}


def synonyms(column: Column) -> list[str]:
    names = _BY_KEY.get(column.of if column.kind == "id" else column.key, "")
    if column.of == "location" and column.key in ("id", "location", "locations"):
        names = PLACES if column.kind == "id" else f"{PLACES}, {POSTS}"
    return names.split(", ") if names else []
