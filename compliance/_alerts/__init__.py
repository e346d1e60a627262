"""Alerts: when one is due, what it says, and how it is delivered."""
