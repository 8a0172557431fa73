"""What differs between the control panel of an option and that of a convertible bond."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from dashboard.state import bond, option_link
from dashboard.state.contract import Parsed, Texts, panel_fields, read_contract
from dashboard.state.presets import BOND_PRESETS, PRESETS, Preset
from pricing import Field
from pricing.book import BONDS, OPTIONS, Schema


@dataclass(frozen=True, eq=False)
class Instrument:
    """The panel's parts for one type of contract.

    `fields` returns the fields that have a control, and `read` parses the controls' text.
    `texts_of_link` takes a link's terms, and a list to which it adds the reason for each term that
    it leaves out. It returns the text of each control.
    """

    name: str
    schema: Schema
    fields: Callable[[], dict[str, Field]]
    read: Callable[[Texts], Parsed]
    texts_of_link: Callable[[dict[str, str], list[str]], dict[str, str]]
    presets: Mapping[str, Preset]


OPTION = Instrument(
    "option", OPTIONS, panel_fields, read_contract, option_link.texts_of_link, PRESETS
)
BOND = Instrument(
    "bond", BONDS, bond.bond_fields, bond.read_bond_texts, bond.texts_of_link, BOND_PRESETS
)
INSTRUMENTS = {instrument.name: instrument for instrument in (OPTION, BOND)}
