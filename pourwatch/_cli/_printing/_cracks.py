"""An assessment of cracking."""

from compliance import views
from compliance.cracks import Cracks
from pourdata.pours import Pour
from pourwatch._cli._printing._terminal import print_list, print_rows, terminal


def print_cracks(pour: Pour, found: Cracks, notes: list[str], *, with_working: bool) -> None:
    console, rows = terminal(), views.crack_rows(found)
    console.print(f"{pour.name}{' (simulated)' * pour.simulated}: cracking", style="bold")
    console.print(found.summary, soft_wrap=True)
    print_rows("The methods", rows)
    if rows.rows:
        console.print(views.crack_key(found), soft_wrap=True)
    print_list("Warnings", views.crack_warnings(found))
    print_list("Not given", views.crack_gaps(found))
    print_rows("What they were given", views.crack_input_rows(pour, found))
    print_list("Through the heat cycle", (one.text for one in found.history.values()))
    print_rows("The chance of cracking", views.chance_rows(found))
    if found.monte_carlo:
        console.print(views.chance_basis(found), soft_wrap=True)
    if found.next_pour:
        print_rows("For the next pour like this, if an engineer accepts", views.proposal_rows(pour, found.next_pour))
        print_list("For that engineer", found.next_pour.notes)
    print_list("Survey", (one.text for one in found.surveys))
    if with_working:
        print_rows("The concrete", views.property_rows(found))
        for _, one in views.crack_methods(found):
            print_list(f"{one.title} ({one.source})", one.working)
    print_list("Notes on the files", notes)
    print_list("Assumptions", found.assumptions)
    console.print(
        f"\n{found.caveat}{'' if with_working else ' For the working and the sources, add --working.'}", soft_wrap=True
    )
