from ._gateway import run_gateway as run_gateway
from ._heartbeat import heartbeats as heartbeats
from ._process import Service as Service
from ._serving import address as address
from ._serving import listen as listen
from ._serving import serve_until_stopped as serve_until_stopped
