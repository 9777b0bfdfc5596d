"""Pictures of diagrams, normal forms, equations and proofs. `pictures` is the way in.

A picture is made in these stages:

1. What to show. `subjects` and `story` turn a subject into chains of diagrams, which
   `orientation` keeps the same way round. `gates` and `patterns` put one box in the place of a
   derived gate. `legend` adds the hypotheses, ranges and definitions of a proof or a rule.
2. The boxes. `figures` gives each its shape from the `looks`, and its text from `labels`,
   `expressions` and `text`. Those without wires are set apart by `scalars`.
3. Their order. `columns` sorts them from left to right, and `lanes` or `crossings` from top to
   bottom: for one picture in `single`, and for those of a proof in `steady` and `fitting`.
4. Their places. `placement` and `spacing` give coordinates, and `routes` the curves of the wires.
   `layout` runs all this, and returns a `scene`. `chains` joins scenes, and `rows` cuts one.
5. The formats: `svg`, `plot`, `page` and `markup`, and `tikz`, `tex` and `latex`.
"""
