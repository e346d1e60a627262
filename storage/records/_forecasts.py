"""Each pour's weather forecast, and the last forecast of the pour itself."""

from typing import Any, NamedTuple

from sqlalchemy import select
from sqlalchemy.orm import Session

from pourdata.weather import WeatherForecast
from storage.records._database import Database
from storage.records._tables import ForecastRow, PourRow


class ForecastStamp(NamedTuple):
    """When a forecast was made, and from what."""

    at: int
    revision: int
    last_reading_at: int
    has_old_weather: bool = False


class Forecasts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def weather(self, pour_id: str) -> tuple[WeatherForecast, int]:
        """With the number of times that it has been given."""
        query = select(ForecastRow.weather, ForecastRow.weather_revision).where(ForecastRow.pour_id == pour_id)
        with self._database.transaction(write=False) as session:
            stored, revision = session.execute(query).first() or (None, 0)
        return WeatherForecast.from_json(stored), revision

    def add_weather(self, pour_id: str, newer: WeatherForecast) -> None:
        with self._database.transaction() as session:
            row = _row(session, pour_id)
            row.weather = WeatherForecast.from_json(row.weather).updated(newer).as_json()
            row.weather_revision += 1

    def made(self, pour_id: str | None = None) -> dict[str, ForecastStamp]:
        """For one pour, or for all that have a forecast."""
        is_old = ForecastRow.weather_revision != ForecastRow.used_weather_revision
        query = select(
            ForecastRow.pour_id, ForecastRow.made_at, ForecastRow.revision, ForecastRow.last_reading_at, is_old
        )
        query = query.where(ForecastRow.pour_id == pour_id) if pour_id else query
        with self._database.transaction(write=False) as session:
            return {
                row[0]: ForecastStamp._make(row[1:])
                for row in session.execute(query.where(ForecastRow.made_at.is_not(None)))
            }

    def result(self, pour_id: str) -> dict[str, Any] | None:
        with self._database.transaction(write=False) as session:
            row = session.get(ForecastRow, pour_id)
        return row.result if row else None

    def keep(self, pour_id: str, result: dict[str, Any], made: ForecastStamp, weather_revision: int) -> None:
        with self._database.transaction() as session:
            row = _row(session, pour_id)
            row.result, row.used_weather_revision = result, weather_revision
            row.made_at, row.revision, row.last_reading_at = made.at, made.revision, made.last_reading_at


def _row(session: Session, pour_id: str) -> ForecastRow:
    session.get_one(PourRow, pour_id, with_for_update=True)
    row = session.get(ForecastRow, pour_id) or ForecastRow(pour_id=pour_id, weather_revision=0)
    session.add(row)
    return row
