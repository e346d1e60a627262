"""The compliance report, as PDF/A."""
