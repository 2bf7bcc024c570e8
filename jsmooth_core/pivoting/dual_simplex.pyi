from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.ratio_tests import DualRatioTest
from jsmooth_core.pivoting.tableau import Tableau

class DualSimplex:
    blocked: int
    excess: float
    def __init__(self, t: Tableau, test: DualRatioTest) -> None: ...
    def run(self, last_pivot: int, forgivable: float, most_relief: float) -> Outcome: ...
