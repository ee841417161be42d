"""Our own labelling sheet, filled in and then saved by a real spreadsheet program."""

import shutil
import subprocess
import zipfile

import openpyxl

import trollsign as ts
from support import missing, quiet, rows_of
from trollsign.cli import main

ANSWERS = {("007", "ann"): ("negative", -1), ("ann", "=1+1"): (1, 1), ("bo", "ann"): (-1, -1)}


def saved_by_libreoffice(path, folder):
    if (program := shutil.which("soffice")) is None:
        missing("LibreOffice is not installed")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", folder, path]
    subprocess.run(command, check=True, capture_output=True, timeout=300)
    return folder / path.name


def test_a_labelling_sheet_comes_back_from_libreoffice(tmp_path, capsys):
    graph, sheet = tmp_path / "graph.csv", tmp_path / "sheet.xlsx"
    graph.write_text("source,target,sign\n" + "".join(f"{a},{b},\n" for a, b in ANSWERS))
    main(["select", str(graph), "-o", str(sheet)])
    book = openpyxl.load_workbook(sheet)
    for source, target, sign, *_ in book.active.iter_rows(min_row=2):
        sign.value = ANSWERS[source.value, target.value][0]
    book.active.oddFooter.center.text = "Page &P"
    book.save(sheet)

    saved = saved_by_libreoffice(sheet, tmp_path / "saved")
    with zipfile.ZipFile(saved) as parts:
        assert b"LibreOffice" in parts.read("docProps/app.xml")
        assert b"Page" in parts.read("xl/worksheets/sheet1.xml").partition(b"</sheetData>")[2]
    with quiet():
        rows = rows_of(ts.read_edges(saved))
    assert sorted(rows) == [(*pair, sign) for pair, (_, sign) in ANSWERS.items()]
    answered = tmp_path / "answered.csv"
    main(["predict", str(graph), "--model", "blc-t", "--answers", str(saved), "-o", str(answered)])
    assert len(answered.read_text().splitlines()) == 1
