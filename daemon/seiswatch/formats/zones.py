"""The letters that stand for time zones, such as JST and IST."""

from datetime import UTC, datetime, timedelta, timezone, tzinfo

# The hours from UTC of the letters that have only one meaning.
_HOURS = {
    "JST": 9,
    "KST": 9,
    "PHT": 8,
    "WIB": 7,
    "WITA": 8,
    "WIT": 9,
    "TRT": 3,
    "NZST": 12,
    "NZDT": 13,
    "CEST": 2,
    "EEST": 3,
    "PDT": -7,
    "MDT": -6,
    "EDT": -4,
}
_ZONES = {
    "JST": "Asia/Tokyo",
    "KST": "Asia/Seoul",
    "PHT": "Asia/Manila",
    "TRT": "Europe/Istanbul",
    "WIB": "Asia/Jakarta",
    "WITA": "Asia/Makassar",
    "WIT": "Asia/Jayapura",
    "IRST": "Asia/Tehran",
    "CLT": "America/Santiago",
    "AEST": "Australia/Brisbane",
    "AWST": "Australia/Perth",
    **dict.fromkeys(("NZST", "NZDT"), "Pacific/Auckland"),
    **dict.fromkeys(("CET", "CEST"), "Europe/Rome"),
    **dict.fromkeys(("EET", "EEST"), "Europe/Athens"),
    **dict.fromkeys(("MST", "MDT"), "America/Denver"),
    **dict.fromkeys(("EST", "EDT"), "America/New_York"),
    "PDT": "America/Los_Angeles",
    "PST": "America/Los_Angeles for the Pacific coast, or Asia/Manila for the Philippines",
    "IST": "Asia/Kolkata for India, or Asia/Jerusalem for Israel",
    "CST": "Asia/Shanghai for China, or America/Chicago for the central United States",
}


def timezone_hint(letters: str) -> str:
    zone = _ZONES.get(letters, "ZONE, as a name like Asia/Tokyo or an offset like +09:00")
    return f"give the zone with the timezone option (--timezone {zone})"


def zone_of_letters(letters: str, moment: datetime, given: tzinfo) -> tzinfo:
    """The zone of a time that ends in letters. Unless they have one meaning, it is the ``given`` one."""
    if letters in _HOURS:
        return timezone(timedelta(hours=_HOURS[letters]))
    if given is UTC:
        raise ValueError(f"the time is in the zone {letters}, which is not UTC; {timezone_hint(letters)}")
    for fold in (0, 1):  # the letters tell apart the two hours that have one name when the clocks go back
        local = moment.replace(tzinfo=given, fold=fold)
        if local.tzname() == letters:
            return timezone(local.utcoffset() or timedelta())
    return given
