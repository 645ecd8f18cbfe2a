"""From samples to chroma. Each method is a module of its own, imported only when it is used."""
