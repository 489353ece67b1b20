"""The lexical layer under every reader: masks of comments and strings, and tokens."""
