"""Writes the made-up spreadsheets of docs/from-spreadsheets.md, as untidy as real ones."""

import math
from datetime import datetime
from pathlib import Path

import xlsxwriter

FOLDER = Path(__file__).resolve().parents[1] / "docs" / "from-spreadsheets"
SITES = [
    ("Kassel", "plant", "Open", 51.31, 9.48, "unlimited", None, "Centre"),
    ("Hannover", "depot", "Optional", 52.37, 9.73, 2600, 21000, "North"),
    ("Dortmund", "depot", "Optional", 51.51, 7.47, 3000, 34000, "West"),
    ("Würzburg", "depot", "Optional", 49.79, 9.95, 3200, 26000, "South"),
    ("Leipzig", "depot", "Optional", 51.34, 12.37, 2400, 29000, "East"),
]
CUSTOMERS = [
    ("Berlin", 52.52, 13.40, 1250.5),
    ("Köln", 50.94, 6.96, 880.0),
    ("München", 48.14, 11.58, 1040.0),
    ("Düsseldorf", 51.23, 6.78, 615.5),
    ("Nürnberg", 49.45, 11.08, 470.0),
    ("Lübeck", 53.87, 10.69, 322.5),
]


def workbook(name: str) -> xlsxwriter.Workbook:
    book = xlsxwriter.Workbook(FOLDER / name)
    book.set_properties({"created": datetime(2000, 1, 1)})
    return book


def write_sites() -> None:
    header = ["Facility", "Type", "Status", "Latitude", "Longitude", "Capacity (t)", "Rent"]
    with workbook("sites.xlsx") as book:
        book.add_worksheet("Read me").write(0, 0, "The places are real. All figures are made up.")
        sheet = book.add_worksheet("Network")
        sheet.write(0, 0, "Sites under review (made-up figures)")
        for row, cells in enumerate([[*header, "Sales team"], *SITES], 2):
            sheet.write_row(row, 0, cells)
        sheet.set_column(0, 7, 13)


def write_customers() -> None:
    def german(value: float) -> str:
        return f"{value:,.2f}".translate(str.maketrans(",.", ".,"))

    lines = ["Monthly sales (made-up figures);;;", ";;;", "Customer;Latitude;Longitude;Quantity"]
    lines += [";".join([name, *map(german, figures)]) for name, *figures in CUSTOMERS]
    lines.append(f"Total;;;{german(sum(row[3] for row in CUSTOMERS))}")
    (FOLDER / "customers.csv").write_bytes("\r\n".join([*lines, ""]).encode("cp1252"))


def write_rates() -> None:
    with workbook("rates.xlsx") as book:
        sheet, euros = book.add_worksheet("Rates"), book.add_format({"num_format": '0.00 "€"'})
        sheet.write(0, 0, "Delivery rates in EUR per tonne (made-up figures)")
        sheet.write_row(2, 1, [row[0] for row in CUSTOMERS])
        for row, (name, _, _, lat, lon, *_) in enumerate(SITES[1:], 3):
            distances = [math.hypot(111 * (lat - c[1]), 70 * (lon - c[2])) for c in CUSTOMERS]
            rates = [round(9 + 0.11 * km, 1) if km < 480 else "-" for km in distances]
            sheet.write_row(row, 0, [name, *rates], euros)
        sheet.set_column(0, 6, 12)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    write_sites()
    write_customers()
    write_rates()
