"""The routes of the pages about projects and people."""

from api.pages._people import _account, _admin, _notifications, _projects, _sign_in

PEOPLE_PAGES = [module.router for module in (_projects, _notifications, _account, _admin, _sign_in)]
