"""From public material to the shipped weights: ``python -m models.training WORK``."""
