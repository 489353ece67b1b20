"""What the readers of ASP and Datalog share above tokens: terms, bulk facts and layout."""
