"""The journal, the reading stores, the SQL records and backups. A `Site` holds all that one installation stores.

Internal: only `pourwatch` and `earlyage` are public.
"""
