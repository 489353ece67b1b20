"""ASP rules with variables: the tree, its printer, and questions about it."""
