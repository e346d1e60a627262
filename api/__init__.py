"""HTTP routes, sign-in and pages. `app.create_app` puts them together on a `Backend`.

Internal: only `pourwatch` and `earlyage` are public.
"""
