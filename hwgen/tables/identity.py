"""Which columns of a table say who a student is, in the words of each LMS and four languages."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from hwgen.tables.reading import Table

ID_KINDS = ("number", "login", "email", "lms", "participant")
"""Kept apart, because one student's id in the LMS can be another's student number."""

_HEADERS = {
    "sis": "sisuserid studentsisid sisid orgdefinedid",
    "number": """studentid studentnumber studentno studentnr studentnum studentidnumber studentidno idnumber idno sid
        registrationnumber matriculationnumber rollnumber rollno emplid universityid campusid uin studentcode
        matrikelnummer matrikelnr matrnr matrikel idnummer studierendennummer studentennummer studierendenid
        studentenid numerodidentification numeroetudiant numerodetudiant noetudiant ndetudiant netudiant idetudiant
        matricule codeetudiant identifiantetudiant numerodeletudiant numerodeid numeroid numerodeidentificacion
        numerodeestudiante iddeestudiante iddelestudiante idestudiante numerodealumno iddealumno iddelalumno matricula
        numerodematricula codigodeestudiante carne legajo nia""",
    "id": "id",
    "lms": "canvasid canvasuserid",
    "login": """username login loginid sisloginid netid userid user loginname benutzername anmeldename nutzername
        kennung nomdutilisateur identifiant identifiantdeconnexion usuario nombredeusuario""",
    "email": """email emailaddress mail emailid studentemail emailadresse mailadresse adresseemail adressemail
        courriel adressedecourriel adressecourriel adresseelectronique adressedemessagerie correo correoelectronico
        direcciondecorreo direcciondecorreoelectronico direccionemail""",
    "participant": "identifier identificador",
    "name": """name student studentname fullname displayname vollstandigername studierender nom nomcomplet etudiant
        nomdeletudiant nombre nombrecompleto estudiante alumno nombredelestudiante apellidosynombre
        nombreyapellidos""",
    "first": "firstname givenname forename first givennames vorname vornamen prenom nombres nombredepila",
    "last": "lastname surname familyname last nachname familienname nomdefamille apellido apellidos",
    "role": "role roles rolle rollen rol enrollmenttype enrolmenttype courserole rolename",
}
_ROLES = {word: role for role, words in _HEADERS.items() for word in words.split()}
PARTICIPANT_WORD = r"Participante?|Partecipante|Teilnehmer\S*?|Deelnemer|Deltagare|Osallistuja|Uczestnik"
"""What Moodle calls a student whose name it hides."""
_PARTICIPANT = re.compile(rf"(?:{PARTICIPANT_WORD})\s*(\d+)", re.IGNORECASE)
_SUFFIXES = re.compile(r"(jr|sr|ii|iii|iv)\.?", re.IGNORECASE)


@lru_cache(maxsize=8192)
def header_key(header: str) -> str:
    """Without case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", header.casefold().replace("#", "no"))
    return "".join(filter(str.isalnum, letters))


def role_of(header: str) -> str | None:
    key = header_key(header)
    # Forms ask "What is your student ID?", and Canvas puts the question's number in front.
    asked = re.sub(r"^\d*(?:whatis|pleaseenter|enter)?(?:your)?", "", header_key(re.sub(r"\(.*\)", "", header)))
    return _ROLES.get(key) or _ROLES.get(asked)


def is_identity_header(header: str) -> bool:
    return role_of(header) is not None


def has_ids(columns: dict[str, int]) -> bool:
    return any(kind in columns for kind in ID_KINDS)


def identity_columns(table: Table) -> dict[str, int]:
    """The first column of each kind of id, of the name or its two halves, and of the role."""
    columns: dict[str, int] = {}
    for index, header in enumerate(table.headers):
        if role := role_of(header):
            sample = next((row[index] for _, row in table.rows if row[index]), "")
            columns.setdefault("participant" if _PARTICIPANT.fullmatch(sample) else role, index)
    if "sis" in columns:
        # Beside an SIS column, `ID` and `Student ID` are the LMS's own.
        own = columns.pop("id", columns.get("number") if "sis" in header_key(table.headers[columns["sis"]]) else None)
        columns |= {"number": columns.pop("sis")} | ({} if own is None else {"lms": own})
    elif "id" in columns:
        bare = columns.pop("id")
        keys = [header_key(header) for header in table.headers]
        if "sectionid" in keys or "sisloginid" in keys:
            columns["lms"] = bare
        elif not (bare == 0 and _counts_rows(table, bare) and len(columns) > 1 and any(map(_is_form_time, keys))):
            columns.setdefault("number", bare)
    if (
        "name" in columns
        and ("first" in columns) != ("last" in columns)
        and header_key(table.headers[columns["name"]]) in ("name", "nom", "nombre")
    ):
        columns["last" if "first" in columns else "first"] = columns.pop("name")
    return columns


def _counts_rows(table: Table, column: int) -> bool:
    return all(row[column].isdigit() for _, row in table.rows)


def _is_form_time(key: str) -> bool:
    return key in ("starttime", "startzeit", "heurededebut", "horadeinicio")


def ids_in(row: Sequence[str], columns: dict[str, int]) -> dict[str, str]:
    ids = {}
    for kind in ID_KINDS:
        value = row[columns[kind]].lstrip("#").removeprefix("mailto:") if kind in columns else ""
        if kind == "participant" and (found := _PARTICIPANT.fullmatch(value)):
            value = found[1]
        if value.strip("-–") and value.casefold() not in ("anonymous", "n/a"):
            ids[kind] = re.sub(r"^(\d+)\.0$", r"\1", value)
    return ids


def name_in(row: Sequence[str], columns: dict[str, int]) -> str:
    halves = [row[columns[half]] for half in ("first", "last") if half in columns]
    if len(halves) == 2 or "name" not in columns:
        return " ".join(" ".join(halves).split())
    name = " ".join(row[columns["name"]].split())
    last, comma, first = name.partition(", ")
    return f"{first} {last}" if comma and "," not in first and not _SUFFIXES.fullmatch(first) else name
