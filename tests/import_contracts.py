"""A contract for import-linter, whose own kinds would need one for each subpackage."""

from importlinter import Contract, ContractCheck, output


def may_import(importer, imported):
    """A name that starts with an underscore is private to the folder that holds it."""
    inside, path = importer.split("."), imported.split(".")
    return all(inside[:depth] == path[:depth] for depth, name in enumerate(path) if name.startswith("_"))


class PrivateModules(Contract):
    def check(self, graph, verbose):
        trespasses = sorted(
            (importer, imported)
            for importer in graph.modules
            for imported in graph.find_modules_directly_imported_by(importer)
            if not may_import(importer, imported)
        )
        return ContractCheck(kept=not trespasses, metadata={"trespasses": trespasses})

    def render_broken_contract(self, check):
        for importer, imported in check.metadata["trespasses"]:
            output.print_error(f"{importer} imports {imported}. Import from its subpackage's __init__.py instead.")
