"""What desks write: the units of values, the words for a trade's terms, and their headings.

Case, spaces and punctuation do not count. Each entry lists its spellings with commas between them.
"""

UNITS = {
    "years": "y, yr, yrs, year, years, an, ans, année, années, jahr, jahre, año, años, anni, anno, "
    "年, 年数",
    "months": "m, mo, mth, mths, month, months, mois, monat, monate, mes, meses, mese, mesi, "
    "月, 个月, 個月, ヶ月, か月, 개월, 月数",
    "weeks": "w, wk, wks, week, weeks, semaine, semaines, woche, wochen, semana, semanas, 周, 週",
    "days": "d, day, days, j, jour, jours, tag, tage, día, días, dias, giorni, 天, 日, 天数, "
    "consecutive days",
    "trading days": "bd, td, bdays, trading day, trading days, business day, business days, "
    "bus days, working days, sessions, jours ouvrés, jours de bourse, séances, handelstage, "
    "börsentage, 交易日, 个交易日, 個交易日, 営業日, consecutive trading days",
    "calendar days": "cd, calendar day, calendar days, cal days, jours calendaires, kalendertage, "
    "自然日, 个自然日",
    "fixings": "fixing, fixings, close, closes, observations, obs",
    "%": "%, pct, percent, per cent, % pa, % of initial, % of reference, % of conversion price",
    "bp": "bp, bps, basis points",
    "% of spot": "% of spot, % spot, pct of spot, pct spot, percent of spot",
    "% of strike": "% of strike, % strike, pct of strike, pct strike, percent of strike",
    "frequency": "per year, a year, per annum",
    "dmy": "dmy, dd mm yyyy, dd mm yy, jj mm aaaa, tt mm jjjj",
    "mdy": "mdy, mm dd yyyy, mm dd yy",
}

# One cell may hold several of these words, as "American Down-and-Out Put" does. "parisian" names
# the whole family, so it gives the kind only where nothing else does.
WORDS = {
    "kind": {
        "parisian": "parisian, parisienne, parisien, pariser, parisina, 巴黎, 巴黎式",
        "consecutive": "consecutive, consécutif, consécutive, 连续型",
        "cumulative": "cumulative, parasian, cumulatif, kumulativ, 累计, 累积, 累计型",
        "two_sided_min": "two sided min",
        "two_sided_max": "two sided max",
        "double_barrier": "double, 双障碍",
        "hit_min": "hit min",
        "hit_max": "hit max",
        "rolling": "rolling, moving window, 移动窗口",
    },
    "right": {
        "call": "call, calls, option d'achat, kaufoption, 看涨, 看漲, 认购, 認購, コール",
        "put": "put, puts, option de vente, verkaufsoption, 看跌, 认沽, 認沽, プット",
    },
    "knock": {
        "in": "in, ki, activante, 敲入",
        "out": "out, ko, désactivante, 敲出",
    },
    "direction": {
        "down": "down, below, lower, bas, baisse, unten, 向下, 下跌",
        "up": "up, above, upper, haut, hausse, oben, 向上, 上涨",
    },
    "exercise": {
        "european": "european, européenne, européen, europäisch, europea, 欧式, 歐式",
        "american": "american, amer, américaine, américain, amerikanisch, americana, 美式",
    },
    "payoff": {"digital": "digital, binary, cash or nothing, 二元"},
    "observations": {
        "continuous": "continuous, continuously, cont, intraday, continu, continue, 连续观察",
        "daily": "daily, daily close, daily closes, closing, close, eod, end of day, "
        "business daily, quotidien, quotidienne, täglich, diario, diaria, 每日, 每天",
        "weekly": "weekly, weekly close, hebdomadaire, wöchentlich, semanal, 每周",
        "monthly": "monthly, monthly close, mensuel, mensuelle, monatlich, mensual, 每月",
        "quarterly": "quarterly, trimestriel, trimestrielle",
        "discrete": "discrete",
    },
    "side": {
        "buy": "buy, buyer, bought, bot, long, achat, kauf, compra, acquisto, "
        "买入, 买, 買入, 買, 多头",
        "sell": "sell, seller, sold, sld, short, written, vente, verkauf, venta, venda, vendita, "
        "卖出, 卖, 賣出, 賣, 売, 空头",
    },
}
FILLERS = (
    "and, et, und, with, knock, option, options, barrier, style, exercise, standard, single, "
    "vanilla, monitoring, monitored, fixings, 期权, 障碍"
)

# Other headings of each field, the likeliest first. Unlike its aliases, they are guesses.
HEADINGS = {
    "kind": "parisian type, parisian style, clock type, window type, counting",
    "right": "c/p, p/c, call or put, put or call, call put flag, cp flag, opt type",
    "knock": "i/o, in or out, ki/ko, ko/ki, knock in/out",
    "direction": "u/d, up or down, down/up, barrier direction, barrier side",
    "spot": "underlying price, underlying spot, underlying level, spot level, spot rate, spot ref, "
    "ref spot, spot px, fx spot, stock price, share price, asset price, index level, und price, "
    "underlying px, und px, current price, underlying, stock",
    "strike": "exercise price, strike level, strike lvl, strike rate, strike px, x, "
    "prix d'exercice, precio de ejercicio, prezzo di esercizio, ausübungspreis, basispreis, "
    "行权价, conversion price",
    "barrier": "barrier price, barrier lvl, barr, barrier rate, barrier px, "
    "trigger level, trigger price, trigger, "
    "ko level, ki level, ko barrier, ki barrier, ko price, ki price, knock out level, "
    "knock in level, knock out barrier, knock in barrier, knock out price, knock in price, "
    "knock level, lower barrier, barrier low, call trigger, soft call trigger, hurdle, "
    "price hurdle, b",
    "barrier2": "upper barrier, barrier high, second barrier, touch level, b2",
    "window": "parisian window, window length, window size, window period, barrier window, "
    "trigger window, parisian period, parisian time, excursion, excursion time, excursion length, "
    "excursion window, time window, trigger period, observation window, delay, lower window, "
    "barrier period, clause, condition, trigger condition, duration, period, days, n days",
    "window2": "upper window, second window",
    "elapsed": "time in breach, time on clock, time beyond barrier, time spent, current excursion, "
    "elapsed window",
    "maturity": "expiry date, expiration, expiration date, maturity date, exp date, ttm, tte, "
    "time to expiration, remaining life, remaining term, exp, final date, end date, term, tau, "
    "mat, life, time, years",
    "rate": "risk free, riskless rate, rfr, domestic rate, domestic interest rate, dom rate, "
    "r dom, rd, rf rate, discount rate, zero rate, int rate, interest, ir, sofr, rf",
    "dividend": "foreign rate, foreign interest rate, foreign risk free rate, for rate, r for, "
    "foreign ir, div yld, dividend yld, dvd yld, continuous dividend, convenience yield, rf",
    "vol": "implied vol, implied volatility, imp vol, impl vol, ivol, iv, atm vol, "
    "historical vol, historical volatility, hist vol, vola, vols",
    "observations": "number of fixings, no of fixings, num fixings, n fixings, fixing count, "
    "number of observations, no of observations, num observations, n obs, num obs",
    "lookback": "lookback window, lookback period, out of, rolling window",
    "exercise": "style, ex style, american/european, european/american, a/e, e/a",
    "payoff": "payoff type, payout type",
    "paid_at": "pay at, payment at",
    "rebate": "rebate amount, cash rebate, ko rebate, knock out rebate",
    "watch_from": "barrier start, barrier start date, monitoring start, monitoring start date, "
    "observation start, observation start date, no call, non call, no call period, "
    "non call period, no call until, first call date, soft call start, callable from",
    "trigger_from": "no trigger until, first trigger date, earliest trigger",
    "paid_from": "paid no sooner than, minimum service, earliest payment, earliest payment date",
    "strictly": "strictly beyond",
    "recent": "recent closes, last closes",
    "model": "pricing model",
    "valuation_date": "val date, valuation, evaluation date, eval date, price date, market date, "
    "cob, cob date, business date, report date, today, value date, date",
    "calendar": "trading calendar, exchange calendar, business calendar, calender, holidays",
    "closed_days": "extra holidays, holidays",
    "reference_price": "initial price, initial level, initial fixing, initial spot, "
    "reference level, ref price, ref level, conversion price",
    "quantity": "qty, units, contracts, lots, number of options, no of options, "
    "number of contracts, position size, position, size",
    "side": "buy/sell, b/s, long/short, l/s, buy or sell, trade side, way, sens, sign, k/v, a/v, "
    "买卖, 买卖方向, 売買, direction",
}
# In a list of bonds, these headings replace or add to those of `HEADINGS`.
BOND_HEADINGS = {
    "spot": "underlying price, underlying spot, stock close, share close, underlying px",
    "conversion_price": "conv px, convert price, cv price",
    "maturity": "expiry, expiry date, due date, redemption date, final maturity, remaining life, "
    "remaining term, years to maturity, 剩余年限",
    "rate": "risk free, riskless rate, rfr, rf rate, rf, 无风险利率",
    "dividend": "div yld, dividend yld, dvd yld, 股息率",
    "vol": "stock vol, stock volatility, share volatility, historical vol, historical volatility, "
    "hist vol, 正股波动率, 波动率",
    "observations": "closes, number of closes",
    "coupon": "coupons, cpn",
    "convert_from": "conversion start, conversion start date, first conversion date",
    "call_barrier": "call trigger, soft call trigger",
    "call_from": "first call date, no call until, callable from",
    "put_barrier": "put trigger",
    "put_dates": "put date",
    "reset_barrier": "reset trigger",
    "bond_price": "cb price, convertible price",
}
# Under these headings, which Chinese vendors use, a bare number is a percentage.
PERCENT_HEADINGS = {
    "call_barrier": "强赎触发比, 强赎触发比例",
    "put_barrier": "回售触发比, 回售触发比例",
    "reset_barrier": "下修触发比, 下修触发比例",
}
# These headings name a field only beside a unit of time, as in "Days in breach".
TIMED_HEADINGS = {
    "window": "parisian, barrier, trigger, required, ko, ki, knock out, knock in, consecutive",
    "elapsed": "breach, breached, on clock, accrued, counted, so far, beyond, beyond barrier, "
    "below, below barrier, above, above barrier, already beyond",
    "maturity": "to expiry, to maturity, to expiration, remaining, left",
}
# These headings so often mean something else that a row which relies on one gets a warning.
VAGUE_HEADINGS = (
    "underlying, stock, date, value date, duration, period, days, n days, time, current price"
)
# A time under these headings may run from the trade's start, so dates take precedence over it.
TENORS = "tenor, term, life"
VENUES = "exchange, exch, market, venue, mic"
HEADING_FILLERS = (
    "option, annual, annualised, annualized, pa, current, in, the, decimal, abs, "
    "usd, eur, gbp, chf, jpy, cny, rmb, hkd, cad, aud"
)

# A heading with one of these words is about something else, whatever its values look like.
UNRELATED_WORDS = (
    "id, name, ticker, symbol, isin, underlying, issuer, client, customer, counterparty, broker, "
    "trader, desk, book, portfolio, account, region, country, market, exchange, sector, rating, "
    "report, reporting, hedge, settlement, currency, ccy, source, moneyness, trend, pnl, return, "
    "change, weight, fee, margin, bid, ask, delta, gamma, vega, theta, rho, vol, volatility, "
    "premium, probability, error, distance, venue"
)


def spellings(listed: str) -> list[str]:
    return listed.split(", ")
