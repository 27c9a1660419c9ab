from hypothesis import given
from hypothesis import strategies as st

from fairdraw.engine.values import Values

small = st.integers(-12, 30)
collections = st.builds(range, small, small, st.sampled_from([1, 2, 3, 4, -1, -6])) | st.sets(small)


def members(values):
    return {value for value in range(-60, 60) if value in values}


@given(collections, collections)
def test_intersections(one, other):
    both = Values.of(one) & Values.of(other)
    assert members(both) == set(one) & set(other) == set(both.whole())
    assert both == Values.of(both.whole()) or both.step > 1


@given(collections, st.sampled_from([1, -1, -2]), small)
def test_solving(given_values, scale, offset):
    expected = {x for x in range(-60, 60) if scale * x + offset in given_values}
    assert members(Values.of(given_values).solved(scale, offset)) == expected
