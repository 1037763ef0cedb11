"""The searches that turn the networks' scores into blocks and an order."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrfuse.layout.learned.grouping import group, piece_graph
from ocrfuse.layout.learned.items import Items
from ocrfuse.layout.learned.opinions import heeding, places_in
from ocrfuse.layout.learned.ordering import best_order
from ocrfuse.layout.learned.traits import SCALES, TRAITS

quick = settings(max_examples=40, derandomize=True, deadline=None)
seeds = st.integers(0, 2**32 - 1)


def scores_for(order, odds):
    ranks = np.argsort(order)
    following = np.minimum(ranks + 1, len(order) - 1)[:, None] == ranks
    return odds * np.sign(ranks - ranks[:, None]), odds * following.astype(float)


@quick
@given(st.integers(2, 70), seeds)
def test_the_true_order_is_found_through_noise(count, seed):
    rng = np.random.default_rng(seed)
    before, following = scores_for(true := rng.permutation(count), 8)
    noise = rng.normal(0, 1, before.shape)
    assert best_order(before + noise - noise.T, following + noise).tolist() == true.tolist()


def test_sure_links_mend_an_order_whose_pairs_are_doubtful():
    before, _ = scores_for([0, 1, 4, 5, 2, 3, 6], 0.5)
    assert best_order(before, scores_for(range(7), 8)[1]).tolist() == list(range(7))


@quick
@given(st.integers(2, 30), seeds)
def test_any_scores_give_each_block_once(count, seed):
    before, following = np.random.default_rng(seed).normal(0, 9, (2, count, count))
    assert sorted(best_order(before - before.T, following)) == list(range(count))


@quick
@given(st.integers(1, 60), seeds)
def test_any_scores_put_each_piece_in_one_line_that_runs_from_the_left(count, seed):
    rng = np.random.default_rng(seed)
    corners, rules = rng.integers(0, 8, (count, 2)) * (70.0, 15.0), np.zeros((0, 3))
    boxes, scales = np.hstack([corners, corners + np.array([60, 20])]), np.full((count, len(SCALES)), 3.0)
    lengths = rng.integers(0, 9, count).astype(float)
    items = Items(boxes, scales, np.zeros((count, len(TRAITS))), lengths, rules, rules, np.array([600, 200]))
    graph = piece_graph(items, np.arange(count))
    assert np.isfinite(graph.nodes).all() and np.isfinite(graph.edges).all()
    blocks, _ = group(items, graph.neighbours, rng.normal(0, 5, (*graph.neighbours.shape, 2)))
    lines = [line for block in blocks for line in block]
    assert sorted(piece for line in lines for piece in line) == list(range(count))
    assert all((np.diff(boxes[line, 0]) > 0).all() for line in lines)


TEXTS = [
    "Seven boats came into the quiet harbour",
    "Nobody watched their tired crews land",
    "The morning light touched those roofs",
    "Prices of herring fell by a third",
    "A storm is expected before Friday night",
    "The council meets again in the spring",
]


def with_opinion(order, odds, weight=10):
    text = " ".join(TEXTS[at] for at in order).upper().replace("QUIET", "QUITE")
    orders = [(places_in(TEXTS, text), weight)]
    return best_order(*heeding(orders, np.full(6, 40), *scores_for(range(6), odds))).tolist()


def test_a_transcript_decides_the_order_and_a_file_only_where_it_is_doubtful():
    other = [0, 1, 3, 2, 4, 5]
    assert with_opinion(other, odds=4) == with_opinion(other, odds=1, weight=2) == other
    assert with_opinion(other, odds=6, weight=2) == list(range(6))


def test_a_reading_that_contradicts_most_of_what_is_sure_has_no_say():
    assert with_opinion([5, 3, 4, 1, 2, 0], odds=4) == list(range(6))


def test_a_block_that_a_reading_lacks_keeps_its_place():
    assert with_opinion([0, 1, 3, 4, 5], odds=4) == list(range(6))
