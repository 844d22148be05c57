"""What the words before an equation say of it: that it is imposed, approximate, or a consequence."""

import re


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(words.split())})".replace("_", r"\s+"), re.I)


# An equation that is to be solved, imposed or disowned is no claim that its sides are always equal.
IMPOSED = _any_of(r"""
    solv(?:e|ing)\b roots?\b zeros?_of such_that requir demand impos condition must_ suppos assum
    equat(?:e|ing) intersect satisf(?:y|ied) set(?:ting)?\b if\b iff\b unless only_when
    determined?_(?:by|from) whether
""")
DISOWNED = _any_of(r"""
    wrong incorrect false mistak erroneous not_true naive contradict absurd tempt fallac matri(?:x|ces)
    commut modul(?:o|ar)\b
""")
APPROXIMATED = _any_of(r"""
    approx neglect ignor linearis lineariz small\b large\b order\b leading asymptot truncat limit deep
    shallow dropp?(?:ing|ed)?\b retain omit averag expan(?:d|sion) roughly case\b instead other_ similarly
""")
CONSEQUENCE = _any_of(r"""
    so\b thus hence therefore giv(?:es|ing)\b yield get\b obtain becomes? follows substitut rearrang
    differentiat implies then\b find\b simplif reduc rewrit leads insert combin equivalent or\b
    (?:be|also)_(?:written|expressed|expanded) in_other_words that_is\b i\.e us(?:e|ing)\b integrat
    we_have shows? consequent whence result
""")
NAMED = _any_of(r"where\b defin denot let\b")
AT_A_PLACE = _any_of(r"at\b on\b when\b")


def last_sentence(text: str) -> str:
    return re.split(r"[.?!]\s+(?=[A-Z\\])", text.strip())[-1]
