"""From a file's bytes to its text."""

import codecs
import re
import string
import unicodedata

from charset_normalizer import from_bytes

from kcopula_core.support.errors import InputError
from kcopula_core.support.phrases import quoted
from kcopula_core.tables.cells import to_bytes
from kcopula_core.tables.evidence import NEARLY_ALL

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Windows Western",
    "cp1250": "Windows Central European",
    "cp1251": "Windows Cyrillic",
    "cp1253": "Windows Greek",
    "cp1254": "Windows Turkish",
    "cp1255": "Windows Hebrew",
    "cp1256": "Windows Arabic",
    "cp1257": "Windows Baltic",
    "cp874": "Windows Thai",
    "cp932": "Windows Japanese",
    "gb18030": "Windows Simplified Chinese",
    "cp950": "Windows Traditional Chinese",
    "cp949": "Windows Korean",
    "mac-roman": "Mac Western",
}
_SAMPLE_BYTES = 100_000
_CONTROL_SHARE = 0.05  # of the characters: text has almost none, and random bytes have 10%
_NULL_SHARE = 0.2  # of the bytes: UTF-16 pads each Latin letter or digit with a zero, so up to 0.5
_VOWEL_SHARE = 0.28  # of the letters: Russian has about 0.4, and other scripts misread as it 0.2
_NOT_ASCII_WORD = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][@-~\x80-\xff]{0,60}")
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# Polish or Czech misread as Western has signs within its words: "przepływ" becomes "przep³yw".
_MISPLACED_SIGN = re.compile(
    r"[a-z](?:[¹¿¾¥£¯ù]|(?<!m)³)[a-z]|[a-z]{3}[¹¿¾æ](?![a-z])|œæ|[šž].*[øèì]|[øèì].*[šž]"
)
_TURKISH_AS_WESTERN = set(string.printable + "çðýöþüÇÐÝÖÞÜâ°²³")


def to_utf8(content: bytes, encoding: str | None) -> tuple[bytes, str]:
    """The text in UTF-8, and the encoding that it had."""
    codes = {name.casefold(): code for code, name in ENCODINGS.items()}
    chosen = codes.get(encoding.casefold(), encoding) if encoding else _detect(content)
    try:
        text = content.decode(chosen, errors="strict" if encoding else "replace")
    except (LookupError, ValueError) as error:
        cause = "is not known" if isinstance(error, LookupError) else "does not fit this file"
        raise InputError(
            f"The encoding {quoted(encoding_name(chosen))} {cause}. Leave the encoding "
            f"automatic, or choose one of: {', '.join(ENCODINGS.values())}."
        ) from None
    sample = text[:_SAMPLE_BYTES].rstrip("\0")
    if len(_CONTROL.findall(sample)) > 2 + _CONTROL_SHARE * len(sample):
        raise InputError(
            "The file is not text or a workbook. Save the table as CSV, or choose its encoding."
        )
    return to_bytes(text.lstrip("\ufeff")), chosen


def encoding_name(code: str) -> str:
    """What the Encoding menu calls it. `to_utf8` takes these names too."""
    return ENCODINGS.get(code, code.upper() if code.startswith("utf") else code)


def _detect(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    sample = content[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if abs(even - odd) > _NULL_SHARE * len(sample):
        return "utf-16-be" if even > odd else "utf-16-le"
    if content.isascii() or content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        start = max(0, error.start - 100)  # before the start of the word that failed
        return _code_page(_NOT_ASCII_WORD.findall(content[start : start + _SAMPLE_BYTES]))
    return "utf-8"


def _code_page(words: list[bytes]) -> str:
    """The code page of the words that are not ASCII.

    A table has too few words for a statistical detector alone, so Western wins wherever it is
    credible. Three accented letters in a row show that the script is not Latin.
    """
    sample = b" ".join(dict.fromkeys(words))
    western = sample.decode("cp1252", errors="replace")
    foreign_run = re.search("[^\x00-\x7f]{3}", western)
    if re.search("[ýþðÝ]", western) and set(western) <= _TURKISH_AS_WESTERN:
        return "cp1254"
    if not foreign_run:
        return "cp1250" if "\ufffd" in western or _MISPLACED_SIGN.search(western) else "cp1252"
    pages = [page for page in ENCODINGS if page.startswith(("cp", "gb"))]
    cyrillic = sample.decode("cp1251", errors="replace")
    if _reads_as_cyrillic(cyrillic):
        return "cp1251"
    best = from_bytes(sample * 8, cp_isolation=pages).best()  # repeated: it distrusts a short text
    return best.encoding if best else "cp1252"


def _reads_as_cyrillic(text: str) -> bool:
    """Other scripts, misread as Cyrillic, change case in mid-word or have too few vowels."""
    letters = [character for character in text if not character.isascii()]
    cyrillic = sum("CYRILLIC" in unicodedata.name(letter, "") for letter in letters)
    vowels = sum(letter in "аеиоуыяі" for letter in text.lower())
    case_changes = re.search("[а-я][А-Я]|[А-Я]{2}[а-я]", text)
    is_alphabet = cyrillic > NEARLY_ALL * len(letters)
    return is_alphabet and vowels > _VOWEL_SHARE * len(letters) and not case_changes
