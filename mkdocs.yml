site_name: Scalable PROPs
strict: true
theme:
  name: readthedocs
  highlightjs: false
exclude_docs: |
  hooks/
  __pycache__/
hooks:
  - docs/hooks/gallery.py
markdown_extensions:
  - toc:
      permalink: true
  - pymdownx.highlight:
      noclasses: true
  - pymdownx.superfences
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/hooks/doctests.py]
            show_source: false
            show_bases: false
            show_root_heading: true
            show_root_full_path: false
            members_order: [__all__, source]
            show_attribute_values: false
            heading_level: 3
nav:
  - index.md
  - tutorial.md
  - The construction:
      - construction.md
      - your-own-prop.md
      - proofs.md
      - short-proofs.md
      - editor.md
      - searching.md
      - hypotheses.md
      - elimination.md
      - induction.md
      - kernel.md
  - SZX:
      - conventions.md
      - rules.md
      - derivations.md
      - paper.md
      - equality.md
      - mixed.md
      - graph-states-and-codes.md
      - graph-states.md
      - oracles.md
      - fourier.md
  - Other calculi:
      - zh.md
      - zw.md
      - ih.md
  - In and out:
      - pictures.md
      - circuits.md
      - exchange.md
      - stim.md
      - formats.md
      - command.md
  - Reference:
      - architecture.md
      - benchmarks.md
      - api.md
