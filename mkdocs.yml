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
  - Tutorial:
      - tutorial/define.md
      - tutorial/evaluate.md
      - tutorial/conjecture.md
      - tutorial/prove.md
      - tutorial/publish.md
      - szx.md
  - How-to:
      - your-own-prop.md
      - comparing.md
      - elimination.md
      - searching.md
      - proofs.md
      - short-proofs.md
      - editor.md
      - hypotheses.md
      - induction.md
      - pictures.md
      - equality.md
      - circuits.md
      - stim.md
      - exchange.md
      - mixed.md
      - graph-states-and-codes.md
      - graph-states.md
      - oracles.md
      - fourier.md
  - Reference:
      - terms.md
      - construction.md
      - kernel.md
      - conventions.md
      - rules.md
      - derivations.md
      - paper.md
      - zh.md
      - zw.md
      - ih.md
      - api.md
      - command.md
      - formats.md
      - benchmarks.md
      - architecture.md
