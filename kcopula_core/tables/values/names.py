"""What a column's name says about it. The patterns match the whole of `name_words`."""

import re
import unicodedata

_LONGEST_NAME = 300  # characters

# A part of a date: its names, and the range of its whole numbers.
DATE_PARTS = {
    "year": ("(?:.* )?(?:year|yr|yy|yyyy|wy|jahr|année|annee|año|ano|anno|rok|год|年)", 0, 2200),
    "month": ("month|mon|mo|monat|mois|mes|mês|月", 1, 12),
    "day": ("day|dd|dy|tag|jour|dia|día|日", 1, 31),
    "day of year": ("doy|day of year|julian day|jday|yday", 1, 366),
    "quarter": ("quarter|qtr|quartal|trimestre", 1, 4),
    "hour": ("hour|hh|hr|stunde|heure|hora", 0, 24),
    "minute": ("minute|mn", 0, 59),
}
DATE_NAME = re.compile(
    r"(?:.* )?(?:date|datum|fecha|data|datetime|timestamp|yyyymm(?:dd)?|дата|日期|日付)(?: .*)?"
)
TIME_NAME = re.compile(
    r"(?:t|time|elapsed(?: time)?|year|unix|epoch|m?jd)(?: (?:m?s|sec|min|h|utc))?"
)
MOMENT_NAME = re.compile(r"(?:.* )?(?:start(?:ed)?|end(?:ed)?|beg[aiu]n|onset|when|day|dt)")
CLOCK_NAME = re.compile(
    r"(?:.* )?(?:start\w*|end\w*|beg[aiu]n\w*|onset|stop|from|to|at|when|clock|utc|gmt|local"
    r"|time of \w+|tod|sunrise|sunset|arr(?:ival)?|dep(?:arture)?|uhrzeit|hhmm|hrmn)"
    r"(?: (?:time|tm|hh mm.*))?"
)
# Beside dates, a name such as "gust time" means a time of day, unless `DURATION_NAME` matches too.
TIME_OF_NAME = re.compile(r"(?:.* )?(?:time|zeit|hora|heure|ora|tijd|tid|finish)(?: .*)?")
DURATION_NAME = re.compile(
    r"(?:.* )?(?:dur|dura[tcçz]\w*|durée|duree|duur|\w*dauer|length|len|elapsed|lag|delay|span"
    r"|spell|hours|hrs|sunshine|wait\w*|time to|lasted|sleep$|asleep|pace|lap|trwania"
    r"|varighe[td]|kesto|длительность|продолжительность|(?:run|down|up|lead|travel|rise|dry|wet"
    r"|air|flight|moving|total|response|repair|ride|trip|cycle|lauf|fahr) ?(?:time|zeit))(?: .*)?"
)

ID_NAME = re.compile(
    r"(?:.* )?(?:id|nr|code|flag|zip|key)|.* (?:no|cd)|id .*|idx|rows?(?:names?)?|n°|#|unnamed 0"
    r"|week|qc|qn(?: [0-9])?|quality|site|station|stn|staid|objectid|bib"
)
# These may be ids, if their values agree: NO is also a gas, "obs" a flow and "index" a price.
POSSIBLE_ID_NAME = re.compile(r"no|obs|index|.*(?:(?<!pa)id|number|num|ref)")
# These are ids if they rise with every row. Otherwise they are counts, such as of storms a year.
SERIAL_NAME = re.compile(r"rec(?:ord)?|event|storm|sample|case|seq\w*|serial|entry|item|line|i|n")
PLACE_NAME = re.compile(r"(?:lat|latitude|lon|longitude|lng|easting|northing)(?: .*)?")
SITE_NAME = re.compile(
    r"(?:.* )?(?:site|stations?|stn|sta|ga[u]?ge|river|basin|catchment|watershed|location|loc|place"
    r"|well|borehole|buoy|lake|reservoir|plot|sensor|ticker"
    r"|messstelle|pegel|standort|ort|estaci[oó]n|estação|stazione|sitio|lieu|站点|станция)"
    r" ?(?:id|no|nr|num|number|name|nm|code|cd|ref)?"
)
# These name sites only beside dates. In a survey, "city" is just where each person lives.
POSSIBLE_SITE_NAME = re.compile(r"(?:city|town|region|country|county|area)(?: (?:id|name|code))?")
FLAG_NAME = re.compile(
    r"(?:.* )?(?:\w*flags?|flg|q[acf]|qaqc|qual\w*|approval|validity|güte|censored)(?: .*)?|.* cd"
    r"|status|remarks?|notes?|comments?|(?:.* )?(?:attributes|k[vw]alitei?t\w*|calidad)"
)
# Beside dates, and with a few whole numbers below them, these are flags too.
POSSIBLE_FLAG_NAME = re.compile(
    r"(?:.* )?(?:q|qn|qb|grade|symbol|status|state|valid|estimated|source|method|type|check(?:ed)?)"
    r"|(?:q|qn|is) .*"
)
_COUNT_NAME = re.compile(
    r"(?:.* )?(?:counts?|number|num|n|days|months|weeks|hours|dur\w*|score|rating|\w{3,}[^su\W]s)"
    r"(?: .*)?"
)


def tidy(name: str) -> str:
    """One spelling of accents, and single spaces in place of line breaks and control codes."""
    composed = unicodedata.normalize("NFC", name[:_LONGEST_NAME])
    return re.sub(r"[\s\x00-\x1f\ufeff\u200b]+", " ", composed).strip()


def folded(text: str) -> str:
    """For comparing texts whatever their capitals and spacing."""
    return tidy(text).casefold()


def name_words(name: str) -> str:
    """Lower-case words: 'siteID', 'site_id' and 'Site ID' all give 'site id'."""
    return re.sub(r"[\s_.:/()<>*-]+", " ", re.sub("(?<=[a-z])(?=[A-Z])", " ", name)).strip().lower()


def is_named_as_count(name: str) -> bool:
    """Such as "n days" or a plural, "claims"."""
    return _COUNT_NAME.fullmatch(name_words(name)) is not None


def is_named_for_time(name: str) -> bool:
    words = name_words(name)
    parts = "|".join(DATE_PARTS[part][0] for part in ("year", "quarter", "month", "day"))
    return bool(DATE_NAME.fullmatch(words) or re.fullmatch(f"{parts}|time|period|week", words))
