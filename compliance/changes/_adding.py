"""Taking on a new pour."""

from compliance.changes._differences import differences
from pourdata.pours import Pour
from pourdata.trail import Act
from storage.site import Site


def register_pour(site: Site, pour: Pour, act: Act) -> str:
    """Limits that depart from the project's specification are allowed, and the report's first page says so."""
    project, remark = site.projects.named(pour.project), ""
    if project and project.specification.limits.rules:
        specified, own = ({"limits": table.limits.as_stated()} for table in (project.specification, pour))
        if departures := [
            str(change) for change in differences(specified, own, pour.zone) if change.key != "limits.source"
        ]:
            remark = f"Its limits were set up to differ from the project's specification. {' '.join(departures)}"
    return site.pours.add(pour, act.at, act.by, remark)
