import re

import pytest
from fastapi.testclient import TestClient

from api.access import Throttle
from api.app import create_app
from api.backend import Backend
from compliance.monitoring import Forecaster
from pourdata.roles import Role
from pourdata.trail import Act
from tests.api.job import Job
from tests.kit import CAST, at


class Browser(TestClient):
    """Signed in, and sending forms as the pages' script does."""

    def submit(self, path, data=None, **more):
        headers = {"X-CSRF-Token": self.csrf, "X-Pourwatch-Form": "1"}
        reply = self.post(path, data=data, headers=headers, **more)
        assert reply.status_code == 200, reply.text
        return reply.json()


@pytest.fixture
def parts():
    return {"records": True}


@pytest.fixture(scope="session")
def routes_built_once():
    return create_app(None)


@pytest.fixture
def app(routes_built_once, site, intake, clock, parts):
    forecaster = Forecaster(site, clock, lambda work: work())
    routes_built_once.state.backend = Backend(site, intake, clock, lambda: parts, lambda: None, False, forecaster)
    routes_built_once.state.throttle = Throttle()
    return routes_built_once


@pytest.fixture
def client_for(app, site):
    def make(role=None, **token):
        headers = {"Authorization": f"Bearer {site.tokens.create(Role(role), CAST, **token)}"} if role else {}
        return TestClient(app, headers=headers, follow_redirects=False)

    return make


@pytest.fixture
def browser_of(app, site, clock):
    def make(role, project_id=None):
        act = Act("A test", clock())
        account = site.accounts.add(f"{role}{len(site.accounts.everyone())}@example.org", f"Test {role}", act)
        site.accounts.grant(account.id, project_id, Role(role), act)
        secret = site.tokens.create(Role.VIEWER, clock(), kind="session", user_id=account.id)
        browser = Browser(app, cookies={"pourwatch_session": secret}, follow_redirects=False)
        browser.account = account
        browser.csrf = re.search(r'name="csrf" value="(\w+)"', browser.get("/account").text)[1]
        return browser

    return make


@pytest.fixture
def admin(client_for, clock):
    clock.time = at(2)
    return client_for("admin")


@pytest.fixture
def job(site, clock, client_for):
    return Job(site, clock, client_for)
