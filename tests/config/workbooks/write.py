#!/usr/bin/python3
"""Writes the workbooks in this folder. Needs python3-openpyxl and python3-xlsxwriter."""

import datetime
import pathlib
import zipfile

import openpyxl
import xlsxwriter

HERE = pathlib.Path(__file__).parent
HEADER = ["Name", "Model", "IP Address"]


def workbook(name, **options):
    return xlsxwriter.Workbook(HERE / name, options)


def av_list(name, **options):
    """The table is on the third sheet, below a title, and away from the edge."""
    book = workbook(name, **options)
    book.add_worksheet("Read me").write_column(0, 0, ["Name", "x" * 5000])
    old = book.add_worksheet("Old")
    old.write_row(0, 0, HEADER + ["ID", "MAC", "Baud", "Monitor ID", "Tags"])
    old.write_row(1, 0, ["Gone", "benq-st", "192.0.2.99"])
    old.hide()

    sheet = book.add_worksheet("Screens & more")
    sheet.merge_range("B1:H1", "Our screens")
    sheet.write_row("B3", ["ID", *HEADER, "Port", "Monitor ID", "Tags", "Fitted", "Inches", "Lit"])
    sheet.write("B4", 7, book.add_format({"num_format": "000"}))
    sheet.write_rich_string("C4", "Café ", book.add_format({"bold": True}), "<left>")
    sheet.write_row("D4", ["BenQ RP-7503", "192.000.002.021"])
    sheet.write_datetime(
        "I4", datetime.date(2026, 3, 1), book.add_format({"num_format": "dd.mm.yyyy"})
    )
    sheet.write("J4", 0.1 + 0.2, book.add_format({"num_format": '0.0" yd"'}))
    sheet.write("K4", True)
    sheet.write_row("C5", ["Till\r\n_x0041_", "QX4302"])
    sheet.write_formula("E5", '="192.0.2."&22', None, "192.0.2.22")
    sheet.write("F5", 5001)
    sheet.write_formula("G5", "=1+1", None, 2)
    sheet.write_datetime(
        "I5", datetime.datetime(2026, 3, 1, 8, 30), book.add_format({"num_format": 22})
    )
    sheet.write_formula("J5", "=1/0", None, "#DIV/0!")
    if options.get("constant_memory"):  # It cannot go back to merge rows.
        sheet.write("H5", "Köln Süd")
    else:
        sheet.merge_range("H4:H5", "Köln Süd")
    sheet.merge_range("B7:H7", "More next year")
    book.close()


def shops():
    book = openpyxl.Workbook()
    book.remove(book.active)
    for number, shop in enumerate(["Bonn", "Köln"], 1):
        sheet = book.create_sheet(shop)
        sheet.append(HEADER)
        sheet.append([f"{shop} window", "BenQ ST5502S", f"192.0.2.{number}"])
    book.save(HERE / "shops.xlsx")


def formulas():
    book = openpyxl.Workbook()
    for row in [HEADER + ["Tags"], ["A", "benq-st", "a", "=A2"], ["B", "benq-st", "b", "#N/A"]]:
        book.active.append(row)
    book.save(HERE / "formulas.xlsx")


def pack_sheet(name, rows):
    sheet = f"<x:worksheet xmlns:x='x'><x:sheetData>{rows}</x:sheetData></x:worksheet>"
    with zipfile.ZipFile(HERE / "formulas.xlsx") as old:
        with zipfile.ZipFile(HERE / name, "w", zipfile.ZIP_DEFLATED) as new:
            for part in old.namelist():
                if "theme" not in part and "docProps" not in part:
                    new.writestr(part, sheet if part.endswith("sheet1.xml") else old.read(part))


def unplugged():
    """For a running agent, which finds nothing to dial in it."""
    book = workbook("unplugged.xlsx")
    sheet = book.add_worksheet()
    sheet.write_row("A1", HEADER)
    sheet.write_row("A2", ["Wall", "QX4302", "/dev/serial/by-id/not-plugged-in"])
    sheet.write_row("A3", ["Coming soon", "QX4302", "?"])
    book.close()


def row_without_places(cells):
    return "<x:row>%s</x:row>" % "".join(
        f"<x:c t='inlineStr'><x:is><x:t>{cell}</x:t></x:is></x:c>" for cell in cells
    )


av_list("av-list.xlsx")
av_list("av-list-inline-1904.xlsx", constant_memory=True, date_1904=True)
shops()
formulas()
unplugged()
pack_sheet("prefixed.xlsx", row_without_places(HEADER) + row_without_places(["A", "benq-st", "a"]))
pack_sheet("packed.xlsx", " " * 33 * 2**20)
pack_sheet("nested.xlsx", "<a>" * 2_100_000 + "</a>" * 2_100_000)
pack_sheet("wide.xlsx", "<row><c r='IV1'><v>1</v></c></row>" * 10_000)
with zipfile.ZipFile(HERE / "open-document.ods", "w") as ods:
    ods.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    ods.writestr("content.xml", "<document-content/>")
