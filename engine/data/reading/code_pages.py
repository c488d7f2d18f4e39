"""Which legacy code page some words are in.

charset-normalizer needs running prose to tell the Latin code pages apart, and takes a few Western words for Central
European. So those are judged here, by whether the letters that they give belong to one language.
"""

import re

from charset_normalizer import from_bytes

# The Icelandic letters get no alphabet in common, since their bytes far more often stand for Turkish ones.
_WESTERN = ("àâçéèêëîïôùûüœ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "åäöé", "æøåé", *"ðýþ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıöşüâ\u0307",),
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_OTHER_SCRIPTS = ["cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp950", "cp949", "cp874"]
_SIGNS = "€£¥°±²³½¼¾§©®™«»“”„‘…•·‰×÷¿¡"  # at home beside a word, but not inside one
_ANYWHERE = "µºª–—’´\u00a0"
_LEAD = 0.05  # what a rarer code page must gain to be preferred


def guess_code_page(sample: bytes) -> str:
    """`sample` holds the distinct words that aren't ASCII."""
    best, top = "cp1252", -1.0
    for page, alphabets in _ALPHABETS.items():
        if (score := _fit(sample.decode(page, "replace"), alphabets)) > top + _LEAD:
            best, top = page, score
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    high = len(re.findall(rb"[\x80-\xff]", sample))
    dense = top < 0.9 and 2 * high > len(sample) > 6  # in Shift JIS, second bytes in ASCII break up the runs
    if top < 0.6 or in_runs > 0.6 * high or dense:
        found = from_bytes(sample, cp_isolation=_OTHER_SCRIPTS, threshold=0.5).best()
        if found and (top < 0.9 or not re.search(rb"[A-Za-z]", sample)):
            return found.encoding.replace("_", "-")
    return best


def _fit(text: str, alphabets: tuple[str, ...]) -> float:
    """The share of the characters beyond ASCII that look right, in the language that suits them best."""
    letters, signs, total = [], 0, 0
    for before, char, after in zip(" " + text, text, text[1:] + " ", strict=False):
        if char.isascii():
            continue
        total += 1
        if char in _ANYWHERE or (char in _SIGNS and not (before.isalpha() and after.isalpha() and char not in "²³")):
            signs += not (char in "²³" and after.islower())
        elif not (char.isupper() and before.islower()):
            letters.append(char.lower()[-1])
    known = "".join(alphabets)
    scores = [sum(1 if char in alphabet else 0.7 * (char in known) for char in letters) for alphabet in alphabets]
    return (signs + max(scores)) / max(total, 1)
