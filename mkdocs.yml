site_name: fairdraw
docs_dir: build/pages
site_dir: build/site
use_directory_urls: false
theme:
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
            extensions: [docs/prepare.py]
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
  - Installing: installing.md
  - Tutorials:
      - tutorial-from-a-count-to-a-conjecture.md
      - tutorial-is-an-rna-unusually-compact.md
      - tutorial-a-family-of-your-own.md
  - Families:
      - permutations.md
      - arc-diagrams.md
      - partitions-and-tableaux.md
      - trees.md
      - strings.md
      - shuffles.md
      - rna-structures.md
      - own-families.md
  - Tasks:
      - python.md
      - conditions-and-weights.md
      - statistics.md
      - gallery.md
      - recipes.md
      - other-tools.md
  - Reference:
      - command-line.md
      - python-reference.md
      - file-formats.md
      - reach.md
      - performance.md
      - limits-and-reproducibility.md
      - exactness.md
      - methods.md
      - architecture.md
      - CHANGELOG.md
