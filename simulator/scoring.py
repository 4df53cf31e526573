"""The course's two figures for a map."""

from blackboard.geometry import Array


def map_score(navigable: Array, truth: Array) -> tuple[float, float]:
    """Mapped: the percentage of true ground that was found. Fidelity: the percentage of what was found that is true."""
    right = int((navigable & truth).sum())
    return round(100 * right / int(truth.sum()), 1), round(100 * right / max(1, int(navigable.sum())), 1)
