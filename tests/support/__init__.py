"""What the tests share: judges, generators and a shell."""
