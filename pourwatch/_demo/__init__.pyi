from ._simulator import run_simulator as run_simulator
from ._three_pours import run_demo as run_demo
