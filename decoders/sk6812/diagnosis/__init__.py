"""Stage 4: frames and findings in; what is wrong, where, how often and why out.

    update > judge > symptoms > try each repair > judge again > keep the best, and repeat

`update` gathers the records of one update, and takes them to the judge. `repairs` proposes mended
copies, and `search` keeps those that remove the most, with errors counting most. A repair explains
the findings whose symptoms it removes.

`places` compares all updates to tell where in the frame a repair is needed, and `location` gives
the LED and the time in one update. The table in `causes` turns a repair (one of `kinds`) and its
place into an observation, a cause and a cure.

`evidence` is what is known of a frame and its neighbours, which `collector` gathers in bounded
memory. If a chip's name covers several parts, `doubts` says which of them would reject the signal.
"""

from .causes import CAUSES
from .collector import Diagnosis
from .evidence import Evidence

__all__ = ["CAUSES", "Diagnosis", "Evidence"]
