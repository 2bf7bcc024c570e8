from jsmooth_core.pivoting.outcome import Outcome
from jsmooth_core.pivoting.tableau import Tableau

class PrimalSimplex:
    unblocked: int
    def __init__(self, t: Tableau) -> None: ...
    def run(self, last_pivot: int, forgivable: float) -> Outcome: ...
