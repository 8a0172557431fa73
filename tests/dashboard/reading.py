"""Reading Dash components as a visitor does, whatever elements they are nested in."""

from dash import html
from dash.development.base_component import Component


def _parts(content):
    """Yield every component and piece of text in `content`, in reading order."""
    if isinstance(content, list | tuple):
        for part in content:
            yield from _parts(part)
    elif content is not None:
        yield content
        yield from _parts(getattr(content, "children", None))


def find_all(content, element):
    """Return the components of one class, such as `html.Li`, at any depth."""
    return [part for part in _parts(content) if isinstance(part, element)]


def by_id(content):
    """Return the components that have an id, keyed by it."""
    return {part.id: part for part in _parts(content) if hasattr(part, "id")}


def text_of(content):
    """Return the text of `content`, with a space between its pieces."""
    pieces = (str(part) for part in _parts(content) if not isinstance(part, Component))
    return " ".join(filter(None, pieces))


def cells_of(row):
    """Return the text of each cell in a table's row."""
    return [text_of(cell) for cell in find_all(row, html.Th | html.Td)]


def rows_of(content):
    """Return the text of the cells in each row of the one table's body."""
    (body,) = find_all(content, html.Tbody)
    return [cells_of(row) for row in find_all(body, html.Tr)]
