"""A maker's list of dampers."""

import re
from dataclasses import KW_ONLY
from pathlib import Path
from typing import Any

from ops_dampers.errors import InputError, blame
from ops_dampers.schema import Name, NonNegative, Positive, as_path, current_folder, spec
from ops_dampers.tables.named import read_named
from ops_dampers.text import plain_spaces, read_text

MAX_PRODUCTS = 200
_NUMBERS = ("size", "price", "force_capacity", "stroke_capacity")
_HEADINGS = {
    **{column: column for column in ("name", *_NUMBERS)},
    **{form.format(word): f"{word}_capacity" for word in ("force", "stroke") for form in ("{}", "max_{}")},
    "cost": "price",
}


@spec
class Product:
    """One row of a catalogue.

    Parameters
    ----------
    name, size, price
        What the maker calls the damper, its size in the study's units, and the price of one.
    force_capacity, stroke_capacity
        What it can bear. A capacity that is given acts as a limit on the damper's peak.
    """

    name: Name
    _: KW_ONLY
    size: Positive
    price: NonNegative
    force_capacity: Positive | None = None
    stroke_capacity: Positive | None = None


@spec
class Catalogue:
    """The dampers that can be bought.

    Parameters
    ----------
    products
        One for each row of the table.
    units, ignored
        The units that the file's headings state, by column; and the headings that were not used.
    """

    products: tuple[Product, ...]
    _: KW_ONLY
    units: dict[str, str] | None = None
    ignored: tuple[str, ...] | None = None

    def __post_init__(self) -> None:
        if not 0 < len(self.products) <= MAX_PRODUCTS:
            raise InputError(f"lists {len(self.products)} dampers; give from 1 to {MAX_PRODUCTS}")
        names = [product.name for product in self.products]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"lists '{twice[0]}' twice; rename or remove one")

    def check_units(self, expected: dict[str, str]) -> None:
        def plain(unit: str) -> str:
            return re.sub(r"[\s·.*^()-]", "", unit.lower()).replace("sec", "s").replace("kips", "kip")

        for column, unit in (self.units or {}).items():
            if column in expected and plain(unit) != plain(expected[column]):
                raise InputError(
                    f"gives {column} in {unit}, but the study's units make it {expected[column]}; convert the "
                    "column and its heading"
                )


def as_catalogue(value: Any) -> Any:
    """From a file's path, or from a list of rows."""
    if isinstance(value, list | tuple):
        return {"products": value}
    return value if isinstance(value, Catalogue | dict | None) else read_catalogue(current_folder() / as_path(value))


def read_catalogue(path: Path) -> Catalogue:
    text = plain_spaces(read_text(path, legacy=True))
    try:
        if not text.strip():
            raise InputError("is empty; give it the columns name, size and price, and a row for each damper")
        table = read_named(text, ("name", "size", "price"), _HEADINGS)
        # A limit that is misspelt must not be dropped.
        if doubtful := [cell for cell in table.ignored if re.search("forc|strok|capac", cell, re.IGNORECASE)]:
            raise InputError(
                f"column '{doubtful[0]}' is not understood; call it force_capacity or stroke_capacity, or remove it"
            )
        products = []
        for line, numbers in table.numbers(_NUMBERS).items():
            with blame(f"line {line}"):
                if re.fullmatch(r"(grand |sub-?)?totals?:?|sum", table.rows[line]["name"], re.IGNORECASE):
                    raise InputError("is a total, not a damper; remove that row")
                products.append(Product(table.rows[line]["name"], **numbers))
        return Catalogue(tuple(products), units=table.units or None, ignored=tuple(table.ignored) or None)
    except InputError as error:
        key = error.key.replace(".", ": ")
        raise InputError(": ".join(filter(None, (path.name, key, error.problem)))) from None
