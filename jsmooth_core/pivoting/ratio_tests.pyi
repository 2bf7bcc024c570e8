from jsmooth_core.pivoting.tableau import Tableau

class DualRatioTest:
    def __init__(self, t: Tableau) -> None: ...
