"""Cross-checks: list a program's models in several independent ways, and compare the lists."""
