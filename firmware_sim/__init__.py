"""Simulated loggers that speak the real wire formats. They share no code with what reads them.

Internal: only `pourwatch` and `earlyage` are public.
"""
