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


def quantlib_convertible(bond, market, steps):
    """By its binomial tree, for whole years, one coupon rate, no spread and no counting of closes.

    The 30/360 convention makes each year exactly 1, and a hard call is allowed on each day.
    """
    today, days = ql.Date(15, 1, 2026), ql.Thirty360(ql.Thirty360.BondBasis)
    ql.Settings.instance().evaluationDate, earlier = today, ql.Settings.instance().evaluationDate

    def date(years):
        return today + ql.Period(round(12 * years), ql.Months)

    def curve(rate):
        return ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days))

    def right(price, kind, day):
        return ql.Callability(ql.BondPrice(price, ql.BondPrice.Clean), kind, day)

    end, rights = date(bond.maturity), []
    if bond.call_price:
        callable_on = (date(bond.call_from) + n for n in range(1, end - date(bond.call_from)))
        rights += [right(bond.call_price, ql.Callability.Call, day) for day in callable_on]
    rights += [right(bond.put_price, ql.Callability.Put, date(t)) for t in bond.put_dates or ()]
    tenor, rule = ql.Period(12 // int(bond.coupon_frequency), ql.Months), ql.DateGeneration.Backward
    schedule = ql.Schedule(today, end, tenor, ql.NullCalendar(), *[ql.Unadjusted] * 2, rule, False)
    exercise, ratio = ql.AmericanExercise(today, end), 100 / bond.conversion_price
    convertible = ql.ConvertibleFixedCouponBond(
        exercise, ratio, rights, today, 0, [bond.coupon], days, schedule
    )
    process = ql.BlackScholesMertonProcess(
        ql.QuoteHandle(ql.SimpleQuote(market.spot)),
        curve(market.dividend),
        curve(market.rate),
        ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(today, ql.NullCalendar(), market.vol, days)
        ),
    )
    no_spread = ql.QuoteHandle(ql.SimpleQuote(0.0))
    convertible.setPricingEngine(ql.BinomialConvertibleEngine(process, "crr", steps, no_spread))
    try:
        return convertible.NPV()
    finally:
        ql.Settings.instance().evaluationDate = earlier
