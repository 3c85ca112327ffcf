import openpyxl
import pytest
import xlwt
from odf import opendocument, text
from odf import table as odf_table

from hwgen.course.roster import read_roster
from hwgen.errors import InputError
from hwgen.tables.reading import read_table
from tests.support import DATA, SIX

NAMES = ["Ana María Peña", "Jürgen Groß", "Seán O'Neill", "Wei Li", "Wei Li", "Zoë van der Berg"]


def roster(folder, content):
    path = folder / "roster.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return [(student.id, student.name) for student in read_roster(path).students]


@pytest.mark.parametrize("path", sorted((DATA / "samples/rosters").iterdir()), ids=lambda path: path.name)
def test_every_sample_gives_the_six_students(path):
    students = read_roster(path).students
    assert sorted(student.name for student in students) == NAMES
    if path.name == "moodle-grading-worksheet.csv":
        assert students[0].ids == {"email": "apena@example.edu", "participant": "88201"}
    else:
        assert sorted(student.id for student in students) == SIX


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize(("separator", "end"), [(",", "\n"), (";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n")])
def test_however_it_was_saved(tmp_path, encoding, separator, end):
    lines = ["Class list", "", "STUDENT ID,name", "007,Peña", ",", "STUDENT ID,name", " 8 , Groß "]
    assert roster(tmp_path, end.join(lines).replace(",", separator).encode(encoding)) == [
        ("007", "Peña"),
        ("8", "Groß"),
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Prénom;Nom;Numéro d'identification\nAna;Peña;1\n",
        "Nombre,Apellido(s),Número de ID\nAna,Peña,1\n",
        "Name,Vorname,Matrikelnummer\nPeña,Ana,1\n",
        "sep=;\nID;Name;Role\n1;Ana Peña;Student\n2;Bo;Teacher\n3;Cy;TA\n4;Test Student;\n",
        'Student ID,Name\n="1","Peña, Ana"\nTotal: 1 student,\n',
    ],
)
def test_headers_and_rows_that_are_no_students(tmp_path, content):
    assert roster(tmp_path, content) == [("1", "Ana Peña")]


def test_a_bare_list_of_addresses(tmp_path):
    assert roster(tmp_path, "mm@example.edu\nAna Peña <ap@example.edu>; b@example.edu\n") == [
        ("mm@example.edu", ""),
        ("ap@example.edu", "Ana Peña"),
        ("b@example.edu", ""),
    ]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Student ID,Name\n1,A\n2,B\n1,C\n", "duplicate id `1` in rows 2, 4"),
        ("Student ID,Name\n1,A\n,B\n", "row 3"),
        ("Name\nA\n", "no column identifies"),
        ("", "no students"),
        ("Student ID,Name\n2.0931E+11,A\n", "rounded the id"),
        ('Student ID,Name\n1,"A\n2,B\n', "never closed"),
        ("Name,Student ID\nLi, Wei,1\n", "more cells"),
        (b"PK\x03\x04broken", "damaged"),
        (b"%PDF-1.4", "not a table"),
    ],
)
def test_faults(tmp_path, content, message):
    with pytest.raises(InputError, match=f"roster.csv: .*{message}"):
        roster(tmp_path, content)


def test_another_encoding_can_be_named(tmp_path):
    (tmp_path / "r.csv").write_bytes("ID,Name\n1,Łukasz\n".encode("cp1250"))
    assert read_roster(tmp_path / "r.csv", "cp1250").students[0].name == "Łukasz"


def write_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["id", "share", "number"])
    book.active.append([417, 0.5, 20931.0])
    book.active["A2"].number_format, book.active["B2"].number_format = "00000", "0%"
    book.save(path)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for column, (header, value, code) in enumerate(
        [("id", 417, "00000"), ("share", 0.5, "0%"), ("number", 20931.0, "General")]
    ):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=code))
    book.save(path)


def write_ods(path):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), odf_table.Table(name="a")
    headers = [("string", None, header) for header in ("id", "share", "number")]
    for cells in headers, [("float", 417, "00417"), ("percentage", 0.5, "50%"), ("float", 20931, "20931")]:
        sheet.addElement(row := odf_table.TableRow())
        for kind, value, shown in cells:
            row.addElement(cell := odf_table.TableCell(valuetype=kind, **({} if value is None else {"value": value})))
            cell.addElement(text.P(text=shown))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


@pytest.mark.parametrize("write", [write_xlsx, write_xls, write_ods])
def test_workbooks_are_known_by_content_and_read_as_shown(tmp_path, write):
    write(tmp_path / "misnamed.csv")
    assert read_table(tmp_path / "misnamed.csv", lambda header: header == "id").rows == [(2, ["00417", "50%", "20931"])]
