"""Makes the `traps` and `uncalculated` workbooks beside it. Needs openpyxl, xlwt and LibreOffice."""

import subprocess
import tempfile
from datetime import datetime, time
from pathlib import Path

import openpyxl
import xlwt

HERE = Path(__file__).parent
MONDAY = datetime(2027, 5, 3, 20)


def traps():
    book = openpyxl.Workbook()

    def sheet(name, *rows, merged=(), formats=None):
        made = book.create_sheet(name)
        for row in rows:
            made.append(row)
        for cells in merged:
            made.merge_cells(cells)
        for cells, code in (formats or {}).items():
            for (cell,) in made[cells]:
                cell.number_format = code
        return made

    book.remove(book.active)
    sheet("merged", ["Job", "Ready", "Duration"], ["A", 7, 2], ["B", None, 3], merged=["B2:B3"])
    sheet(
        "tall",
        ["Job", "Duration", "Remark"],
        ["A", 2, "glaze"],
        [None, None, "twice"],
        ["Kiln 2"],
        ["B", 3],
        merged=["A2:A3", "B2:B3", "A4:C4"],
    )
    sheet("shared", ["Job", "Duration"], ["A", 2], ["B", None], merged=["B2:B3"])
    sheet(
        "stacked",
        ["Week 18"],
        ["Job", "Times (h)", None, "Setup", "Due"],
        [None, "Ready", "Duration", "by", None],
        ["A", 1, 2, "Ola", 9],
        merged=["A1:E1", "A2:A3", "B2:C2", "E2:E3"],
    )
    sheet("error", ["Job", "Duration", "Deadline", "Cost"], ["A", 2, "=NA()", 1], ["B", "=1/0", 5, "=1/0"])
    sheet("hidden", ["Job", "Duration"], ["A", 2], ["B", 3], ["C", 4]).row_dimensions[3].hidden = True
    sheet("helper", ["Job", "Duration", "Due"], ["A", 2, 5]).column_dimensions["C"].hidden = True
    sheet(
        "times",
        ["Job", "Ready", "Duration", "Due", "Deadline"],
        ["A", MONDAY, time(1, 30), datetime(2027, 5, 4), datetime(2027, 5, 4)],
        formats={"B2:B2": "yyyy-mm-dd hh:mm", "C2:C2": "h:mm", "D2:D2": "d.m.yy hh:mm", "E2:E2": "d.m.yyyy"},
    )
    sheet(
        "units",
        ["Job", "Duration", "Cooling", "Mass"],
        ["A", 45, 1.5, 3],
        formats={"B2:B2": '0 "min"', "C2:C2": "0.0\\ \\h", "D2:D2": '0 "kg"'},
    )
    sheet("sum", ["Job", "Duration"], ["A", "=1+1"], ["B", 3], ["Kiln 1", "=SUM(B2:B3)"], ["C", "=B2+B3"])
    sheet("footnote", ["Job", "Duration"], ["A", 2], [], ["* Times were measured in the old kiln"])
    sheet("far", ["Job", "Duration"], ["A", 2])["AZ9000"] = "x"
    sheet("line", ["Job", "Press (min)", "Dry"], ["A", 20, time(1, 30)], formats={"C2:C2": "h:mm"})
    sheet("old", ["Job", "Duration"], ["Z", 9]).sheet_state = "hidden"
    with tempfile.TemporaryDirectory() as folder:
        book.save(source := Path(folder, "traps.xlsx"))
        for kind in ("xlsx", "xls", "ods"):
            subprocess.run(
                ["soffice", "--headless", "--convert-to", kind, "--outdir", HERE, source], check=True
            )


def uncalculated():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Orders")
    for row, cells in enumerate([["Job", "Duration", "Due"], ["A", 2, xlwt.Formula("B2*3")]]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(HERE / "uncalculated.xls")


traps()
uncalculated()
