"""Counts against terms published in the OEIS (oeis.org), each under its A-number."""

import pytest

import fairdraw as fd

# (A-number, family, options, {n: count}): the first terms, one from the middle and the last.
PUBLISHED = [
    (
        "A049774",
        fd.Permutations,
        {"avoid_consecutive": ["123"]},
        {0: 1, 1: 1, 2: 2, 7: 2017, 14: 9236662346, 23: 495583804405888997218},
    ),
    (
        "A111004",
        fd.Permutations,
        {"avoid_consecutive": ["132"]},
        {0: 1, 1: 1, 2: 2, 7: 1623, 14: 5108121216, 23: 169463659008217238055},
    ),
    (
        "A117158",
        fd.Permutations,
        {"avoid_consecutive": ["1234"]},
        {0: 1, 1: 1, 2: 2, 7: 4326, 13: 4263603891, 22: 548178875969847203202},
    ),
    (
        "A113228",
        fd.Permutations,
        {"avoid_consecutive": ["1324"]},
        {0: 1, 1: 1, 2: 2, 7: 4229, 13: 3985116699, 22: 479111084084119883217},
    ),
    (
        "A117156",
        fd.Permutations,
        {"avoid_consecutive": ["1342"]},
        {0: 1, 1: 1, 2: 2, 7: 4210, 12: 317169270, 20: 1110946958902609400},
    ),
    (
        "A201693",
        fd.Permutations,
        {"avoid_consecutive": ["2413"]},
        {0: 1, 1: 1, 2: 2, 7: 4237, 13: 4039771856, 22: 494290181112325561351},
    ),
    (
        "A177523",
        fd.Permutations,
        {"avoid_consecutive": ["12345"]},
        {0: 1, 1: 1, 2: 2, 7: 4928, 13: 5832672456, 22: 987099099863360190632},
    ),
    (
        "A202213",
        fd.Permutations,
        {"avoid_consecutive": ["45321"]},
        {0: 1, 1: 1, 2: 2, 7: 4914, 13: 5764747515, 22: 962630898723772565760},
    ),
    (
        "A202214",
        fd.Permutations,
        {"avoid_consecutive": ["53421"]},
        {1: 1, 2: 2, 3: 6, 8: 38977, 14: 80020698913, 22: 962859209130749461268},
    ),
    (
        "A202226",
        fd.Permutations,
        {"avoid_consecutive": ["34125"]},
        {1: 1, 2: 2, 3: 6, 8: 38979, 14: 80070563433, 22: 964206345760838800371},
    ),
    (
        "A202231",
        fd.Permutations,
        {"avoid_consecutive": ["45123"]},
        {1: 1, 2: 2, 3: 6, 8: 38980, 14: 80106726784, 22: 965195327390976439656},
    ),
    (
        "A001250",
        fd.Permutations,
        {"avoid_consecutive": ["123", "321"]},
        {0: 1, 1: 1, 2: 2, 7: 544, 14: 398721962, 24: 31029068327114173810},
    ),
    (
        "A173938",
        fd.Permutations,
        {"avoid_consecutive": ["123", "231"]},
        {0: 1, 1: 1, 2: 2, 7: 784, 14: 1061259548, 23: 11878134680411900928},
    ),
    (
        "A173940",
        fd.Permutations,
        {"avoid_consecutive": ["213", "231"]},
        {0: 1, 1: 1, 2: 2, 7: 454, 14: 224412432, 24: 9939538985274953060},
    ),
    (
        "A231166",
        fd.Permutations,
        {"avoid_consecutive": ["1243", "1342", "1324"]},
        {0: 1, 1: 1, 2: 2, 7: 2755, 13: 1174391384, 22: 42355105188617740229},
    ),
    (
        "A108304",
        fd.SetPartitions,
        {"noncrossing": 3},
        {0: 1, 1: 1, 2: 2, 7: 859, 15: 580864901, 25: 90913254352507057},
    ),
    (
        "A108305",
        fd.SetPartitions,
        {"noncrossing": 4},
        {0: 1, 1: 1, 2: 2, 7: 877, 12: 4132936, 20: 36544023687590},
    ),
    (
        "A192127",
        fd.SetPartitions,
        {"noncrossing": 6},
        {0: 1, 1: 1, 2: 2, 7: 877, 14: 190897649, 23: 43959218211619150},
    ),
    (
        "A108307",
        fd.SetPartitions,
        {"noncrossing": 3, "regular": 2},
        {1: 1, 2: 1, 3: 2, 8: 772, 16: 269346822, 26: 14793705539872672},
    ),
    (
        "A192855",
        fd.SetPartitions,
        {"noncrossing": 4, "regular": 2},
        {1: 1, 2: 1, 3: 2, 8: 876, 13: 3917021, 21: 26898763482122},
    ),
    (
        "A192866",
        fd.SetPartitions,
        {"noncrossing": 6, "regular": 2},
        {1: 1, 2: 1, 3: 2, 8: 877, 13: 4213555, 21: 51505026270176},
    ),
    (
        "A001519",
        fd.SetPartitions,
        {"noncrossing": 2, "nonnesting": 2},
        {0: 1, 1: 1, 2: 2, 7: 233, 17: 3524578, 30: 956722026041},
    ),
    (
        "A005700",
        fd.Matchings,
        {"noncrossing": 3, "perfect": True},
        {0: 1, 2: 1, 4: 3, 14: 40898, 26: 49671036900, 44: 313839729380499376860},
    ),
    (
        "A251598",
        fd.Matchings,
        {"noncrossing": 5, "perfect": True},
        {0: 1, 2: 1, 4: 3, 14: 133055, 24: 246518371679, 38: 2123114263550335500000},
    ),
    (
        "A001006",
        fd.Matchings,
        {"noncrossing": 2, "min_arc_length": 1},
        {0: 1, 1: 1, 2: 2, 7: 127, 17: 2356779, 30: 1697385471211},
    ),
    (
        "A004148",
        fd.Matchings,
        {"noncrossing": 2, "min_arc_length": 2},
        {0: 1, 1: 1, 2: 1, 7: 37, 18: 424748, 32: 134474581374},
    ),
    (
        "A023421",
        fd.Matchings,
        {"noncrossing": 2, "min_arc_length": 4},
        {0: 1, 1: 1, 2: 1, 7: 8, 20: 106633, 35: 12184053993},
    ),
    (
        "A049401",
        fd.Matchings,
        {"noncrossing": 3, "min_arc_length": 1},
        {0: 1, 1: 1, 2: 2, 7: 225, 16: 19831101, 28: 441696903185704},
    ),
    (
        "A133365",
        fd.Matchings,
        {"noncrossing": 3, "min_arc_length": 2},
        {1: 1, 2: 1, 3: 2, 8: 321, 17: 24425758, 28: 88533441655211},
    ),
]


@pytest.mark.parametrize(
    ("kind", "options", "terms"), [p[1:] for p in PUBLISHED], ids=[p[0] for p in PUBLISHED]
)
def test_published_terms(kind, options, terms):
    assert {n: kind(n, **options).count() for n in terms} == terms
