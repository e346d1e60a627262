"""The list of pours, and the pages of one."""

from api.pages._pours._routers import POUR_PAGES

__all__ = ["POUR_PAGES"]
