"""Makes PlotSans.ttf, the font embedded in the program. Needs fontTools.

Usage: python3 subset.py path/to/DejaVuSans.ttf
"""

import sys
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

RANGES = [
    "20-7e,a0-17f,218-21b",  # Latin
    "370-3ff",  # Greek
    "400-45f,490-491",  # Cyrillic
    "2010-2027,2030-2033,2070-209c",  # punctuation, superscripts, subscripts
    "2103,210f,2113,2126,212b,2190-2194",  # letter-like signs, arrows
    "2202,2206-2207,2211-2213,2219-221e,2223,2225,222b,223c,2243,2248",  # mathematics
    "2260-2261,2264-2265,226a-226b,22a5,22c5,27e8-27e9",
]
COPYRIGHT, FAMILY, FULL_NAME, POSTSCRIPT_NAME = 0, 1, 4, 6

options = subset.Options(hinting=False, legacy_kern=True, notdef_outline=True, name_IDs=[COPYRIGHT])
options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]
font = TTFont(sys.argv[1], recalcTimestamp=False)
subsetter = subset.Subsetter(options)
subsetter.populate(unicodes=subset.parse_unicodes(",".join(RANGES)))
subsetter.subset(font)
# The licence asks that a modified font carry a name of its own.
for name_id in (FAMILY, FULL_NAME, POSTSCRIPT_NAME):
    font["name"].setName("PlotSans", name_id, 3, 1, 0x409)
font.save(Path(__file__).with_name("PlotSans.ttf"))
