"""The papers' experiments. Each module's `run` takes folders and a `Bench`, and returns Markdown."""
