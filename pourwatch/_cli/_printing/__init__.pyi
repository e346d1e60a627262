from ._models import print_heat as print_heat
from ._models import print_strength as print_strength
from ._progress import LONG_BYTES as LONG_BYTES
from ._progress import progress as progress
from ._terminal import print_blocks as print_blocks
