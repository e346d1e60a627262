"""The SQL records: pours, alerts, the outbox and tokens."""
