from jsmooth_core.model.arrays import Vector
from jsmooth_core.pivoting.tableau import Tableau

def hidden_terms(t: Tableau) -> Vector: ...
