"""The simpler contracts that stand beside an option, with their names."""

from dataclasses import replace

from dashboard.state.contract import Contract
from pricing import Consecutive, Option, plain_barrier, single


def is_clause(option: Option) -> bool:
    """Whether it counts closes as bonds, warrants and awards do. Its holder asks other things."""
    trigger = option.trigger
    if option.observations is None or option.exercise == "american" or len(trigger.clocks) > 1:
        return False
    return trigger.needs_fixings() or option.paid_at == "trigger" or option.strike is None


def untriggered_name(option: Option) -> str:
    if option.payoff != "vanilla" or is_clause(option):
        return "No trigger"
    return "Vanilla" if option.exercise == "european" else "European vanilla"


def one_touch(contract: Contract) -> tuple[str, Contract]:
    option = contract.option
    name = "One touch" if is_clause(option) else "Plain barrier"
    plain = plain_barrier(_consecutive(option) if option.trigger.needs_fixings() else option)
    return name, Contract(plain, contract.market)


def in_a_row(contract: Contract) -> tuple[str, Contract] | None:
    """A clause's closes counted in a row, unless that is the clause itself or one touch."""
    if not is_clause(contract.option):
        return None
    trade = single(contract.option, contract.market)
    closes = trade.fixings_in(trade.window)
    if trade.kind == "consecutive" or closes == 1 or not trade.maturity:
        return None
    name = f"{closes:,.0f} in a row"
    return name, Contract(_consecutive(contract.option), contract.market)


def _consecutive(option: Option) -> Option:
    terms = {name: value for name, value in vars(option.trigger).items() if name != "lookback"}
    return replace(option, trigger=Consecutive(**terms))
