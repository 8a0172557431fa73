"""QuantLib's prices for the contracts that a Parisian option reduces to, with a life of a year."""

import QuantLib as ql

MARKET = {"spot": 100, "rate": 0.05, "dividend": 0.07, "vol": 0.3}


def quantlib_price(make, engine, right, strike, american=False, market=MARKET):
    today, days = ql.Settings.instance().evaluationDate, ql.Actual365Fixed()

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))

    vol = ql.BlackConstantVol(today, ql.NullCalendar(), market["vol"], days)
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(market["spot"])),
        curve(market["dividend"]),
        curve(market["rate"]),
        ql.BlackVolTermStructureHandle(vol),
    )
    payoff = ql.PlainVanillaPayoff(getattr(ql.Option, right.title()), strike)
    end = today + 365
    option = make(payoff, ql.AmericanExercise(today, end) if american else ql.EuropeanExercise(end))
    option.setPricingEngine(engine(process))
    return option.NPV()


def barrier_option(direction, knock, level):
    style = getattr(ql.Barrier, direction.title() + knock.title())
    return lambda *terms: ql.BarrierOption(style, level, 0.0, *terms)
