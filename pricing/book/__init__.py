"""The trade record, and books of them.

`fields`, `values` and `record` read one record. A book passes from `reading` (or `frame`, the one
user of pandas) through `layout` and `checking` to `results`, and out by `writing`.
"""

from importlib.resources import files

EXAMPLE = files(__name__) / "example.csv"
