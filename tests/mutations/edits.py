"""Small edits to the source, each of which biases a sampler. Every sampler has at least two.

Those of the code that sets samplers up are in `wiring`.
"""

from pathlib import Path
from typing import NamedTuple

SOURCE = Path(__file__).parents[2] / "src" / "fairdraw"


class Edit(NamedTuple):
    title: str
    tests: str  # The file of tests that must catch it.
    file: str
    old: str
    new: str
    only: str = ""  # A word in the names of the tests that must catch it, to save time.

    def applies(self):
        return (SOURCE / self.file).read_text().count(self.old) == 1


def edits_of(method, tests, *edits):
    return [Edit(f"{method}: {title}", tests, *change) for title, *change in edits]


EDITS = [
    *edits_of(
        "insertion encoding",
        "methods/permutations/insertion/test_insertion.py",
        (
            "a rising threat bars its last slot altogether",
            "methods/permutations/insertion/slot_kernels.py",
            "_ALWAYS if slot < threat[4] else ABOVE",
            "_ALWAYS if slot <= threat[4] else ABOVE",
        ),
        (
            "a state is dead if one order of filling fails",
            "methods/permutations/insertion/slots.py",
            "for letter in letters[:, None]:",
            "for letter in letters[:1, None]:",
        ),
        (
            "a peak may be at an end",
            "methods/permutations/insertion/steps.py",
            "or _is_highest_yet(state, letter))",
            "or False)",
        ),
        (
            "the area counts falls too",
            "methods/permutations/classical/areas.py",
            "sign * height * letter",
            "sign * height",
        ),
    ),
    *edits_of(
        "prefix",
        "methods/permutations/test_given_prefix.py",
        (
            "the least unused value comes twice",
            "methods/permutations/prefix_model.py",
            "unused[endings - 1]",
            "unused[(endings - 2).clip(min=0)]",
        ),
    ),
    *edits_of(
        "sizes",
        "methods/sizes/test_sizes.py",
        (
            "the excess of tickets is not undone",
            "engine/chance/coins.py",
            "sure = ((1 - losses).clip(min=0) * TICKETS)",
            "sure = ((1 - 0 * losses).clip(min=0) * TICKETS)",
        ),
        (
            "a block of k has the weight of one of k + 1",
            "methods/sizes/sampler.py",
            ".at(sizes - 1)",
            ".at(sizes)",
        ),
        (
            "the last point is not shuffled",
            "methods/sizes/size_kernels.py",
            "shuffle(order, streams[i])",
            "shuffle(order[:-1], streams[i])",
        ),
    ),
    *edits_of(
        "boards",
        "methods/permutations/boards/test_boards.py",
        (
            "a value's factor is that before its position is taken",
            "methods/permutations/boards/board_kernels.py",
            "bounds[max(1, left[value])]",
            "bounds[left[value] + 1]",
        ),
        (
            "the other values keep their factors",
            "methods/permutations/boards/board_kernels.py",
            "share *= ratios[left[value]]",
            "share *= ratios[n]",
        ),
        (
            "a band's highest value is never taken first",
            "methods/permutations/graphs/readers.py",
            "range(lowest, self._reach + above + 1)",
            "range(lowest, self._reach + above + (used >> self._reach > 0))",
        ),
        (
            "a forbidden cell also forbids its neighbour",
            "methods/permutations/graphs/readers.py",
            "forbidden[position] |= 1 <<",
            "forbidden[position] |= 3 <<",
        ),
    ),
    *edits_of(
        "strict models",
        "families/test_strict_models.py",
        (
            "the first rotation is always taken",
            "methods/rna/rearrangement_kernels.py",
            "below(streams[i], sockets[0])",
            "below(streams[i], 1)",
        ),
        (
            "the lengths stay in order",
            "methods/rna/rearrangement_kernels.py",
            "shuffle(lengths[i], streams[i])",
            "shuffle(lengths[i, 1:], streams[i])",
        ),
        (
            "a given length never stays in its place",
            "methods/rna/fixed_stack_kernels.py",
            "below(stream, stack + 1)",
            "below(stream, max(1, stack))",
        ),
        (
            "the outer loop's sockets are taken from another loop",
            "methods/rna/rearrangements.py",
            "lengths, streams, self._arrays[2])",
            "lengths, streams, np.append(1, self._arrays[2][1:]))",
        ),
    ),
    *edits_of(
        "words",
        "families/test_words.py",
        (
            "the last ticket always wins",
            "engine/tables/bounded/bound_kernels.py",
            "skipped if product_wins(stream, ticket, unit, entry, factor) else -1",
            "skipped",
            "each_word",
        ),
        (
            "an entry has no room for the last tickets",
            "engine/chance/wide_kernels.py",
            "mantissa + (terms >> (bits - _SPARE_BITS)) + 1",
            "mantissa",
            "each_word",
        ),
    ),
    *edits_of(
        "random bits",
        "engine/chance/test_random_kernels.py",
        (
            "no correction of the multiplication",
            "engine/chance/random_kernels.py",
            "while np.uint64(bits * size) < size and",
            "while False and",
        ),
        (
            "a scaled number never carries",
            "engine/chance/random_kernels.py",
            "size)) + carries",
            "size))",
        ),
        (
            "a coin has one more winning value",
            "engine/chance/random_kernels.py",
            "shift) < numerator",
            "shift) <= numerator",
        ),
    ),
    *edits_of(
        "big draws",
        "engine/chance/test_streams.py",
        (
            "too large a number wraps around",
            "engine/chance/streams.py",
            "if drawn < bound:\n            return drawn",
            "return drawn % bound",
        ),
        (
            "a tie in the first word wins",
            "engine/chance/streams.py",
            ">= (drawn + 1) * step",
            ">= drawn * step",
        ),
        (
            "an upper bound is rounded down",
            "engine/chance/intervals.py",
            "up.divide(",
            "down.divide(",
        ),
    ),
    *edits_of(
        "classical patterns",
        "methods/permutations/classical/test_samplers.py",
        (
            "a Dyck path that starts with a peak is drawn again",
            "methods/permutations/classical/tree_kernels.py",
            "start = ballot_steps(steps, n, streams[i])",
            "start = ballot_steps(steps, n, streams[i])\n"
            "        if steps[(start + 1) % len(steps)] < 0:\n"
            "            start = ballot_steps(steps, n, streams[i])",
        ),
        (
            "the root of a tree rises more often",
            "methods/permutations/classical/tree_kernels.py",
            "int(below(streams[i], 2))",
            "int(below(streams[i], 101) < 51)",
        ),
        (
            "a node takes children too readily",
            "methods/permutations/classical/tree_kernels.py",
            "below(stream, spare) >= inner",
            "below(stream, spare + 1) >= inner",
        ),
        (
            "trees are miscounted",
            "methods/permutations/classical/trees.py",
            "self._n + high - 1,",
            "self._n + high,",
        ),
        (
            "a hook walk starts unevenly",
            "methods/permutations/tableaux/tableau_kernels.py",
            "int(below(stream, boxes))",
            "int(below(stream, boxes + 1)) % boxes",
        ),
        (
            "a hook walk prefers the arm",
            "methods/permutations/tableaux/tableau_kernels.py",
            "int(below(stream, arm + lowest - row)) + 1",
            "max(1, int(below(stream, arm + lowest - row + 1)))",
        ),
        (
            "the first of three rows has a ticket too many",
            "methods/permutations/tableaux/tableau_kernels.py",
            "int(ticket >= first) + ",
            "int(ticket >= first + (0 < first < first + second)) + ",
        ),
        (
            "a doubtful shape is judged wrongly",
            "methods/permutations/tableaux/shape_law.py",
            "(number(gap) / bound) ** 2",
            "number(gap) / bound",
        ),
        (
            "the rows' tilts do not match the coin",
            "methods/permutations/tableaux/shape_law.py",
            "tilts[j] /= Fraction(gap + 1, gap) ** 2",
            "tilts[j] /= Fraction(gap + 1, gap)",
        ),
        (
            "shuffles at the bound are lost",
            "methods/permutations/classical_model.py",
            "lengths(rows, direction) < len(self.classical[0])",
            "lengths(rows, direction) + (rows[:, 0] == 2) < len(self.classical[0])",
        ),
    ),
    *edits_of(
        "ranks",
        "engine/tables/test_ranks.py",
        (
            "the last rank is never drawn",
            "engine/tables/random_rank.py",
            "big_below(s, total)",
            "big_below(s, total - 1)",
        ),
        (
            "the lower of two ranks is taken",
            "engine/tables/random_rank.py",
            "big_below(s, total)",
            "min(big_below(s, total), total * big_below(s, 2) + 1)",
        ),
    ),
    *edits_of(
        "rejection",
        "methods/permutations/unrestricted/test_cycles.py",
        (
            "a retry is not copied back",
            "engine/retries.py",
            "return pending[~attempt(retried, their_streams)]",
            "return pending[~attempt(retried.copy(), their_streams)]",
        ),
        (
            "the second try is always kept",
            "engine/retries.py",
            "pending[~attempt(retried, their_streams)]",
            "pending[~attempt(retried, their_streams)][:0]",
        ),
    ),
    *edits_of(
        "shuffle",
        "methods/permutations/test_one_pass.py",
        (
            "no value stays in place",
            "engine/chance/random_kernels.py",
            "below(stream, top - k + 1)",
            "below(stream, top - k)",
        ),
        (
            "places come from the whole row",
            "engine/chance/random_kernels.py",
            "below(stream, top - k + 1)",
            "below(stream, top + 1)",
        ),
    ),
    *edits_of(
        "valleys",
        "methods/permutations/test_one_pass.py",
        (
            "left is twice as likely",
            "methods/permutations/direct_kernels.py",
            "below(streams[i], 2)",
            "int(below(streams[i], 3) > 0)",
        ),
        (
            "the largest value always goes right",
            "methods/permutations/direct_kernels.py",
            "below(streams[i], 2)",
            "below(streams[i], 1 + (value < rows.shape[1]))",
        ),
    ),
    *edits_of(
        "cuts",
        "methods/permutations/consecutive/test_cuts.py",
        (
            "never discards on the chance left over",
            "methods/permutations/consecutive/cuts.py",
            "waiting = 0\n            elif",
            "pass\n            elif",
        ),
        (
            "the kernel never pauses to discard",
            "methods/permutations/consecutive/cut_kernels.py",
            "size > settled and not",
            "size > settled + 99 and not",
        ),
        (
            "a tie always agrees",
            "methods/permutations/consecutive/cuts.py",
            "number(accepted)",
            "number(1)",
        ),
        (
            "the tie-break reuses bits",
            "methods/permutations/consecutive/cuts.py",
            "tolist(), streams[done]",
            "tolist(), streams[done].copy()",
        ),
        (
            "both sides share one coin",
            "methods/permutations/consecutive/cut_kernels.py",
            "((coins >> 32) & mask)",
            "(coins & mask)",
        ),
        (
            "a list loses its last order",
            "methods/permutations/consecutive/cut_kernels.py",
            "below(stream, counts[kind, size])",
            "below(stream, max(1, counts[kind, size] - 1))",
        ),
    ),
    *edits_of(
        "two-row walks",
        "methods/diagrams/samplers/test_direct.py",
        (
            "the proposal leans outward",
            "methods/diagrams/samplers/direct_kernels.py",
            "< steps + 3 - y)",
            "< steps + 3 - y + (y == 2))",
        ),
        (
            "one coin is too kind",
            "methods/diagrams/samplers/direct_kernels.py",
            "below(stream, (x + 1) * (y + 1))",
            "below(stream, x * y)",
        ),
    ),
    *edits_of(
        "halving",
        "methods/permutations/consecutive/test_halving.py",
        (
            "the left half is kept",
            "methods/permutations/consecutive/halving_kernels.py",
            "filled = low\n",
            "filled = joint if 0 < keys[low] < keys[joint - 1] < 3 else low\n",
        ),
        (
            "equal keys are kept",
            "methods/permutations/consecutive/halving_kernels.py",
            "distinct[i] &= lower != upper",
            "pass",
        ),
        (
            "the last window is not tested",
            "methods/permutations/consecutive/halving_kernels.py",
            "min(joint, high - lengths[p] + 1)",
            "min(joint, high - lengths[p])",
        ),
    ),
    *edits_of(
        "up-down",
        "methods/permutations/consecutive/test_up_down.py",
        (
            "the last ticket always wins",
            "methods/permutations/consecutive/up_down_kernels.py",
            "letter if ticket_wins(stream, ticket, mantissa, shift) else FORBIDDEN",
            "letter",
        ),
        (
            "no room for the last tickets",
            "methods/permutations/consecutive/up_down_kernels.py",
            "line[gap, 0] += unused * (line[gap, 0] > 0)",
            "pass",
        ),
        (
            "one ticket too few",
            "methods/permutations/consecutive/up_down_kernels.py",
            "below(stream, entry[0])",
            "below(stream, entry[0] - 1)",
        ),
    ),
    *edits_of(
        "free matchings",
        "methods/diagrams/samplers/test_direct.py",
        (
            "the most arcs are never proposed",
            "methods/diagrams/samplers/direct_kernels.py",
            "below(stream, n // 2 + 1)",
            "below(stream, n // 2)",
        ),
        (
            "a coin is too generous",
            "methods/diagrams/samplers/direct_kernels.py",
            ">= min(more, fewer)",
            "> min(more, fewer)",
        ),
    ),
    *edits_of(
        "cycle lemma",
        "methods/diagrams/samplers/test_direct.py",
        (
            "the planar ratio is off by one",
            "methods/diagrams/samplers/direct_kernels.py",
            "arcs + 2 if planar",
            "arcs + 3 if planar",
        ),
        (
            "steps up have one ticket too many",
            "engine/chance/random_kernels.py",
            "int(ticket < ups), int(ticket >=",
            "int(ticket < ups + (0 < ups < len(steps) - i - downs)), int(ticket >=",
        ),
    ),
    *edits_of(
        "urns",
        "methods/diagrams/samplers/test_urns.py",
        (
            "the boost of the tail is not doubled",
            "engine/choices/log_concave_choice.py",
            "outward * span, 2 * boost",
            "outward * span, boost",
        ),
        (
            "a doubtful ticket always wins",
            "engine/choices/log_concave_choice.py",
            "flip(stream, chance)",
            "flip(stream, chance) or not ticket",
        ),
        (
            "the last ticket is taken as sure",
            "engine/choices/log_concave_choice.py",
            "math.floor(weight.low)",
            "math.ceil(weight.low)",
        ),
        (
            "one urn is never hit",
            "methods/diagrams/samplers/direct_kernels.py",
            "below(streams[i], urns[i])",
            "below(streams[i], max(1, urns[i] - 1))",
        ),
    ),
    *edits_of(
        "shape walk",
        "methods/diagrams/shape_bounds/test_shape_bounds.py",
        (
            "the last ticket always wins",
            "methods/diagrams/shape_bounds/walk_kernels.py",
            "i if ticket_wins(stream, ticket, mantissa, drop) else REJECTED",
            "i if mantissa else REJECTED",
        ),
        (
            "floats decide with no margin",
            "methods/diagrams/shape_bounds/walk_kernels.py",
            "(len(sources) + 2) * 4.0",
            "0.0",
        ),
        (
            "sums are not inflated",
            "methods/diagrams/shape_bounds/table.py",
            "1 + (moves + 2) * 2.0 ** (1 - bits) + (moves + 3) * 2.0**-52",
            "1.0",
        ),
        (
            "the far bound ignores the rim",
            "methods/diagrams/shape_bounds/table_kernels.py",
            "best = following[min(far, x + (move == 1) * (2 * phase - 1))]",
            "best = following[far]",
        ),
    ),
    *edits_of(
        "bounds",
        "engine/conditions/test_weighted_samplers.py",
        (
            "the last ticket of a node always wins",
            "engine/tables/bounded/bound_kernels.py",
            "- start if wins else -1",
            "- start",
        ),
        (
            "every letter of a move but one has a last ticket that always wins",
            "engine/tables/bounded/bound_kernels.py",
            "ticket += (width - 1 - skipped) * each",
            "ticket += 0",
        ),
        (
            "a run through kinds reports its first kind",
            "engine/tables/bounded/bound_kernels.py",
            "(target, kind + skipped)",
            "(target, kind)",
        ),
        (
            "the rounding of the weights is kept",
            "engine/tables/bounded/upper_bounds.py",
            "(places >= 0) & undo_rounding(streams, times_used, loss, self._ratio)",
            "places >= 0",
        ),
        (
            "the tree leans left",
            "engine/tables/bounded/run_kernels.py",
            "int(ticket >= for_left)\n    child",
            "int(ticket > for_left)\n    child",
        ),
        (
            "a cover leans left",
            "engine/tables/bounded/run_kernels.py",
            "int(ticket >= for_left)\n        ticket -=",
            "int(2 * ticket >= 3 * for_left)\n        ticket -=",
        ),
        (
            "a sketch of Ewens misses a cycle",
            "methods/permutations/unrestricted/cycles.py",
            "self.n - cycle_kernels",
            "self.n - 1 - cycle_kernels",
            "sketch",
        ),
        (
            "a sketch is held to the next value",
            "engine/rejection.py",
            "holds(sketches.totals[name])",
            "holds(sketches.totals[name] + 1)",
            "sketches",
        ),
        (
            "a sketch counts from 0",
            "engine/tables/bounded/upper_bounds.py",
            "np.array(graph.start_values, np.int64)",
            "0 * np.array(graph.start_values, np.int64)",
            "sketch",
        ),
    ),
    *edits_of(
        "runs",
        "engine/tables/test_runs.py",
        (
            "running totals have no margin for the rounding of nodes",
            "engine/tables/bounded/run_kernels.py",
            "levels, total = count >> 1, 0",
            "levels, total = 0, 0",
        ),
    ),
    *edits_of(
        "whole weights",
        "engine/conditions/test_weighted_samplers.py",
        (
            "a factor is not divided out",
            "engine/tables/exact/steps.py",
            "rank // factor if factor > 1",
            "rank * rank // factor // ranks if factor > 1",
        ),
        (
            "a listing gives one rank too many to the first member",
            "engine/tables/listing.py",
            "(rank - kept.first_ranks[i]) //",
            "max(0, rank - kept.first_ranks[i] - 1) //",
        ),
    ),
    *edits_of(
        "value first",
        "engine/conditions/test_weighted_samplers.py",
        (
            "the totals are rounded",
            "engine/conditions/value_first.py",
            "int(total * scale)",
            "int(total) + 1",
        ),
        (
            "each value has the next one's sampler",
            "engine/conditions/value_first.py",
            "samplers[index].draw",
            "samplers[index - 1].draw",
        ),
    ),
    *edits_of(
        "listed shapes",
        "methods/permutations/classical/test_samplers.py",
        (
            "every shape has one weight",
            "methods/permutations/tableaux/monotone.py",
            "weights.append(weight)",
            "weights.append(1)",
        ),
        (
            "the first shape is always taken",
            "methods/permutations/tableaux/monotone.py",
            "shapes[choice.draw(streams, resources)]",
            "shapes[0 * choice.draw(streams, resources)]",
        ),
    ),
    *edits_of(
        "tilted rejection",
        "engine/conditions/test_weighted_samplers.py",
        (
            "the tilt is not undone",
            "engine/conditions/tilted_rejection.py",
            "coin if ratios else None",
            "None",
        ),
        (
            "the wanted weights are left out",
            "engine/conditions/tilted_rejection.py",
            "Fraction(question.weights.get(s, 1)) /",
            "Fraction(1) /",
        ),
    ),
    *edits_of(
        "Mallows",
        "methods/permutations/unrestricted/test_mallows.py",
        (
            "a doubtful coin always loses",
            "methods/permutations/unrestricted/mallows_kernels.py",
            "powers[power] + 2 * power",
            "powers[power]",
        ),
        (
            "a long letter is cut, not wrapped",
            "methods/permutations/unrestricted/mallows_kernels.py",
            "letter -= choices * (letter >= choices)",
            "letter = min(letter, choices - 1)",
        ),
    ),
    *edits_of(
        "fixed inversions",
        "methods/permutations/unrestricted/test_mallows.py",
        (
            "the first letter is always accepted",
            "methods/permutations/unrestricted/mallows.py",
            "sure = self._powers[letters]",
            "sure = self._powers[0 * letters]",
        ),
        (
            "doubt reaches past the last ticket",
            "engine/chance/coins.py",
            "possible = np.minimum(possible, tickets)",
            "pass",
        ),
    ),
    *edits_of(
        "Ewens",
        "methods/permutations/unrestricted/test_cycles.py",
        (
            "floats decide every coin",
            "methods/permutations/unrestricted/cycle_kernels.py",
            "if edge - 1 <= ticket <= edge + 1:",
            "if False:",
        ),
        (
            "the newest value is never followed",
            "methods/permutations/unrestricted/cycle_kernels.py",
            "below(stream, placed) if",
            "below(stream, max(1, placed - 1)) if",
        ),
    ),
    *edits_of(
        "fixed points",
        "methods/permutations/unrestricted/test_cycles.py",
        (
            "early points are fixed too often",
            "methods/permutations/unrestricted/cycle_kernels.py",
            "below(streams[i], n - point) <",
            "below(streams[i], max(1, n - point - 1)) <",
        ),
        (
            "marks get the whole weight",
            "methods/permutations/unrestricted/cycles.py",
            "_MarkedPoints(n, weight - 1,",
            "_MarkedPoints(n, weight,",
        ),
    ),
    *edits_of(
        "arcs",
        "methods/diagrams/samplers/test_direct.py",
        (
            "early closings are too likely",
            "methods/diagrams/samplers/direct_kernels.py",
            "int(below(stream, pairs - i) < closes)",
            "int(below(stream, pairs - i) < closes + (0 < closes < 3 - i))",
        ),
        (
            "the weight is left out",
            "methods/diagrams/samplers/direct.py",
            "return power * self._family",
            "return self._family",
        ),
    ),
    *edits_of(
        "weighted urns",
        "methods/diagrams/samplers/test_urns.py",
        (
            "the weight is left out",
            "methods/diagrams/samplers/urns.py",
            "throws * weight *",
            "throws *",
        ),
        (
            "a new urn is too likely",
            "methods/diagrams/samplers/direct_kernels.py",
            "min(below(streams[i], urns[i]), used)",
            "min(below(streams[i], urns[i]) + (used < n), used)",
        ),
        (
            "one block too many passes",
            "methods/diagrams/samplers/urns.py",
            "== self._blocks",
            ">= self._blocks",
        ),
    ),
    *edits_of(
        "weighted shape walk",
        "methods/diagrams/shape_bounds/test_shape_bounds.py",
        (
            "products are always rounded down",
            "methods/diagrams/shape_bounds/walk_kernels.py",
            "last_bit * up",
            "last_bit * 0",
        ),
        (
            "the rounding of the weights is kept",
            "methods/diagrams/shape_bounds/sampler.py",
            "2 * self.n * 2.0 ** (2 - weights.bits)",
            "0",
        ),
    ),
    *edits_of(
        "choice",
        "engine/choices/test_choice.py",
        (
            "a doubtful ticket always wins",
            "engine/choices/weighted_choice.py",
            "return index, flip(stream, chance)",
            "return index, weight > 0",
        ),
        (
            "a fraction gets no ticket",
            "engine/choices/weighted_choice.py",
            ".astype(np.int64) + (fractions > 0)",
            ".astype(np.int64)",
        ),
    ),
    *edits_of(
        "grammar",
        "methods/rna/planar/test_grammar.py",
        (
            "the last ticket always wins",
            "methods/rna/planar/grammar_kernels.py",
            "size if product_wins(stream, ticket, unit, block, rest) else 0",
            "size",
        ),
        (
            "the rounding of a product is kept",
            "engine/chance/wide_kernels.py",
            "mantissa << dropped) < product",
            "mantissa << dropped) >= 0",
        ),
        (
            "the rounding of a product is kept",
            "methods/rna/planar/grammar_kernels.py",
            "if not survives_product(",
            "if False and not survives_product(",
        ),
        (
            "the rounding of the weights is kept",
            "methods/rna/planar/grammar_bounds.py",
            "if self._factors != [1, 1]:",
            "if False:",
        ),
    ),
    *edits_of(
        "pieces",
        "methods/rna/knotted/test_pieces.py",
        (
            "a long piece may lie on another",
            "methods/rna/knotted/piece_kernels.py",
            "if is_misplaced:",
            "if False:",
        ),
        (
            "the length of a piece ignores the weight",
            "methods/rna/knotted/piece_kernels.py",
            "steps *= numerator != denominator",
            "steps *= 0",
        ),
    ),
    *edits_of(
        "gluing",
        "methods/rna/test_skeletons.py",
        (
            "the first loop is marked too often",
            "methods/rna/knotted/gluing_kernels.py",
            "below(streams[i], loops) < wanted",
            "below(streams[i], max(1, loops - 1)) < wanted",
        ),
        (
            "a long step is favoured",
            "methods/rna/knotted/gluing.py",
            "choices << 2 * rise",
            "choices << 3 * rise",
        ),
    ),
    *edits_of(
        "marked trees",
        "methods/rna/test_skeletons.py",
        (
            "the first rotation is always taken",
            "methods/rna/fixed_stack_kernels.py",
            "rotation(branches, parts[0])",
            "rotation(branches, 0)",
        ),
        (
            "empty first gaps are too likely",
            "methods/rna/fixed_stack_kernels.py",
            ">= min(one, other)",
            "> min(one, other)",
        ),
    ),
    *edits_of(
        "filled skeletons",
        "methods/rna/test_skeletons.py",
        (
            "every skeleton is kept",
            "methods/rna/fixed_stacks.py",
            "hairpins[~kept] = NOT_A_STRUCTURE",
            "hairpins[sure == 0] = NOT_A_STRUCTURE",
        ),
        (
            "merged stacks are kept",
            "methods/rna/fixed_stack_kernels.py",
            "merged |= row[starts[end] + sizes[end]] == point",
            "pass",
        ),
    ),
    *edits_of(
        "grammar",
        "engine/grammars/test_bounds.py",
        (
            "repeated subtrees are drawn without their size",
            "engine/grammars/bound_kernels.py",
            "other = normalized(size // chosen if nodes[node, 4] else 1, 0, bits)",
            "other = normalized(1, 0, bits)",
            "chances",
        ),
        (
            "a share is never lost",
            "engine/grammars/bound_kernels.py",
            "if below(stream, tickets) >= (whole",
            "if below(stream, tickets) > (whole",
            "chances",
        ),
        (
            "the last letter of a class is never drawn",
            "engine/grammars/bound_kernels.py",
            "below(stream, tokens) if",
            "below(stream, tokens - 1) if",
            "chances",
        ),
        (
            "copies count once towards the rounding of a weight",
            "engine/grammars/bound_kernels.py",
            "used[options[chosen, 4]] += power",
            "used[options[chosen, 4]] += 1",
            "chances",
        ),
        (
            "the rounding of a weight's powers is not undone",
            "engine/grammars/bound_kernels.py",
            "for lower in range(1, power):",
            "for lower in range(power, power):",
            "chances",
        ),
        (
            "the last ticket of a term always wins",
            "engine/grammars/bound_kernels.py",
            "return chosen if product_wins(stream, ticket, unit, one, other) else _LOST",
            "return chosen",
            "chances",
        ),
        (
            "the rounding of weights is not undone",
            "engine/grammars/bounds.py",
            "if self._columns[0] < 1:",
            "if self._columns[0] < 0:",
            "chances",
        ),
        (
            "a square's mixed terms are counted once",
            "engine/grammars/bounds.py",
            "int(is_doubled)",
            "0",
            "entry",
        ),
        (
            "the factors of a block are rounded down",
            "engine/grammars/block_kernels.py",
            "- 1 >> shift) + 1",
            "- 1 >> shift)",
            "entry",
        ),
    ),
    *edits_of(
        "ambiguous grammar",
        "engine/grammars/test_bounds.py",
        (
            "every parse is kept",
            "methods/grammars/unproved.py",
            "[not big_below(*each) for",
            "[big_below(*each) >= 0 for",
            "ambiguous",
        ),
        (
            "two tickets of the coin win",
            "methods/grammars/unproved.py",
            "[not big_below(*each) for",
            "[big_below(*each) < 2 for",
            "ambiguous",
        ),
    ),
    *edits_of(
        "shuffled items",
        "methods/shuffles/test_shuffle_samplers.py",
        (
            "the first item stays",
            "methods/shuffles/shuffle_kernels.py",
            "shuffle(rows[line], streams[line])",
            "shuffle(rows[line, 1:], streams[line])",
        ),
        (
            "the last item stays",
            "methods/shuffles/shuffle_kernels.py",
            "shuffle(rows[line], streams[line])",
            "shuffle(rows[line, :-1], streams[line])",
        ),
    ),
    *edits_of(
        "Euler paths",
        "methods/shuffles/test_shuffle_samplers.py",
        (
            "the last exits are shuffled with one too few",
            "methods/shuffles/shuffle_kernels.py",
            "shuffle(exits[offsets[vertex] : stop], stream)",
            "shuffle(exits[offsets[vertex] + 1 : stop], stream)",
        ),
        (
            "the final vertex keeps its last exit",
            "methods/shuffles/shuffle_kernels.py",
            "            if vertex != final:\n                stop -= 1\n",
            "            stop -= 1\n            if vertex != final:\n",
        ),
    ),
    *edits_of(
        "short runs",
        "methods/shuffles/test_shuffle_samplers.py",
        (
            "a run may go on one longer",
            "methods/shuffles/runs.py",
            "m - (r - run + 1)]",
            "m - (r - run + 1 + (run > 0))]",
        ),
        (
            "a scan from the far end is off by one",
            "methods/shuffles/runs.py",
            "return item, rank - lower",
            "return item, max(0, rank - lower - 1)",
        ),
    ),
    *edits_of(
        "item by item",
        "methods/shuffles/test_shuffle_samplers.py",
        (
            "the first place of a subset is fixed",
            "methods/shuffles/segments.py",
            "random_kernels.shuffle(marks, stream)",
            "random_kernels.shuffle(marks[1:], stream)",
        ),
        (
            "a choice takes a ticket of the next",
            "methods/shuffles/segments.py",
            "e, _ = _choose(enumerate(by_ends), ticket)",
            "e, _ = _choose(enumerate(by_ends), max(0, ticket - 1))",
        ),
        (
            "the last cut is never drawn",
            "methods/shuffles/segments.py",
            "big_below(stream, int(cuts[runs][spare]))",
            "big_below(stream, max(1, int(cuts[runs][spare]) - 1))",
        ),
    ),
    *edits_of(
        "distinct",
        "families/test_distinct.py",
        (
            "the members are sorted",
            "engine/distinct.py",
            "rows[np.sort(np.unique(as_bytes, return_index=True)[1])]",
            "rows[np.unique(as_bytes, return_index=True)[1]]",
        ),
        (
            "the first rank stays first",
            "engine/distinct.py",
            "random_kernels.shuffle(ranks,",
            "random_kernels.shuffle(ranks[1:],",
        ),
    ),
    *edits_of(
        "loops of a sequence",
        "methods/rna/planar/test_grammar.py",
        (
            "an interior loop weighs as a bulge",
            "methods/rna/planar/subsequences.py",
            "factors.bulge if is_new else factors.interior_loop",
            "factors.bulge",
            "loops",
        ),
        (
            "a bulge on the right weighs as an interior loop",
            "methods/rna/planar/grammar.py",
            "loops += then_a_gap * factors.bulge",
            "loops += then_a_gap * factors.interior_loop",
            "loops",
        ),
    ),
    *edits_of(
        "generated cases",
        "families/test_generated.py",
        (
            "a set with gaps is not turned into the values of a linked statistic",
            "engine/conditions/question.py",
            "if model.statistics[name].is_whole:",
            "if model.allowed(name, allowed).step:",
            "conditions",
        ),
        (
            "children of size 0 are repeated no more often than the size",
            "engine/grammars/rules.py",
            " * math.prod(empty)",
            "",
            "size_0",
        ),
        (
            "anchors take every word character for one of ASCII",
            "methods/words/regex.py",
            'return "a" if character.isascii() else "é"',
            'return "a"',
            "patterns",
        ),
        (
            "a range of lengths loses its step",
            "methods/words/padding.py",
            "n - state.padded in sizes",
            "n - state.padded >= sizes[0]",
            "patterns",
        ),
        (
            "sizes of blocks that stop one step short of n go on",
            "methods/diagrams/noncrossing_blocks.py",
            "sizes.high + sizes.step > n",
            "sizes.high + sizes.step >= n",
            "noncrossing_partitions",
        ),
        (
            "a run of characters is drawn as one",
            "engine/automata/graph.py",
            "widths = self._widths[schedule.moves] if self._has_runs else ones",
            "widths = ones",
            "runs_of_characters",
        ),
    ),
    *edits_of(
        "tables",
        "methods/shuffles/test_tables.py",
        (
            "the first card of a group stays first",
            "methods/shuffles/shuffle_kernels.py",
            "cards[starts[group] : starts[group + 1]]",
            "cards[starts[group] + 1 : starts[group + 1]]",
        ),
        (
            "the last group is not shuffled",
            "methods/shuffles/shuffle_kernels.py",
            "cards[starts[group] : starts[group + 1]]",
            "cards[starts[group] : min(starts[group + 1], starts[-2])]",
        ),
        (
            "all columns are drawn from the same random numbers",
            "methods/shuffles/dealing.py",
            "column.draw(values, streams, resources)",
            "column.draw(values, streams.copy(), resources)",
        ),
        (
            "a column's values are drawn under a tighter limit",
            "methods/shuffles/model.py",
            "(RunLimit.of_items(longest),)",
            "(RunLimit.of_items([max(1, r - 1) for r in longest]),)",
        ),
    ),
]
