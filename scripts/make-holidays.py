"""Writes the list of public holidays that the app and the command line share. Its format is described beside its reader.

It needs the packages holidays and pycountry.
"""

from datetime import date, timedelta
from itertools import pairwise
from pathlib import Path

import holidays
import pycountry
from dateutil.easter import easter

YEARS = range(2015, 2041)
RAMADAN_DAYS = 29


def dates_by_name(code: str) -> dict[str, set[date]]:
    """Days off in lieu are left out, since it is the feast that moves sales."""
    found: dict[str, set[date]] = {}
    calendar = holidays.country_holidays(code, years=YEARS, observed=False, language="en_US")
    for day in calendar:
        for name in calendar.get_list(day):
            found.setdefault(name.replace(" (estimated)", ""), set()).add(day)
    if "Christmas Day" in found and not any("Easter" in name and "Monday" not in name for name in found):
        mondays = found.get("Easter Monday")
        found["Easter Sunday"] = {day - timedelta(1) for day in mondays} if mondays else set(map(easter, YEARS))
    feast = found.get("Eid al-Fitr", set())
    firsts = [day for day in feast if day - timedelta(1) not in feast]
    found["Ramadan"] = {first - timedelta(before) for first in firsts for before in range(1, RAMADAN_DAYS + 1)}
    # What comes only once or twice cannot be learned.
    return {name: days for name, days in found.items() if len(days) > 2}


def lines(code: str, country: str) -> list[str]:
    written = [f"#{code}\t{country}"]
    for name, days in sorted(dates_by_name(code).items()):
        ordered = [date(2000, 1, 1), *sorted(days)]
        written.append(name + "\t" + " ".join(str((day - before).days) for before, day in pairwise(ordered)))
    return written


def main() -> None:
    known = [pycountry.countries.get(alpha_2=code) for code in holidays.list_supported_countries(include_aliases=False)]
    named = sorted((getattr(country, "common_name", country.name), country.alpha_2) for country in known if country)
    text = "".join(line + "\n" for country, code in named for line in lines(code, country))
    Path("crates/files/data/holidays.tsv").write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
