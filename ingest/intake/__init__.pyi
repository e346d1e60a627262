from ._draining import Intake as Intake
from ._forwarding import Forwarder as Forwarder
from ._inbox import Inbox as Inbox
