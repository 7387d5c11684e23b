"""One model per YAML file, and the strict loader that fills them."""
