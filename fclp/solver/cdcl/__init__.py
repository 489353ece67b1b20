"""The learning strategy: conflict-driven search over a grounding.

After Gebser, Kaminski, Kaufmann and Schaub, "Answer Set Solving in Practice", chapters 5 and 6.
"""
