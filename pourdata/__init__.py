"""What a pour, a reading, a time and a quantity are, and the other values that every package shares. No database.

Internal: only `pourwatch` and `earlyage` are public.
"""
