"""What the readers share: tokens, terms with operators, bulk facts and comments."""
