"""Measuring scenes, with no help from the layout."""

from itertools import combinations, pairwise, product


def overlap(a, b):
    return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom


def points(wire, spacing=1.5):
    return [point for curve in wire.curves for point in curve.points(spacing)]


def ends(wire):
    return wire.curves[0].start, wire.curves[-1].end


def crossings(scene):
    """How often two wires cross outside every glyph."""

    def side(a, b, c):
        return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])

    def segments(wire):  # Off centre, so that none ends exactly on a symmetric crossing.
        pairs = pairwise(points(wire, 3.7))
        return list(pairwise((0.3 * a + 0.7 * c, 0.3 * b + 0.7 * d) for (a, b), (c, d) in pairs))

    paths = [segments(wire) for wire in scene.wires]
    return sum(
        side(a, b, c) * side(a, b, d) < -1e-9 > side(c, d, a) * side(c, d, b)
        and not any(glyph.bounds.holds(a) for glyph in scene.glyphs)
        for first, second in combinations(paths, 2)
        for (a, b), (c, d) in product(first, second)
    )


def labels(scene):
    return [str(x.label) for x in scene.glyphs if x.label]


def check_clear(scene):
    """No glyph overlaps another, clips its label, or lies on a wire that is not its own."""
    for a, b in combinations(scene.glyphs, 2):
        assert not overlap(a.bounds, b.bounds), (a, b)
    for glyph in scene.glyphs:
        assert not glyph.label or glyph.ink.width <= glyph.width + 1e-9
    for wire in scene.wires:
        path = points(wire)
        for glyph in scene.glyphs:
            room = glyph.bounds
            if not (glyph.nodes and any(map(room.grown(9).holds, ends(wire)))):
                assert not any(map(room.holds, path)), (glyph, wire)
