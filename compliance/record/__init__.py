"""The record of a pour: its report, its exports, its seal, and the checking of a seal.

A name is loaded when it is first used, so that `verify` loads neither a database nor Matplotlib.
"""

import lazy_loader

__all__ = [
    "Dossier",
    "NoTimestampError",
    "Timestamp",
    "Verification",
    "ask_for_timestamp",
    "authority_certificates",
    "close_and_seal",
    "dossier_pdf",
    "pour_workbook",
    "pours_of",
    "progress_of",
    "readings_csv",
    "register_rows",
    "reopen",
    "report_pdf",
    "rows_csv",
    "seal_record",
    "verify",
    "workbook",
]

__getattr__, __dir__, _ = lazy_loader.attach_stub(__name__, __file__)
