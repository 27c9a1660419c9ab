site_name: fairdraw
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  anchors: warn
  omitted_files: warn
exclude_docs: hooks.py
hooks: [docs/hooks.py]
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.sections, navigation.footer]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [docs/hooks.py]
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            inherited_members: true
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
nav:
  - Home: index.md
  - Start here:
      - tutorial-rna.md
      - tutorial-combinatorics.md
      - gallery.md
  - Families:
      - rna.md
      - patterns.md
      - families.md
      - statistics.md
      - conditions.md
  - Using fairdraw:
      - command-line.md
      - python.md
      - reference.md
      - formats.md
      - other-tools.md
      - clusters.md
  - What to expect:
      - reach.md
      - performance.md
      - limits.md
  - Inside:
      - exactness.md
      - architecture.md
