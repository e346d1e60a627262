"""The methods, by the names that the command and the API give them."""

from earlyage.cracking._methods import (
    _annex_d,
    _baw,
    _c660,
    _c660_simplified,
    _c766,
    _en1992_3,
    _gilbert,
    _jci,
    _mc2010,
    _ns3473,
)

METHODS = {
    "c660": _c660.METHOD,
    "c660_simplified": _c660_simplified.METHOD,
    "c766": _c766.METHOD,
    "en1992_3": _en1992_3.METHOD,
    "annex_d": _annex_d.METHOD,
    "mc2010": _mc2010.METHOD,
    "ns3473": _ns3473.METHOD,
    "jci": _jci.METHOD,
    "baw": _baw.METHOD,
    "gilbert": _gilbert.METHOD,
}
