"""Fitting a warp to lines whose bend is known."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ocrfuse.layout.bend import Bend
from ocrfuse.model import Box, Line
from ocrfuse.model.geometry import corners

SIZE, HEIGHT = (1200, 1600), 24


def photographed(points, *, skew=0.0, sideways=0.0, forwards=0.0, curl=0.0):
    x, y = (np.array(points, float) / SIZE - 0.5).T
    y = y + curl * np.cos(3 * x) * (y + 0.3)
    turn = np.array([[np.cos(skew), np.sin(skew)], [-np.sin(skew), np.cos(skew)]])
    return (np.array([x, y]) / (1 + sideways * x + forwards * y)).T * SIZE @ turn + np.divide(SIZE, 2)


def line(left, right, y, **view):
    xs = np.linspace(left, right, 8 if right - left > 200 else 2)
    top, baseline, bottom = (
        [*map(tuple, photographed([(x, y + dy * HEIGHT) for x in xs], **view))] for dy in (-0.73, 0, 0.27)
    )
    return Line(polygon=top + bottom[::-1], baseline=baseline)


def two_columns(**view):
    """With indents, short last lines, and a ragged edge on the right."""
    rng = np.random.default_rng(0)
    return [
        line(left + 40 * (row % 7 == 0), left + 430 - ragged * rng.random() - 200 * (row % 7 == 6), y, **view)
        for left, ragged in ((150, 3), (620, 70))
        for row, y in enumerate(range(200, 1400, 30))
    ]


def flattened(lines, points, **view):
    return Bend.of(lines).warp(SIZE).to_flat(photographed(points, **view))


@pytest.mark.parametrize("skew", [0, 0.02, -0.2])
def test_skew_is_no_bend(skew):
    assert Bend.of(two_columns(skew=skew)).severity() < 0.2


def test_a_slanted_inset_is_no_bend():
    inset = [line(700, 1000, y, skew=0.15) for y in range(1400, 1580, 30)]
    assert Bend.of(two_columns() + inset).severity() < 1


def test_a_few_lines_or_lines_without_baselines_show_no_bend():
    assert Bend.of(two_columns(curl=0.1)[:3]) is None
    assert Bend.of([Line(box=Box(0, y, 500, y + 20)) for y in range(0, 900, 30)]) is None


@pytest.mark.parametrize("view", [{"sideways": 0.3}, {"forwards": 0.3, "skew": 0.1}, {"curl": 0.15}], ids=str)
def test_rows_and_margins_become_straight_despite_stray_lines(view):
    lines = two_columns(**view) + [line(300, 600, y, skew=0.4) for y in (500, 900)]
    assert Bend.of(lines).severity() > 1
    grid = np.stack(np.meshgrid([150, 580, 620, 1000], range(200, 1400, 130)), axis=-1)
    flat = flattened(lines, grid.reshape(-1, 2), **view).reshape(grid.shape)
    assert np.ptp(flat[..., 1], axis=1).max() < HEIGHT / 3
    assert np.ptp(flat[:, :3, 0], axis=0).max() < HEIGHT / 2


def test_a_short_cell_stays_on_its_row_across_a_wide_gap():
    rows, view = range(600, 1000, 40), {"sideways": 0.3}
    lines = [line(left, right, y, **view) for y in rows for left, right in ((150, 320), (990, 1050))]
    names, prices = (flattened(lines, [(x, y) for y in rows], **view) for x in (150, 1050))
    assert np.abs(names - prices)[:, 1].max() < HEIGHT / 4


@settings(max_examples=25, deadline=None)
@given(
    st.fixed_dictionaries({name: st.floats(-0.2, 0.2) for name in ("skew", "sideways", "forwards", "curl")})
)
def test_the_map_and_its_inverse_agree_and_lose_nothing(view):
    warp = Bend.of(lines := two_columns(**view)).warp(SIZE)
    points = np.random.default_rng(0).uniform(-500, 2500, (200, 2))
    assert np.allclose(warp.to_bent(warp.to_flat(points)), points, atol=1e-6)
    assert np.allclose(warp.to_flat(warp.to_bent(points)), points, atol=1e-6)
    on_scan = warp.to_flat(np.vstack([points.clip(0, SIZE), corners(Box(0, 0, *SIZE))]))
    assert (on_scan > -1).all() and (on_scan < np.add(warp.flat_size, 1)).all()
    text = np.array([np.mean(line.baseline, axis=0) for line in lines])
    for step in np.eye(2):
        assert np.hypot(*(warp.to_flat(text + step) - warp.to_flat(text)).T).min() > 0.9
