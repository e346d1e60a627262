"""Taking on a new pour."""

from compliance._changes.differences import differences
from storage._pours.pour import Pour
from storage._site import Site
from storage._trail import Act


def add_pour(site: Site, pour: Pour, act: Act) -> str:
    """Limits that depart from the project's specification are allowed, and the report's first page says so."""
    project, remark = site.projects.named(pour.project), ""
    if project and project.specification.limits.rules:
        specified, own = ({"limits": one.limits.as_stated()} for one in (project.specification, pour))
        if found := [str(one) for one in differences(specified, own, pour.zone) if one.key != "limits.source"]:
            remark = f"Its limits were set up to differ from the project's specification. {' '.join(found)}"
    return site.pours.add(pour, act.at, act.by, remark)
