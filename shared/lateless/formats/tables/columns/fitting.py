"""Whether a column's cells could be those of a field."""

from lateless.formats.tables.cells.kinds import Profile, as_number
from lateless.formats.tables.cells.links import link_type
from lateless.formats.tables.cells.progress import status_of
from lateless.time.durations import unit_named

SPANS = ("duration", "durations", "stages", "setup", "remaining", "lag")
MOMENTS = ("release", "due", "start", "end")


def fits(field: str, profile: Profile) -> bool:
    cells = profile.cells
    if field in SPANS:
        return profile.mostly("number", "span")
    if field in MOMENTS:
        return profile.mostly("number", "span", "date")
    if field in ("weight", "quantity"):
        return profile.mostly("number", "percent")
    if field == "link_type":
        return 2 * sum(bool(link_type(str(cell).split(",")[0].split(";")[0])) for cell in cells) > len(cells)
    if field == "unit":
        return all(unit_named(str(cell)[:20]) for cell in cells)
    if field == "done":
        shares = profile.mostly("percent") or all(0 <= (as_number(cell) or 0) <= 100 for cell in cells)
        is_said = profile.is_yes_or_no or any(map(status_of, cells))
        return is_said or (shares and profile.mostly("number", "percent"))
    if field in ("milestone", "active"):
        return profile.is_yes_or_no or {str(cell) for cell in cells} <= {"0", "1"}
    if field == "status":
        return profile.mostly("text")
    if field == "resources":
        return profile.mostly("text") and not profile.is_yes_or_no
    if field in ("owner", "allowed", "after", "successors", "parent"):
        # Y and N may be the names of tasks.
        return not profile.mostly("date", "percent") or field in ("after", "successors")
    return field != "outline" or profile.has_digits
