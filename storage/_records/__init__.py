"""The SQL records: projects, pours, alerts, the outbox, accounts, the audit trail and seals."""
