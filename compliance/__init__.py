"""Rules, verdicts, forecasts, alerts and reports. Each subpackage may use those before it in this order:

wording, concrete, evidence, verdict, strength, forecast, cracks, views, alerts, monitoring, changes, record.
Up to views, none imports `storage` or reads a clock.

Internal: only `pourwatch` and `earlyage` are public.
"""
