"""The simpler contracts that stand beside an option, with their names."""

from dataclasses import replace

from dashboard.state.contract import Contract
from pricing import Consecutive, Option, plain_barrier, single


def is_clause(option: Option) -> bool:
    """Whether the option counts closes as the clauses of bonds, warrants and awards do.

    The page shows other comparisons for such a clause than for a traded option.
    """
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
    """Return the named variant that needs the clause's closes in a row.

    The result is None if there is no clause, or the variant is the clause itself or one touch.
    """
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
