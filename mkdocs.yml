site_name: trollsign
site_description: Predict whether each interaction in a network is friendly or hostile
# Links name their files, so that the built pages also open from a folder, without a server.
use_directory_urls: false
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # The theme would otherwise fetch its fonts from another host.
  font: false
  icon:
    logo: material/plus-minus-variant
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
  features:
    - content.code.copy
    - navigation.footer
    - navigation.indexes
    - navigation.sections
    - navigation.tabs
    - toc.follow
extra_css:
  - _site/style.css
exclude_docs: |
  /_site/*.py
  __pycache__/

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3

hooks:
  - docs/_site/commands.py
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            extensions: [docs/_site/docstrings.py]
            docstring_options:
              returns_multiple_items: false
              returns_named_value: false
              # tests/test_docstrings.py compares the arguments, and also understands `**options`.
              warn_unknown_params: false
              warn_missing_types: false
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            line_length: 90
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true

nav:
  - Home: index.md
  - Tutorial: tutorial.md
  - Guides:
      - Predict:
          - guides/frames.md
          - guides/files.md
          - guides/attributes.md
          - guides/ratings.md
          - guides/precision.md
      - Label and test:
          - guides/labelling.md
          - guides/auditing.md
          - guides/evaluation.md
      - Study the accounts:
          - guides/rankings.md
          - guides/rings.md
          - guides/report.md
      - Run in production:
          - guides/streams.md
          - guides/spark.md
  - Explanations:
      - explanations/models.md
      - explanations/trollstack.md
      - explanations/methods.md
      - explanations/performance.md
      - explanations/architecture.md
  - Reference:
      - reference/index.md
      - Python API:
          - reference/api/tables.md
          - reference/api/graphs.md
          - reference/api/models.md
          - reference/api/streams.md
          - reference/api/paper.md
          - reference/api/labelling.md
          - reference/api/evaluation.md
          - reference/api/measures.md
          - reference/api/plots.md
          - reference/api/workflows.md
          - reference/api/integrations.md
          - reference/api/errors.md
      - reference/commands.md
      - reference/input.md
      - reference/formats.md
      - reference/output.md
      - reference/saved-files.md
  - Glossary: glossary.md
