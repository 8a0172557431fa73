import numpy as np
from scipy.stats import kstest

from pricing.kernels.simulation.random_numbers import RandomStreams, Use


def test_a_stream_is_splitmix64():
    # The generator's first output from the state 0.
    first = RandomStreams(np.zeros(1, dtype=np.uint64)).ahead(1).uniform(0)
    assert first[0] == ((0xE220A8397B1DCDAF >> 12) + 0.5) / 2**52


def test_normals_are_normal_and_uncorrelated():
    streams = RandomStreams.for_paths(0, 0, 50_000)
    table = np.column_stack([streams.normals(Use.SHAPE, 5), streams.normal(Use.END)])
    assert kstest(table.ravel(), "norm").pvalue > 1e-3
    neighbours = np.column_stack([table[1:], table[:-1]])
    assert np.abs(np.corrcoef(neighbours.T) - np.eye(12)).max() < 4 / np.sqrt(len(table))


def test_a_draw_does_not_depend_on_what_else_is_drawn():
    many = RandomStreams.for_paths(3, 0, 10).normals(Use.SHAPE, 9)
    assert np.array_equal(RandomStreams.for_paths(3, 7, 1).normals(Use.SHAPE, 4)[0], many[7, :4])
