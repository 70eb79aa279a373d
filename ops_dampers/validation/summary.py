"""The rows as tables and counts, for the terminal and for Markdown alike."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ops_dampers.output.tables import Table
from ops_dampers.validation.claims import Kind, Row, Status

_TITLES: dict[Kind, str] = {
    "published": "Published values",
    "reference": "Our own references",
    "engines": "Agreement between our engines",
}
_STATUSES: dict[Status, str] = {
    "ok": "ok",
    "differs as noted": "differs as noted",
    "differs": "differs unexpectedly",
    "skipped": "skipped",
}


@dataclass(frozen=True)
class Section:
    """A section holds the rows of one kind: a table for each source, with the notes that go under it."""

    title: str
    tables: list[tuple[Table, list[str]]]


def opening(rows: Sequence[Row]) -> str:
    """How many rows are of each kind, and what came of those that compare with a published value."""
    kinds = Counter(row.kind for row in rows)
    return (
        f"{kinds['published']} of the {len(rows)} rows compare with a published value: "
        f"{tally([row for row in rows if row.kind == 'published'])} "
        f"Another {kinds['reference']} compare with our own references, "
        f"and {kinds['engines']} compare our two engines."
    )


def tally(rows: Sequence[Row]) -> str:
    """Every status is counted, even where none has it."""
    counts = Counter(row.status for row in rows)
    plural = {status: words.replace("differs", "differ") for status, words in _STATUSES.items()}
    each = (f"{counts[status]} {(_STATUSES if counts[status] == 1 else plural)[status]}" for status in _STATUSES)
    return ", ".join(each) + "."


def problems(rows: Sequence[Row]) -> list[str]:
    """Why rows were skipped, once for each cause; and each row that fails."""
    skipped = dict.fromkeys(f"Skipped: {row.note}" for row in rows if row.status == "skipped")
    failed = (row for row in rows if row.status == "differs")
    return [*skipped, *(f"Differs: {row.source}: {row.quantity}: {row.note or 'out of tolerance'}" for row in failed)]


def sections(rows: Sequence[Row]) -> Iterator[Section]:
    # Skipped rows are numbered too, so that a note has the same number with and without the records.
    numbers = {reason: n for n, reason in enumerate(dict.fromkeys(row.reason for row in rows if row.reason), start=1)}
    for kind, title in _TITLES.items():
        tables = []
        for source in dict.fromkeys(row.source for row in rows if row.kind == kind):
            own = [row for row in rows if (row.kind, row.source) == (kind, source)]
            reasons = dict.fromkeys(row.reason for row in own if row.status == "differs as noted")
            tables.append((_table(own, numbers), [f"Note {numbers[reason]}. {reason}" for reason in reasons]))
        if tables:
            yield Section(title, tables)


def as_markdown(rows: Sequence[Row]) -> str:
    paragraphs = [opening(rows)]
    for section in sections(rows):
        paragraphs.append(f"## {section.title}")
        for table, notes in section.tables:
            lines = (tuple(table.columns), ("---",) * len(table.columns), *table.rows)
            paragraphs += [f"### {table.title}", "\n".join(f"| {' | '.join(line)} |" for line in lines), *notes]
    return "\n\n".join([*paragraphs, *problems(rows), tally(rows)])


def _table(rows: Sequence[Row], numbers: dict[str, int]) -> Table:
    def status(row: Row) -> str:
        return f"differs, note {numbers[row.reason]}" if row.status == "differs as noted" else _STATUSES[row.status]

    columns = {
        "Quantity": [row.quantity for row in rows],
        "Expected": ["≤ " * row.at_most + _figure(row.expected) for row in rows],
        "From": [row.origin for row in rows],
        "Computed": [_figure(row.computed) for row in rows],
        "Gap": [_gap(row) for row in rows],
        "Tolerance": [f"{100 * row.tolerance:g}%" for row in rows],
        "Status": [status(row) for row in rows],
    }
    if rows[0].kind != "published":
        del columns["Gap"]
    return Table(rows[0].source, columns, ("Quantity", "From", "Status"))


def _figure(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}" if value >= 1e4 else f"{value:.{5 if value > 1e-3 else 2}g}"


def _gap(row: Row) -> str:
    """On the same footing as the tolerance: a share of the expected value, or absolute if that is 0."""
    return "-" if row.computed is None else f"{(row.computed - row.expected) / (abs(row.expected) or 1):+z.2%}"
