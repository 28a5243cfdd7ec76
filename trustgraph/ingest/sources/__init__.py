"""From a name or a path to bytes: recipes, downloads and unpacking."""
