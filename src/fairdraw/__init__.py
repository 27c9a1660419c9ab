"""Count, sample exactly uniformly, rank and draw restricted permutations and arc diagrams.

>>> import fairdraw as fd
>>> family = fd.SetPartitions(100, noncrossing=3)
>>> family.sample(rng=1) in family
True
"""

from fairdraw import walks
from fairdraw.errors import EmptyFamilyError, TooLargeError
from fairdraw.families.braids import Braids
from fairdraw.families.family import Family
from fairdraw.families.matchings import Matchings
from fairdraw.families.partitions import SetPartitions
from fairdraw.families.permutations import Permutations
from fairdraw.objects.diagrams import Braid, SetPartition
from fairdraw.objects.matching import Matching
from fairdraw.objects.permutation import Permutation
from fairdraw.objects.tableaux import BraidTableau, OscillatingTableau, VacillatingTableau
from fairdraw.runtime.integers import from_decimal, to_decimal

__version__ = "0.1.0"
