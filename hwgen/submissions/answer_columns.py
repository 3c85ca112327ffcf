"""Which column of a table of responses answers which part."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from hwgen.errors import InputError, suggestion
from hwgen.tables.identity import header_key, role_of

_LEAD = (
    r"(?:(?:q|p|no|nr|ex|question|problem|prob|part|exercise|task|answer|response|to|aufgabe|frage|antwort|teil|exercice"
    r"|probl[eè]me|r[eé]ponse|pregunta|problema|ejercicio|respuesta|risposta|resposta|antwoord)[ .#_-]*)*"
)
_LABEL = re.compile(
    rf"(?:\d+: *)?\(?{_LEAD}0*(\d+)(?:[._-]?([a-z])(?![^\W_])|[ .,_-]*(?:part *)?\(([a-z])\)|[ .,_-]+(?:part"
    r" *)?([a-z])(?= *(?:$|[).:\[(])))",
    re.IGNORECASE,
)
_BOX = re.compile(r"\)?[ .,_-]{0,2}(?:box ?)?[(\[]?(\d{1,3})(?![\d.,]\d|\d)", re.IGNORECASE)
_RUN_TOGETHER = re.compile(r"^(\D{0,12}\d+[a-zA-Z])(\d{1,3})\b")
_NUMBERED = re.compile(rf"(\d+): .*|{_LEAD}(\d+)(?:[.:)]?| *[\[(].*|[.:)] .*)", re.IGNORECASE | re.DOTALL)
_RESPONSE = re.compile(r"response|answer|antwort|r[eé]ponse|respuesta|risposta|resposta|antwoord", re.IGNORECASE)
_NUMBERED_WORD = re.compile(r"(?P<word>[^\W\d][^\d]{0,30}?)[ .#_-]*(?P<number>\d\d?)(?P<letter> ?\(?[a-z]\)?)?", re.I)
_BOOKKEEPING = re.compile(
    r".*\[(score|feedback|punktzahl|note|commentaires|puntuaci.n|comentarios)\]|(points|feedback|punkte|commentaires|puntos|comentarios)"
    r" ?[-–:] .*"
    r"|\d+[.,]\d+|(grade|bewertung|note|calificaci.n) ?/.*|q\. ?\d+ ?/.*|(right answer|richtige antwort|bonne"
    r" r.ponse|respuesta correcta) \d+|(question id|possible points|auto score|manual score) \d+",
    re.IGNORECASE | re.DOTALL,
)
_ROLES = {
    "time": """timestamp completiontime completed submitted submittedat submissiontime submissiondate submittedon date
        time datetime finished lastmodifiedsubmission zeitstempel fertigstellungszeit beendet abgegeben datum
        horodateur horodatage heuredefin termine marcatemporal horadefinalizacion finalizado fecha""",
    "attempt": "attempt attemptnumber versuch tentative intento",
    "part": "part label question item teil teilaufgabe aufgabe frage partie parte pregunta apartado",
    "problem": "problem probleme problema",
    "number": "questionid",
    "state": "state status etat estado gradingstatus",
    "answer": "answer response value typed antwort reponse respuesta",
    "ignored": """section sectionid sectionsisid sectionname group groups possiblepoints autoscore manualscore
        startedon started starttime
        timetaken duration totalscore totalpoints quizfeedback ncorrect nincorrect score points institution department
        lastmodifiedtime verdict mistake feedback startzeit begonnenam begonnen verbrauchtezeit dauer abteilung
        gesamtpunktzahl punktzahl commencele tempsutilise heuredebut heurededebut departement comenzadoel
        tiempoempleado tiemporequerido horadeinicio departamento institucion puntuacion""",
}
_ROLE_OF_WORD = {word: role for role, words in _ROLES.items() for word in words.split()}


def response_role(header: str) -> str | None:
    return "ignored" if _BOOKKEEPING.fullmatch(header) else _ROLE_OF_WORD.get(header_key(header))


def label_in(text: str) -> str | None:
    found = _LABEL.match(" ".join(text.split()))
    return found and found[1] + (found[2] or found[3] or found[4]).lower()


def box_in(text: str, labels: Collection[str]) -> str | None:
    """The label of a diagram's box, such as `1c.3`, if that is among `labels`; and else that of the part."""
    text = " ".join(text.split())
    text = _RUN_TOGETHER.sub(r"\1.\2", text) if any("." in label for label in labels) else text
    found = _LABEL.match(text)
    box = _BOX.match(text, found.end()) if found else None
    label = f"{label_in(text)}.{int(box[1])}" if box else ""
    return label if label in labels else label_in(text)


def has_numbered_word(header: str) -> bool:
    """Such as `Vastaus 2` or `Вопрос 1a`."""
    return bool(_NUMBERED_WORD.fullmatch(header))


@dataclass(frozen=True)
class ColumnChoices:
    """What --columns says: `Header=1a` for one column, or bare labels for the remaining columns in order."""

    labels: Sequence[str]
    named: dict[str, str] = field(default_factory=dict)
    in_order: list[str] = field(default_factory=list)

    @staticmethod
    def of(options: Sequence[str], labels: Sequence[str]) -> "ColumnChoices":
        choices = ColumnChoices(labels)
        for option in options:
            for item in [option] if option.count("=") == 1 else option.split(","):
                header, _, target = (text.strip() for text in item.rpartition("="))
                if header in labels and target not in labels:
                    header, target = target, header
                if target not in (allowed := [*labels, "id", "time", "ignore"]):
                    raise InputError(f"--columns: `{target}` is not a part; {suggestion(target, allowed)}")
                choices.named.update({header_key(header): target}) if header else choices.in_order.append(target)
        return choices

    def knows(self, header: str) -> bool:
        """Whether a cell looks like a header. An answer such as `20` or `4 m` must not."""
        is_numbered = _NUMBERED.fullmatch(header) and re.match(r"\D|\d+: ", header)
        is_named = header_key(header) in self.named or header_key(header) in _ROLE_OF_WORD or role_of(header)
        return bool(is_named or is_numbered or box_in(header, self.labels) in self.labels)


@dataclass
class Columns:
    """The index of each part's column, and of those with another role."""

    parts: dict[str, int] = field(default_factory=dict)
    roles: dict[str, int] = field(default_factory=dict)
    unmatched: dict[int, str] = field(default_factory=dict)
    """With the reason."""


def match_columns(
    headers: Sequence[str], labels: Sequence[str], choices: ColumnChoices, *, any_word: bool = False
) -> Columns:
    """`any_word` takes columns that are numbered after an unknown word, which might else be a gradebook's."""
    headers = _with_plain_labels(headers, labels, choices, any_word)
    columns, open_columns = Columns(), []
    claims: dict[str, list[int]] = {}
    for index, header in enumerate(headers):
        chosen = choices.named.get(header_key(header))
        role = chosen if chosen in ("id", "time", "ignore") else None if chosen else response_role(header)
        if role:
            if chosen or role not in columns.roles:
                columns.roles[role] = index
        elif (label := chosen or box_in(header, labels)) in labels:
            claims.setdefault(label or "", []).append(index)
        elif not role_of(header):
            open_columns.append(index)
    for label, indexes in claims.items():
        chosen_here = [index for index in indexes if header_key(headers[index]) in choices.named]
        if len(chosen_here or indexes) == 1:
            columns.parts[label] = (chosen_here or indexes)[0]
        else:
            columns.unmatched |= dict.fromkeys(indexes, f"more than one column claims part {label}")
    by_position = _by_position(
        headers, open_columns, [label for label in labels if label not in claims], choices, bool(claims)
    )
    columns.parts |= {label: index for index, label in by_position.items() if label in labels}
    for index in (index for index in open_columns if index not in by_position):
        is_numbered = _NUMBERED.fullmatch(headers[index]) and not label_in(headers[index])
        in_order = f"numbered columns are taken in order only if there are {len(labels)}, one for each part"
        columns.unmatched[index] = in_order if is_numbered else why_no_box(headers[index], labels)
    return columns


def why_no_box(text: str, labels: Sequence[str]) -> str:
    boxes = [label for label in labels if label.startswith(f"{label_in(text)}.")]
    if boxes:
        return f"{label_in(text)} is a diagram, whose boxes are {boxes[0]} to {boxes[-1]}"
    return "it names no part of this assignment"


def _with_plain_labels(
    headers: Sequence[str], labels: Sequence[str], choices: ColumnChoices, any_word: bool
) -> Sequence[str]:
    """Drops an unknown word before labels, as in `Domanda 1a`, if no header is a label and only one word leads any."""
    if any(box_in(header, labels) in labels or _NUMBERED.fullmatch(header) for header in headers):
        return headers
    found = {
        index: match
        for index, header in enumerate(headers)
        if (match := _NUMBERED_WORD.fullmatch(header))
        and (match["letter"] or any_word)
        and header_key(header) not in choices.named
        and not response_role(header)
    }
    if len({match["word"] for match in found.values()}) != 1:
        return headers
    return [
        header[found[index].start("number") :] if index in found else header for index, header in enumerate(headers)
    ]


def _by_position(
    headers: Sequence[str], indexes: list[int], labels: list[str], choices: ColumnChoices, some_labelled: bool
) -> dict[int, str]:
    numbered = {i: found for i in indexes if not label_in(headers[i]) and (found := _NUMBERED.fullmatch(headers[i]))}
    # Moodle may put each question's text beside its response.
    responses = {index: found for index, found in numbered.items() if _RESPONSE.match(headers[index])} or numbered
    skipped = dict.fromkeys(numbered.keys() - responses.keys(), "ignore")
    ordered = sorted(responses, key=lambda index: int(responses[index][2] or 0))
    if choices.in_order:
        return skipped | dict(zip(ordered or indexes, choices.in_order, strict=False))
    numbers = [found[2] for found in responses.values() if found[2]]
    fits = len(ordered) == len(labels) and len(set(numbers)) == len(numbers) and not some_labelled
    return skipped | dict(zip(ordered, labels, strict=True)) if fits else {}
