"""A site computer: it reads the loggers, journals, and forwards to the central service when it can."""

import logging
import re
import threading
from contextlib import ExitStack, closing

from ingest._forwarding import Forwarder
from ingest._inbox import Inbox
from pourwatch._clock import now
from pourwatch._inputs import workers
from pourwatch._opening import open_journal
from pourwatch._pump import Job, Pump
from pourwatch._settings import Settings, revealed
from storage._errors import InputError

log = logging.getLogger(__name__)


def run_gateway(settings: Settings) -> None:
    if not settings.forward_url:
        raise InputError("set POURWATCH_FORWARD_URL to the central service's address, and POURWATCH_FORWARD_TOKEN")
    if (settings.data_dir.expanduser() / "records.sqlite3").exists():
        # Its journal would be emptied by whichever came first.
        raise InputError(f"{settings.data_dir} is a service's data folder; give ingest its own POURWATCH_DATA_DIR")
    tokens = re.findall(r"[^\s,]+", revealed(settings.forward_token) or "")
    with ExitStack() as running:
        journal = running.enter_context(closing(open_journal(settings)))
        forwarder = Forwarder(journal, settings.forward_url, tokens, settings.forward_ca_file)
        pump = Pump(Job("Forwarding", forwarder.forward))
        inputs = workers(settings, Inbox(journal, now, pump.wake))
        if not inputs:
            raise InputError("there is nothing to read; set POURWATCH_DEVICES, POURWATCH_SERIAL or POURWATCH_MQTT_URL")
        log.info("Forwarding to %s. Entries waiting in the journal: %d", settings.forward_url, sum(journal.backlog()))
        for part in (pump, *inputs):
            part.start()
            running.callback(part.stop)
        threading.Event().wait()
