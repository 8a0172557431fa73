"""What vendors, in several languages, call a close."""

import re
import unicodedata

_CLOSE = (
    "close closing closelast closeprice closingprice schluss schlusskurs cloture fermeture cierre "
    "chiusura fechamento slot slotkoers zamkniecie закрытие 收盘 收盘价 收盤 收盤價 終値 종가 "
    "closingvalue coursdecloture preciodecierre prezzodichiusura kapanış stängning slutkurs prccd"
)
_LAST = (
    "last lastprice ltp lasttradedprice pxlast trdprc1 settle settlement settleprice "
    "settlementprice lasttrade zuletzt letzter dernier ultimo laatste ostatnio 最新价 现价"
)
_PRICE = "price prc dlyprc nav obsvalue kurs cours precio prezzo preco koers цена 价格 单位净值"
_NOT_TODAYS = re.compile(r"pre|prior|yest|time|date|ch(?:an)?ge?|ret|pct|%|前|昨")
_SERIES = "symbol ticker tic code tscode ric isin permno gvkey security name 代码 股票代码 证券代码"


def plain(name: object) -> str:
    """Return `name` without case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", str(name)[:200]).casefold()
    return unicodedata.normalize("NFC", re.sub(r"[^\w%]|_", "", letters))


def _words(names: str) -> frozenset[str]:
    return frozenset(map(plain, names.split()))


_CLOSES, _LASTS, _PRICES, SERIES_NAMES = map(_words, (_CLOSE, _LAST, _PRICE, _SERIES))

MIDPOINT_NAMES = _words("prc altprc")
"""Under these headings of CRSP's, a negative price is a midpoint on a day with no trade."""
_ROLES = {
    "conversion": "conversionprice convprice 转股价 转股价格 最新转股价 轉換價 転換価額",
    "trading": "tradestatus tradingstatus istrading 交易状态",
    "suspended": "suspended issuspended paused halted suspendflag 停牌 是否停牌",
    "status": "status statut estado 状态",
    "volume": "volume vol volumen volumi wolumen объем hacim totalvolume tradingvolume pxvolume "
    "totaltradedquantity tottrdqty sharestraded noofshares dlyvol cshtrd stück stücke quantité "
    "成交量 成交股數 总手 出来高 거래량",
    "turnover": "turnover valuetraded umsatz capitaux 成交额 成交金额 成交金額 売買代金 거래대금",
}
ACTIVITY = ("volume", "turnover")
"""The roles that say how much was traded."""
_ROLE_OF = {word: role for role, names in _ROLES.items() for word in _words(names)}


def role_of(heading: str) -> str:
    """Return the key of `_ROLES` that the heading stands for, or "" if there is none.

    A unit in brackets is ignored, and so is a prefix such as that of "5. volume" or "AAPL.Volume".
    """
    name = re.sub(r"[(（\[].*", "", heading)
    return _ROLE_OF.get(plain(name)) or _ROLE_OF.get(plain(re.sub(r"^\S+\.", "", name)), "")


def close_rank(heading: str) -> int:
    """Rank how surely a heading names the closes, from 0 for not at all to 5.

    A traded close ranks above an adjusted one.
    """
    word = plain(re.sub(r"[(（\[].*", "", heading))  # as in "Close (USD)"
    if word in _CLOSES:
        return 5
    if "close" in word and not _NOT_TODAYS.search(word):  # as in "AAPL.Close" or "4. close"
        return 2 if re.search("(?<!un)adj(?!ustedforsplits$)", word) else 4
    return 3 if word in _LASTS else 1 if word in _PRICES else 0
